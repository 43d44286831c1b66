"""A band of one width that lies inside the green at each of its stops."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from maxband.domain.deck import Deck, Link, Path, Stop
from maxband.matgen.clock import Clock, Window
from maxband.matgen.loops import Tie
from maxband.matgen.program import Linear, Program


@dataclass(frozen=True)
class Passing:
    """A band at one controller.

    `front` is when it leaves, counted from the controller's offset, which is
    `in_own_cycle` unless it takes the second of two half cycles. `lag` is how long that is after
    it left its first signal. `margins` has the spare green before and behind it, window by window.
    """

    stop: Stop
    controller: str
    in_own_cycle: Linear
    front: Linear
    lag: Linear
    margins: list[Linear]


@dataclass(frozen=True)
class BandModel:
    """`kept` is 1, or a binary if the band may be given up."""

    width: Linear
    kept: Linear
    passings: list[Passing]


def add_band(
    program: Program,
    deck: Deck,
    clock: Clock,
    path: Path,
    times: Mapping[Link, Linear],
    optional: bool,
) -> BandModel:
    greens = [clock.windows[stop] for stop in path.stops if stop in clock.windows]
    widest = min((max(window.longest for window in windows) for windows in greens), default=1.0)
    width = program.number("width", 0, widest)
    kept = program.binary("band_kept") if optional else 1
    if optional:
        program.require("no_width_unless_kept", width <= widest * kept)
    passings = []
    lag = 0
    for stop, link in zip(path.stops, (None, *path.links), strict=True):
        if link:
            lag = lag + times[link] - clock.in_cycles(link.queue_clearance)
        if stop in clock.windows:
            own, margins = _inside_a_green(program, clock.windows[stop], width, kept, optional)
            is_half = deck.signals[stop.signal].controller.coordination == "half"
            front = own + program.binary("second_half") / 2 if is_half else own
            passings.append(Passing(stop, clock.controller_at(stop), own, front, lag, margins))
    return BandModel(width, kept, passings)


def progression(band: BandModel) -> Iterator[Tie]:
    """The band leaves each signal one travel time, less the queue clearance, after the last."""
    for here, there in pairwise(band.passings):
        shift = here.front + (there.lag - here.lag) - there.front
        yield Tie(here.controller, there.controller, shift)


def _inside_a_green(
    program: Program, windows: list[Window], width: Linear, kept: Linear, optional: bool
) -> tuple[Linear, list[Linear]]:
    # A band that is given up may pass at any time, which frees the offsets from it.
    red = 1 - min(window.shortest for window in windows) if optional else 0
    earliest = min(window.earliest for window in windows)
    latest = max(window.latest for window in windows) + red
    front = program.number("front", earliest, latest)
    picks = [program.binary("green_used") for _ in windows] if len(windows) > 1 else [1]
    program.require("one_green", sum(picks) == 1)
    margins = []
    for window, picked in zip(windows, picks, strict=True):
        released = (latest - earliest + 1) * (1 - picked)
        margins.append(front - window.start + released)
        margins.append(window.end - front - width + red * (1 - kept) + released)
    program.require("band_inside_green", *(margin >= 0 for margin in margins))
    return front, margins
