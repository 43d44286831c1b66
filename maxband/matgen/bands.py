"""A band of one width, which lies inside a green at each signal that can stop it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from maxband.domain.network.artery import Link, Path
from maxband.domain.network.signal import SignalMovement
from maxband.domain.problem.deck import Deck
from maxband.matgen.green_windows import GreenWindow
from maxband.matgen.loops import OffsetRelation
from maxband.matgen.program import Linear, Program
from maxband.matgen.timing_variables import TimingVariables

_BEYOND_THE_RED = 0.05  # cycles, so that a band that is given up is never in the way of rounding


class BandInGreen(NamedTuple):
    """How a band lies in one of the greens that it may use.

    `is_used` is 1, or a binary if the movement has several greens. The margins are the green
    before and after the band. In a green that is not used they are too large to matter.
    """

    window: GreenWindow
    is_used: Linear
    margin_before: Linear
    margin_after: Linear


@dataclass(frozen=True)
class BandAtSignal:
    """A band at one signal. Times are in cycles.

    `front` is when the band's first vehicle leaves, counted from the controller's offset. It is
    `front_in_local_cycle`, plus half a cycle if the band is `in_second_half` at a half-cycle
    signal. `elapsed` is the time since the band left its first signal.
    """

    movement: SignalMovement
    controller: str
    front_in_local_cycle: Linear
    in_second_half: Linear
    front: Linear
    elapsed: Linear
    greens: Sequence[BandInGreen]

    @property
    def margins(self) -> list[Linear]:
        """The spare green on both sides of the band, in each green that it may use."""
        return _margins(self.greens)


@dataclass(frozen=True)
class BandVariables:
    """The variables of one band. `kept` is 1, or a binary if the band may be given up."""

    width: Linear
    kept: Linear
    at_signals: list[BandAtSignal]


def add_band(
    program: Program,
    deck: Deck,
    timing_variables: TimingVariables,
    path: Path,
    travel_times: Mapping[Link, Linear],
) -> BandVariables:
    """Add a band along this path. It may be given up if the deck says so."""
    is_optional = deck.may_give_up(path.name)
    widest = _narrowest_green(timing_variables, path)
    widest = min(
        widest, deck.widest_bands.get(path.name, math.inf) / timing_variables.shortest_cycle
    )
    width = program.number("width", 0, widest)
    kept = 1
    if is_optional:
        kept = program.binary("band_kept")
        program.require("no_width_unless_kept", width <= widest * kept)
    at_signals = []
    elapsed = 0
    for movement, link in zip(path.movements, (None, *path.links), strict=True):
        if link:
            queue_clearance = timing_variables.in_cycles(link.queue_clearance)
            elapsed = elapsed + travel_times[link] - queue_clearance
        windows = timing_variables.windows.get(movement)
        if not windows:
            continue
        local_front, greens = _place_in_a_green(program, windows, width, kept, is_optional)
        controller = deck.signals[movement.signal].controller
        front, in_second_half = local_front, 0
        if controller.coordination == "half":
            in_second_half = program.binary("second_half")
            front = local_front + in_second_half / 2
        at_signals.append(
            BandAtSignal(
                movement, controller.name, local_front, in_second_half, front, elapsed, greens
            )
        )
    return BandVariables(width, kept, at_signals)


def offset_relations_along(band: BandVariables) -> Iterator[OffsetRelation]:
    """Relate the offsets of neighbouring signals by the time that the band takes between them."""
    for here, there in pairwise(band.at_signals):
        shift = here.front + (there.elapsed - here.elapsed) - there.front
        yield OffsetRelation(here.controller, there.controller, shift)


def _narrowest_green(timing_variables: TimingVariables, path: Path) -> float:
    longest_greens = []
    for movement in path.movements:
        if windows := timing_variables.windows.get(movement):
            longest_greens.append(max(window.longest for window in windows))
    return min(longest_greens, default=1.0)


def _place_in_a_green(
    program: Program, windows: Sequence[GreenWindow], width: Linear, kept: Linear, is_optional: bool
) -> tuple[Linear, list[BandInGreen]]:
    """Make the band lie inside one of these greens. Return its front, and how it lies in each."""
    # A band that is given up may pass in the red too, which frees the offsets from it.
    half_red = 0.0
    if is_optional:
        half_red = (1 - min(window.shortest for window in windows)) / 2 + _BEYOND_THE_RED
    earliest = min(window.earliest_start for window in windows) - half_red
    latest = max(window.latest_end for window in windows) + half_red
    front = program.number("front", earliest, latest)
    used = [program.binary("green_used") for _ in windows] if len(windows) > 1 else [1]
    program.require("one_green", sum(used) == 1)
    greens = []
    for window, is_used in zip(windows, used, strict=True):
        slack = (latest - earliest + 1) * (1 - is_used) + half_red * (1 - kept)
        margin_before = front - window.start + slack
        margin_after = window.end - front - width + slack
        greens.append(BandInGreen(window, is_used, margin_before, margin_after))
    program.require("band_inside_green", *(margin >= 0 for margin in _margins(greens)))
    return front, greens


def _margins(greens: Sequence[BandInGreen]) -> list[Linear]:
    margins = []
    for green in greens:
        margins += [green.margin_before, green.margin_after]
    return margins
