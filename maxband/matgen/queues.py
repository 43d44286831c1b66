"""BANDTOP: the band reaches each signal only once the standing queue has gone.

A green holds, in turn, the queue, the vehicles that left the signal before ahead of the band, the
band, and spare time. Traffic leaves a signal at one even rate in its green, the through volume, and
at another in its red, the turns from the cross street.
"""

from collections.abc import Iterator
from typing import NamedTuple

from maxband.domain.deck import Deck, Path
from maxband.domain.demand import capacity, turning_in
from maxband.matgen.bands import BandModel, Passing
from maxband.matgen.clock import Clock
from maxband.matgen.program import Linear, Program, extent


class Queue(NamedTuple):
    """`needs` are times that it lasts at least. `cleared` is 1, or a binary if it may be let be."""

    needs: list[Linear]
    cleared: Linear


def clear_queues(
    program: Program, deck: Deck, clock: Clock, path: Path, band: BandModel, optional: bool
) -> Iterator[Queue]:
    for before, passing in zip([None, *band.passings], band.passings, strict=False):
        if before and path.stops.index(passing.stop) > path.stops.index(before.stop) + 1:
            before = None  # what lies between does not keep the platoon in time
        needs, ahead = _queue(deck, clock, before, passing)
        cleared = program.binary("queue_cleared") if optional else 1
        for need in needs:
            for lead in passing.margins[::2]:
                spare = lead - ahead - need
                program.require("band_follows_queue", spare >= extent(spare)[0] * (1 - cleared))
        yield Queue(needs, cleared)


def _queue(
    deck: Deck, clock: Clock, before: Passing | None, passing: Passing
) -> tuple[list[Linear], Linear]:
    """The times that the queue needs, and that of the vehicles ahead of the band."""
    saturation = capacity(deck, passing.stop)
    if before is None:
        load = min(_volume(deck, passing) / saturation, 0.99)
        return [load / (1 - load) * _red(deck, clock, passing)], 0
    through, turning = _volume(deck, before), turning_in(deck, before.stop)
    if not (_has_one_green(deck, clock, before) and _has_one_green(deck, clock, passing)):
        return [(through + turning) / saturation], 0  # a whole cycle's traffic, to be safe
    window = clock.windows[before.stop][0]
    in_green = through / window.shortest / saturation
    in_red = turning / (1 - window.longest) / saturation
    # The platoon's tail is cut off where this green ends sooner after the band than the last did.
    cut_off = before.margins[1] - passing.margins[1]
    turned_in = in_red * _red(deck, clock, before)
    return [0, turned_in + in_red * cut_off, turned_in + in_green * cut_off], before.margins[0]


def _volume(deck: Deck, passing: Passing) -> float:
    return deck.signals[passing.stop.signal].volumes[passing.stop.movement]


def _repeats(deck: Deck, passing: Passing) -> int:
    return deck.signals[passing.stop.signal].controller.repeats


def _has_one_green(deck: Deck, clock: Clock, passing: Passing) -> bool:
    return len(clock.windows[passing.stop]) * _repeats(deck, passing) == 1


def _red(deck: Deck, clock: Clock, passing: Passing) -> Linear:
    greens = sum(window.end - window.start for window in clock.windows[passing.stop])
    return 1 / _repeats(deck, passing) - greens
