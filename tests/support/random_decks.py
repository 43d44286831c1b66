"""Seeded random decks."""

import copy
import random

TURNED = {"EB": "WB", "WB": "EB", "NB": "SB", "SB": "NB", "NE": "SW", "SW": "NE"}
SHAPES = {
    "artery": [("EB", "ABC")],
    "long artery": [("EB", "ABCD")],
    "triangle": [("EB", "AB"), ("NB", "BC"), ("NE", "AC")],
    "block": [("EB", "AB"), ("EB", "CD"), ("NB", "AC"), ("NB", "BD")],
}


def tiny(seed, shape):
    """Small enough for brute force: one short cycle, and travel times in half seconds."""
    rng = random.Random(seed)
    cycle = rng.choice([14, 16] if shape in ("block", "long artery") else [20, 24])
    arteries = [
        {
            "name": f"{way} {names}",
            "direction": way,
            "signals": list(names),
            "distances": [5 * rng.randint(4, 60) for _ in names[1:]],
            "ratio": rng.choice(["free", 1, 0.5, 2]),
            "weight": rng.choice([1, 1, 3]),
            "queue_clearance": rng.choice([0, 0, 1]),
        }
        for way, names in SHAPES[shape]
    ]
    if len(arteries) > 1 and rng.random() < 0.3:
        arteries[-1] |= {"one_way": True, "ratio": "free"}
    signals = {}
    for name in sorted({name for artery in arteries for name in artery["signals"]}):
        way = next(artery["direction"] for artery in arteries if name in artery["signals"])
        half = rng.random() < 0.15
        length = rng.randint(3, 4) if half else rng.randint(4, cycle - 4)
        splits = {way + "T": length, TURNED[way] + "T": length}
        for left in (way, TURNED[way]):
            if length > 5 and rng.random() < 0.3:
                splits[left + "L"] = rng.randint(2, 3)
                splits[TURNED[left] + "T"] -= splits[left + "L"]
        signals[name] = {"splits": {movement: f"{s}s" for movement, s in splits.items()}}
        if half:
            signals[name]["cycle"] = "half"
    if rng.random() < 0.25:
        signals["C"]["offset"] = {"after": "B", "seconds": rng.randrange(cycle // 2)}
    return {
        "units": "metric",
        "cycle": cycle,
        "speed": 36,
        "yellow": 1,
        "all_red": 0,
        "signals": signals,
        "arteries": arteries,
    }


def realistic(seed, count=5, **settings):
    """An artery as an engineer might give it: shares or volumes, lefts, and ranges."""
    rng = random.Random(seed)
    signals = {f"S{i}": _realistic_signal(rng) for i in range(count)}
    artery = {
        "name": "Main",
        "direction": "EB",
        "signals": list(signals),
        "distances": [rng.randrange(150, 600) for _ in range(count - 1)],
        "ratio": rng.choice(["free", 1, 0.6, 1.5]),
        "links": [{"direction": "WB", "queue_clearance": rng.choice([0, 0, 2])}],
    }
    shortest = rng.randrange(75, 100)
    return {
        "units": "metric",
        "cycle": [shortest, shortest + 6],
        "speed": [47, rng.choice([47, 50, 55])],
        "yellow": rng.choice([3, 3.5, 4]),
        "all_red": rng.choice([1, 1.7]),
        "min_green": 4,
        "signals": signals,
        "arteries": [artery],
    } | settings


def _realistic_signal(rng):
    lefts = [left for left in ("EBL", "WBL") if rng.random() < 0.6]
    entry = {"permitted": [left for left in ("EBL", "WBL") if rng.random() < 0.3]}
    if rng.random() < 0.4:
        volumes = {way + "T": rng.randrange(200, 700) for way in ("EB", "WB", "NB", "SB")}
        volumes |= {left: rng.randrange(30, 200) for left in lefts}
        return entry | {"volumes": volumes, "pedestrian_time": {"NBT": rng.choice([0, 24])}}
    splits = dict.fromkeys(("EBT", "WBT"), rng.randint(55, 72))
    for left in lefts:
        splits[left] = rng.randint(14, 20)
        splits[TURNED[left[:2]] + "T"] -= splits[left]
    return entry | {"splits": {movement: f"{share}%" for movement, share in splits.items()}}


def mirrored(deck):
    """The same street, described from its other end."""
    deck = copy.deepcopy(deck)
    for artery in deck["arteries"]:
        artery["direction"] = TURNED[artery["direction"]]
        artery["signals"].reverse()
        artery["distances"].reverse()
        if artery["ratio"] != "free":
            artery["ratio"] = 1 / artery["ratio"]
    return deck


def in_feet(deck):
    deck = copy.deepcopy(deck)
    deck["units"], deck["speed"] = "us", [speed / 1.609344 for speed in deck["speed"]]
    for artery in deck["arteries"]:
        artery["distances"] = [metres / 0.3048 for metres in artery["distances"]]
    return deck


def grid(seed, size):
    rng = random.Random(seed)
    names = [[f"S{row}-{column}" for column in range(size)] for row in range(size)]
    shares = {name: rng.randint(40, 60) / 100 for row in names for name in row}
    streets = [("EB", row) for row in names] + [("NB", list(c)) for c in zip(*names, strict=True)]
    return {
        "units": "metric",
        "cycle": [80, 90],
        "speed": [45, 55],
        "yellow": 3,
        "all_red": 1,
        "signals": {name: {"splits": {"EBT": s, "WBT": s}} for name, s in shares.items()},
        "arteries": [
            {
                "name": f"Street {number}",
                "direction": way,
                "signals": signals,
                "distances": [rng.randrange(150, 450) for _ in signals[1:]],
                "ratio": "free",
            }
            for number, (way, signals) in enumerate(streets)
        ],
    }


def with_counts(deck, seed):
    """Counts at every signal that do not add up from one to the next, as real ones never do."""
    rng, deck = random.Random(seed), copy.deepcopy(deck)
    for name, entry in deck["signals"].items():
        ways = [artery["direction"] for artery in deck["arteries"] if name in artery["signals"]]
        crossing = ["NB" if ways == ["EB"] else "EB"] if len(ways) == 1 and "NE" not in ways else []
        volumes = {}
        for way in (own for one in (*ways, *crossing) for own in (one, TURNED[one])):
            volumes |= {way + "T": rng.randrange(100, 400), way + "R": rng.randrange(10, 90)}
        lefts = (movement for movement in entry.get("splits", ()) if movement.endswith("L"))
        entry.setdefault("volumes", volumes | {left: rng.randrange(20, 80) for left in lefts})
    return deck
