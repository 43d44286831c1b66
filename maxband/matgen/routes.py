"""OD-BAND and OD-NETBAND: routes have bands of their own, beside the through bands."""

from collections.abc import Mapping

from maxband.domain.aims import Aims
from maxband.domain.deck import Deck
from maxband.domain.movement import carrier
from maxband.matgen.bands import BandModel
from maxband.matgen.clock import Clock
from maxband.matgen.program import Program
from maxband.matgen.ratios import hold_ratio


def hold_route_ratios(program: Program, aims: Aims, bands: Mapping[str, BandModel]) -> None:
    for route, through, ratio in aims.route_ratios:
        if route in bands and through in bands:
            hold_ratio(program, "route_ratio", bands[through], bands[route], ratio)


def share_greens(
    program: Program, deck: Deck, clock: Clock, bands: Mapping[str, BandModel]
) -> None:
    """Bands that pass through the same green together take no more than all of it."""
    users: dict[tuple[str, str | None], list[BandModel]] = {}
    windows = {}
    for band in bands.values():
        for passing in band.passings:
            signal = deck.signals[passing.stop.signal]
            green = signal.name, carrier(passing.stop.movement, signal.served_by)
            users.setdefault(green, []).append(band)
            windows[green] = clock.windows[passing.stop] * signal.controller.repeats
    for green, sharing in users.items():
        if len(sharing) > 1:
            length = sum(window.end - window.start for window in windows[green])
            program.require("green_is_shared", sum(band.width for band in sharing) <= length)
