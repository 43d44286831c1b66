"""The best plan of a tiny deck, by trying every offset and sequence, with none of maxband.

A green is a bit mask of the half seconds that it covers, both ends included.
"""

from functools import cache
from itertools import product

from .random_decks import TURNED


def best(deck):
    """The most bands that can be kept, and the weighted width in cycles for each such set."""
    cycle, names = deck["cycle"], list(deck["signals"])
    layouts = [list(_layouts(deck, name)) for name in names]
    results = {}
    for chosen in product(*layouts):
        greens = dict(zip(names, chosen, strict=True))
        for later in product(range(cycle), repeat=len(names) - 1):
            offsets = dict(zip(names, (0, *later), strict=True))
            if all(_lock_holds(deck, name, offsets) for name in names):
                kept, width = _score(deck, greens, offsets)
                results[kept] = max(results.get(kept, 0), width)
    most = max(map(len, results))
    return {kept: width for kept, width in results.items() if len(kept) == most}


def _lock_holds(deck, name, offsets):
    lock = deck["signals"][name].get("offset")
    return not lock or (offsets[name] - offsets[lock["after"]]) % deck["cycle"] == lock["seconds"]


def _layouts(deck, name):
    """Green masks by direction, with time zero at the first main-street green."""
    entry, cycle = deck["signals"][name], deck["cycle"]
    own = cycle // 2 if entry.get("cycle") == "half" else cycle
    splits = {movement: int(split[:-1]) for movement, split in entry["splits"].items()}
    ways = [movement[:2] for movement in splits if movement[2] == "T"]
    length = splits[ways[0] + "T"] + splits.get(TURNED[ways[0]] + "L", 0)
    for starts in product(*({0, splits.get(TURNED[way] + "L", 0)} for way in ways)):
        windows = dict.fromkeys(TURNED, (length, own - length))
        windows |= {w: (start, splits[w + "T"]) for w, start in zip(ways, starts, strict=True)}
        yield {
            way: sum(
                1 << (2 * (start - min(starts) + repeat) + half) % (2 * cycle)
                for repeat in range(0, cycle, own)
                for half in range(2 * (split - deck["yellow"]) + 1)
            )
            for way, (start, split) in windows.items()
        }


def _score(deck, greens, offsets):
    kept, width, size = [], 0, 2 * deck["cycle"]
    for artery in deck["arteries"]:
        found = {}
        for step in (1,) if artery.get("one_way") else (1, -1):
            way = artery["direction"] if step == 1 else TURNED[artery["direction"]]
            mask, time = (1 << size) - 1, 0
            for name, metres in zip(
                artery["signals"][::step], [*artery["distances"][::step], 0], strict=True
            ):
                shift = (2 * offsets[name] - time) % size
                mask &= greens[name][way] << shift | greens[name][way] >> size - shift
                time += metres // 5 - 2 * artery["queue_clearance"]
            if mask:
                kept.append(f"{artery['name']} {way}")
                found[step] = (_longest_run(mask, size) - 1) / size
        width += artery["weight"] * _worth(artery["ratio"], found.get(1), found.get(-1))
    return frozenset(kept), width


@cache
def _longest_run(mask, size):
    return max(map(len, (f"{mask:0{size}b}" * 2).split("0")))


def _worth(ratio, out, back):
    if ratio == "free":
        return (out or 0) + (back or 0)
    if out is not None and back is not None:
        out, back = (
            min(out, back / ratio) if ratio <= 1 else out,
            min(back, out * ratio) if ratio >= 1 else back,
        )
    return 2 * ((out or 0) + ratio * (back or 0)) / (1 + ratio)
