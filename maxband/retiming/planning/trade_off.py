"""Trades delay for progression, from the least cost to the widest bands, and picks one plan."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from maxband.domain.timing.timing import Timing, Timings
from maxband.retiming.engine.descent import Descent, Move
from maxband.retiming.engine.greens import move_to
from maxband.retiming.engine.search import (
    climb_offsets,
    climb_sequences,
    climb_splits,
    keep_to_limits,
    make_moves,
)
from maxband.retiming.planning.change_prices import ChangePrices
from maxband.retiming.planning.effort import Effort
from maxband.retiming.planning.problem import RetimingProblem
from maxband.retiming.planning.progression import Progression

# What a whole cycle of progression is worth, as a multiple of the least cost.
_WORTH_WITHIN_THE_TOLERANCE = 3.0
_WORTH_AGAINST_A_CHANGE = 0.5
_WORTHS_FROM_THE_WIDEST = (4.0, 0.8)

_SHIFTS = (1, 2, 4, 7, 11, 16, 23, 32, 44)  # seconds
_SAME_EXCESS = 1e-5  # of the least cost
_SAFETY_MARGIN = 0.98  # of the tolerance, since the search settles its flows less finely


class Point(NamedTuple):
    """Timings that the search has passed through, with their figures."""

    common_cycles: Mapping[str, float]
    cost: float
    stops: float
    excess: float
    progression: float
    timings: Timings


class TradeOff:
    """The plans between the least cost and the best progression, at one cycle."""

    def __init__(self, problem: RetimingProblem, descent: Descent, effort: Effort) -> None:
        self._problem, self._descent, self._effort = problem, descent, effort
        network = descent.network
        self._progression = Progression(network.deck, network.timings, network.common_cycles)
        self._points: list[Point] = []
        self._scale = network.cost
        descent.bands, descent.on_gain = self._progression, self._note
        self._most_excess = network.excess + _SAME_EXCESS * network.cost
        self._note()

    @property
    def frontier(self) -> list[Point]:
        """The plans within the limits that no other beats on both counts, cheapest first."""
        frontier: list[Point] = []
        for point in sorted(self._points, key=lambda point: (point.cost, -point.progression)):
            is_wider = not frontier or point.progression > frontier[-1].progression
            if point.excess <= self._most_excess and is_wider:
                frontier.append(point)
        return frontier

    def explore(self, widest: Timings) -> None:
        """Climb with progression worth more and more, and then down from the widest bands."""
        descent = self._descent
        descent.most_excess = self._most_excess
        for worth in self._effort.progression_worths:
            self._widen(worth)
        if widest:
            descent.go_to(widest)
            self._note()
            descent.most_excess = math.inf
            self._progression.worth = _WORTHS_FROM_THE_WIDEST[0] * self._scale
            keep_to_limits(descent)
            for worth in _WORTHS_FROM_THE_WIDEST:
                self._progression.worth = worth * self._scale
                climb_offsets(descent, descent.timings.keys(), (2, 7), self._effort.rounds)
            if self._effort.trades_greens:
                self._climb_on_greens()
        descent.most_excess = self._most_excess

    def choose(self, least: float, within: float, existing_cost: float | None) -> Point:
        """Return the best progression that costs at most so much more than the `least`.

        It never costs more than the existing timing for that, and keeps what is not worth changing.
        """
        descent, cheapest = self._descent, self.frontier[0]
        most = least * (1 + within * _SAFETY_MARGIN)
        if existing_cost is not None:
            most = min(most, max(least, existing_cost * (1 - 1e-4)))
        most = max(most, cheapest.cost)
        descent.go_to([point for point in self.frontier if point.cost <= most][-1].timings)
        if within:
            descent.most_cost = most
            descent.price_of = ChangePrices(descent.network, within)
            self._undo_small_changes()
            self._widen(_WORTH_WITHIN_THE_TOLERANCE, self._effort.trades_greens)
            self._undo_small_changes()
        return self._present()

    def _widen(self, worth: float, with_greens: bool = False) -> None:
        """Climb from a plan whose delay no small step would lower, with progression worth more."""
        descent, everywhere = self._descent, self._descent.timings.keys()
        self._progression.worth, self._progression.tries_only_gains = worth * self._scale, True
        climb_offsets(descent, everywhere, _SHIFTS, self._effort.rounds)
        if with_greens:
            self._climb_on_greens()
        self._progression.tries_only_gains = False

    def _climb_on_greens(self) -> None:
        descent, everywhere = self._descent, self._descent.timings.keys()
        climb_sequences(descent, everywhere, reach=0)
        climb_splits(descent, everywhere, [2 * descent.network.deck.resolution], rounds=2)
        climb_offsets(
            descent, everywhere, _SHIFTS if self._progression.tries_only_gains else (1, 4), rounds=1
        )

    def _undo_small_changes(self) -> None:
        self._progression.worth = _WORTH_AGAINST_A_CHANGE * self._scale
        make_moves(self._descent, self._moves_back(), reach=0)

    def _moves_back(self) -> Iterator[Move]:
        """Give the moves back to the existing splits, or to the existing sequence of a barrier."""
        for name, timing in self._descent.timings.items():
            existing, freedom = self._problem.briefs[name].existing, self._descent.freedoms[name]
            if not existing:
                continue
            ways_back: list[Timing] = [
                other
                for other in freedom.other_sequences(timing, dict.fromkeys(timing.splits, 0.0))
                if self._descent.price_of(name, other) < self._descent.price_of(name, timing)
            ]
            is_whole = all(split % 1 == 0 for split in existing.splits.values())
            if existing.cycle == timing.cycle and existing.splits != timing.splits and is_whole:
                ways_back += filter(
                    freedom.holds_its_least, [replace(timing, splits=existing.splits)]
                )
            for other in ways_back:
                yield move_to(self._descent, name, other, is_slight=False)

    def _present(self) -> Point:
        network = self._descent.network
        return Point(
            network.common_cycles,
            network.cost,
            network.stops,
            network.excess,
            self._progression.share,
            self._descent.timings,
        )

    def _note(self) -> None:
        self._points.append(self._present())
