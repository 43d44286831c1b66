"""An upper bound on the bands of one artery, taken alone, within one interval of cycles.

It needs no solver. For a trial sum of the two widths, the separations that can be reached are
carried down the street, and bisection finds the largest sum that leaves some.

At one cycle the bound is exact, but for rounded offsets, locks and limits on speed changes. Those
can only narrow the bands. Free splits are taken at their best for this street. Times are in cycles.
"""

import math

from maxband.domain.problem.band_specification import BandGroup
from maxband.domain.problem.cycles import CycleInterval
from maxband.domain.problem.deck import Deck
from maxband.measure.bands.nonstop import Interval
from maxband.measure.bands.separations import (
    SignalOnStreet,
    longest_green,
    overlaps,
    reachable_separations,
    signals_on_street,
)

_PRECISION = 1e-8
_TOLERANCE = 1e-10
_SAME_WEIGHT = 1e-9

Widths = tuple[float, ...]
"""The width of each band of a group."""


class UpperBound:
    """An upper bound on one band group. It is always valid, and `tighten` brings it closer."""

    def __init__(
        self,
        deck: Deck,
        group: BandGroup,
        interval: CycleInterval,
        at_design_speed: bool = False,
        at_default_splits: bool = False,
    ) -> None:
        if at_default_splits and deck.splits_are_free:
            interval = interval.at_default_splits(deck.controllers_along(group.paths[0]))
        self.group = group
        self.may_give_up = deck.may_give_up(group.name)
        self._greens = [
            [longest_green(deck, interval, movement) for movement in path.movements]
            for path in group.paths
        ]
        widest = deck.widest_bands.get(group.name, math.inf) / interval.cycles[0]
        self.narrowest_greens = [min(widest, *greens) for greens in self._greens]
        self._signals = list(signals_on_street(deck, group, interval, at_design_speed))
        self._sum_limit = self._sum_reached = sum(self.narrowest_greens)
        self._can_keep_both = True
        if not self._fits(self._sum_limit):
            self._can_keep_both = self._fits(0.0)
            if self._can_keep_both:
                self._sum_reached = 0.0

    @property
    def two_way_sum(self) -> float | None:
        """The limit of the sum of the widths, or None if the two bands cannot both be kept."""
        return self._sum_limit if self._can_keep_both else None

    def tighten(self) -> bool:
        """Take one step of the bisection. Return False if the bound was already tight."""
        if self._sum_limit - self._sum_reached < _PRECISION:
            return False
        trial = (self._sum_reached + self._sum_limit) / 2
        if self._fits(trial):
            self._sum_reached = trial
        else:
            self._sum_limit = trial
        return True

    @property
    def weighted_width(self) -> float:
        """The limit of the weighted width. Where the deck allows it, a band may be given up."""
        choices = self._two_way_corners() if self._can_keep_both else []
        if self.may_give_up:
            choices += self.one_way_widths
        return max(map(self.weigh, choices), default=0.0)

    @property
    def one_way_widths(self) -> list[Widths]:
        """The widths that each band has when it is kept alone."""
        first, *second = self.narrowest_greens
        return [(first, 0.0), (0.0, *second)] if second else [(first,)]

    def two_way_widths(self, lean: float) -> Widths:
        """Return the best widths with every band kept. Of equals, `lean` picks one, from 0 to 1."""
        corners = self._two_way_corners()
        most = max(map(self.weigh, corners))
        best = sorted(each for each in corners if self.weigh(each) > most - _SAME_WEIGHT)
        return tuple(low + lean * (high - low) for low, high in zip(best[0], best[-1], strict=True))

    def weigh(self, widths: Widths) -> float:
        """Return the weighted sum of the group's widths."""
        return sum(weight * width for weight, width in zip(self.group.weights, widths, strict=True))

    def separations_for(self, total_width: float) -> list[list[Interval] | None]:
        """List the separations that bands of this sum can have at each signal. None allows all."""
        trips = [signal.round_trip for signal in self._signals]
        trips_back = [(-longest, -shortest) for shortest, longest in reversed(trips[1:])]
        backwards = map(
            SignalOnStreet,
            [(0.0, 0.0), *trips_back],
            (signal.separations for signal in reversed(self._signals)),
        )
        from_first = reachable_separations(self._signals, total_width)
        from_last = reversed(list(reachable_separations(backwards, total_width)))
        return [
            None if one is None or other is None else list(overlaps(one, other))
            for one, other in zip(from_first, from_last, strict=True)
        ]

    def farthest_signal(self, first: int, width: float) -> int:
        """Return the index of the last signal to which this width can run each way from `first`."""
        outbound, *inbound = self._greens
        reachable = reachable_separations(self._signals[first:], 2 * width)
        for index in range(first, len(outbound)):
            green = min([outbound[index], *(greens[-1 - index] for greens in inbound)])
            if green < width - _TOLERANCE or next(reachable, None) == []:
                return index - 1
        return len(outbound) - 1

    def _two_way_corners(self) -> list[Widths]:
        """List the corners of the linear program in the two widths, one of which is best."""
        ratio, total = self.group.ratio, self._sum_limit
        if len(self.narrowest_greens) == 1:
            return [(total,)]
        if ratio == 1:
            return [(min(*self.narrowest_greens, total / 2),) * 2]
        heavy_first = -1 if ratio and ratio > 1 else 1
        heavy_green, light_green = self.narrowest_greens[::heavy_first]
        widest_heavy = min(heavy_green, total)
        if ratio:  # the light band must have its share of the heavy one
            share = min(ratio, 1 / ratio)
            widest_heavy = min(heavy_green, total / (1 + share), light_green / share)
        beside_widest_light = min(max(total - light_green, 0.0), widest_heavy)
        return [
            (heavy, min(light_green, total - heavy))[::heavy_first]
            for heavy in (0.0, beside_widest_light, widest_heavy)
        ]

    def _fits(self, total_width: float) -> bool:
        """Tell whether two opposite bands with this sum of widths can pass every signal."""
        return [] not in reachable_separations(self._signals, total_width)
