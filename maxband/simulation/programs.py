"""A signal's timing as a SUMO program: a row of states, with one letter for each movement."""

from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

from maxband.domain.deck import Signal, Stop
from maxband.domain.movement import turn_angle
from maxband.domain.plan import SignalPlan
from maxband.domain.roads import Leg
from maxband.domain.timing import Green
from maxband.measure.indications import Indications, indications

PRIORITY, GIVE_WAY, YELLOW, RED = "G", "g", "y", "r"


def program_of(
    signal: Signal, sheet: SignalPlan, stops: Sequence[Stop], exits: Mapping[Stop, Leg]
) -> tuple[float, list[tuple[float, str]]]:
    """When it starts on the system clock, which is SUMO's offset, and how long each state lasts."""
    cycle = sheet.cycle or 0.0
    origin = sheet.phases[0].start if sheet.phases else sheet.offset or 0.0
    shown = {stop: indications(signal, sheet, stop.movement).earlier(origin) for stop in stops}
    greens = (green for own in shown.values() for green in own.protected + own.permitted)
    edges = (time for g in greens for time in (g.start, g.end, g.end + g.yellow))
    changes = sorted({0.0, round(cycle, 3), *(round(time % cycle, 3) for time in edges)})
    spells = [
        (end - start, _state(shown, exits, (start + end) / 2, cycle))
        for start, end in pairwise(changes)
    ]
    return origin, [
        (sum(length for length, _ in run), state)
        for state, run in groupby(spells, key=lambda spell: spell[1])
    ]


def _state(
    shown: Mapping[Stop, Indications], exits: Mapping[Stop, Leg], time: float, cycle: float
) -> str:
    def is_on(greens: Sequence[Green], with_yellow: bool = False) -> bool:
        return any((time - g.start) % cycle < g.duration + g.yellow * with_yellow for g in greens)

    taken = {
        exits[stop]
        for stop, own in shown.items()
        if turn_angle(stop.movement) <= 0 and is_on(own.protected, with_yellow=True)
    }

    def letter(stop: Stop, own: Indications) -> str:
        if not is_on(own.protected + own.permitted):
            return YELLOW if is_on(own.protected + own.permitted, with_yellow=True) else RED
        if turn_angle(stop.movement) > 0:
            return GIVE_WAY if exits[stop] in taken else PRIORITY
        return PRIORITY if is_on(own.protected) else GIVE_WAY

    return "".join(letter(stop, own) for stop, own in shown.items())
