"""Written-out phases as the nearest plain dual ring, for formats that hold nothing else."""

from typing import Any

from maxband.domain.deck import Deck, Signal
from maxband.domain.movement import MOVEMENTS, carrier, street_of, turn
from maxband.domain.splits import splits_at
from maxband.domain.timing import Timing
from maxband.input.rings import Rings, rings_of, streets_at, throughs_of

_KEPT = ("cycle", "offset", "allow_yellow_trap")
_TRAFFIC = ("volumes", "lanes", "saturation_flow", "peak_hour_factor")


def with_dual_rings(plain: dict[str, Any], deck: Deck) -> dict[str, Any]:
    """`plain` is the deck's own keys. Signals that are not timed are left out."""
    signals = {}
    for name, signal in deck.signals.items():
        entry = plain["signals"][name]
        if "phases" in entry or "controller" in entry:
            free = {"cycle": "free", "volumes": entry.get("volumes", {})}
            entry = _shorthand(entry, signal, deck) if signal.coordinated else free
        signals[name] = entry
    return plain | {"signals": signals}


def _shorthand(entry: dict[str, Any], signal: Signal, deck: Deck) -> dict[str, Any]:
    controller = signal.controller
    cycle = sum(
        max(sum(phase.demand + phase.clearance for phase in ring) for ring in barrier.rings)
        for barrier in controller.barriers
    )
    timing = Timing(controller, cycle, splits_at(controller, cycle, 0) or {})
    order = timing.default_order
    phases = {
        m: controller.phases[names[-1]] for m, names in signal.served_by.items() if m in MOVEMENTS
    }
    greens = {
        m: max(timing.greens(signal.served_by[m], order), key=lambda g: g.duration) for m in phases
    }
    greens = {movement: green for movement, green in greens.items() if green.duration < cycle}
    banded = [
        s.movement for path in deck.paths.values() for s in path.stops if s.signal == signal.name
    ]
    main, *cross = streets_at([*banded, *greens])
    splits = {
        movement: green.duration + phases[movement].clearance for movement, green in greens.items()
    }
    layout = {street: rings_of(street, splits) for street in (main, *cross)}
    lengths = {street: _even_out(rings, splits) for street, rings in layout.items()}
    if len(layout) > 2 or abs(sum(lengths.values()) - cycle) > 0.05:
        layout, cross = {main: layout[main]}, streets_at(banded)[1:]  # which then has the rest
    timed = [movement for rings in layout.values() for ring in rings for movement in ring]
    running = timed if len(layout) > 1 else [*timed, *throughs_of(cross[0])]
    scale, unit = (
        (1, "s")
        if deck.cycle.shortest == deck.cycle.longest == round(cycle * controller.repeats, 6)
        else (100 / cycle, "%")
    )
    keys: dict[str, Any] = {key: entry[key] for key in _KEPT if key in entry} | {
        "splits": {movement: f"{splits[movement] * scale:.6g}{unit}" for movement in timed},
        "yellow": {movement: phases[movement].yellow for movement in timed},
        "all_red": {movement: phases[movement].all_red for movement in timed},
        "min_green": {
            m: min(phases[m].min_green, round(splits[m] - phases[m].clearance, 1)) for m in timed
        },
        "permitted": [left for left in signal.permitted if carrier(left, running)],
    }
    for key in (key for key in _TRAFFIC if key in entry):
        keys[key] = entry[key]
        if isinstance(entry[key], dict):
            keys[key] = {
                m: v for m, v in entry[key].items() if m in MOVEMENTS and carrier(m, running)
            }
    if "lanes" in keys:  # a through that runs in a turn's lane still needs one
        keys["lanes"] = {m: n for m, n in keys["lanes"].items() if n or turn(m) != "T"}
    in_use = {street: _sequence(street, rings, greens) for street, rings in layout.items()}
    in_use = {
        street: name for street, name in in_use.items() if any(len(r) > 1 for r in layout[street])
    }
    movable = {
        street for choices in timing.choices if len(choices) > 1 for street in choices[0].names
    }
    keys["sequence"] = {street: [name] for street, name in in_use.items() if street not in movable}
    if existing := controller.existing:
        origin = timing.existing_origin
        starts = [
            greens[own].start
            for m in banded[:2]
            if (own := carrier(m, greens)) and street_of(m) == main
        ]
        keys["existing"] = {
            "cycle": existing.cycle,
            "offset": round((origin + min(starts, default=0)) % cycle, 2),
            "reference": "first-green",
            "sequence": in_use,
        }
    return {key: value for key, value in keys.items() if value}


def _even_out(rings: Rings, splits: dict[str, float]) -> float:
    """Cut the longer ring of a street down to the shorter, in its through or its lone phase."""
    full = [ring for ring in rings if turn(ring[-1]) == "T"] or rings
    length = min((sum(splits[movement] for movement in ring) for ring in full), default=0.0)
    for ring in rings:
        splits[ring[-1]] -= max(0.0, sum(splits[movement] for movement in ring) - length)
    return length


def _sequence(street: str, rings: Rings, greens: dict[str, Any]) -> str:
    lagging = {ring[0] for ring in rings if greens[ring[0]].start > greens[ring[-1]].start}
    return "-".join("lag" if way[:2] + "L" in lagging else "lead" for way in throughs_of(street))
