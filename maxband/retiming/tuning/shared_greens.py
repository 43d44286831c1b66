"""Finds where tuning must leave bands in the same greens, so that they still share them fairly."""

import math

from maxband.domain.network.movement import approach
from maxband.domain.network.signal import SignalMovement
from maxband.domain.problem.deck import Deck
from maxband.domain.results.solution import Solution
from maxband.domain.timing.green import Green
from maxband.domain.timing.ring_diagram import RingDiagram


def movements_that_keep_their_showing(part: Deck, solution: Solution) -> set[SignalMovement]:
    """Return the movements of the approaches that have several bands and several greens.

    There, another showing or another sequence could leave the bands too little green between them.
    """
    if not part.model.has_route_bands:
        return set()
    by_approach: dict[tuple[str, str], list[SignalMovement]] = {}
    for name in solution.bands:
        for movement in part.band_specification.paths[name].movements:
            if _showings(movement, part, solution):
                key = (movement.signal, approach(movement.name))
                by_approach.setdefault(key, []).append(movement)
    kept = set()
    for movements in by_approach.values():
        phases = {part.signals[each.signal].phases_of(each.name) for each in movements}
        has_several_greens = len(phases) > 1 or len(_showings(movements[0], part, solution)) > 1
        if len(movements) > 1 and has_several_greens:
            kept.update(movements)
    return kept


def showing_at(time: float, movement: SignalMovement, part: Deck, solution: Solution) -> Green:
    """Return the showing of a movement's green that is on at this time of the system clock."""
    offset = solution.timings[part.signals[movement.signal].controller.name].offset

    def time_outside(green: Green) -> float:
        from_middle = math.remainder(time - offset - (green.start + green.end) / 2, solution.cycle)
        return abs(from_middle) - green.duration / 2

    return min(_showings(movement, part, solution), key=time_outside)


def _showings(movement: SignalMovement, part: Deck, solution: Solution) -> list[Green]:
    """List a movement's greens in one common cycle, from its offset. With no red, it has none."""
    signal = part.signals[movement.signal]
    if not signal.coordinated:
        return []
    timing = solution.timings[signal.controller.name]
    diagram = RingDiagram(signal.controller, timing)
    showings = []
    for green in diagram.greens(signal.phases_of(movement.name)):
        if not green.fills(timing.cycle):
            start = green.start - diagram.reference_time()
            for repeat in range(signal.controller.repeats):
                showings.append(Green(start + repeat * timing.cycle, green.duration))
    return showings
