"""Tries many moves at once, and makes those that lower the cost."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maxband.domain.timing.timing import Timing, Timings
from maxband.measure.delay.queues import Array
from maxband.retiming.engine.band_goal import BandGoal
from maxband.retiming.engine.blocks import Block, Blocks
from maxband.retiming.engine.freedom import Freedom
from maxband.retiming.engine.neighbourhoods import Neighbourhoods
from maxband.retiming.engine.timed_network import TimedNetwork
from maxband.retiming.engine.trials import Trial, batches_of, cost_changes
from maxband.retiming.engine.workers import Workers

FULL_REACH = 2
"""Stop lines beyond the next that are worth following, since platoons pass minor signals whole."""

_LEAST_GAIN = 2e-4  # of the mean cost at a controller
_RETREAT = 3  # if moves lose together, this many times fewer are made


@dataclass(frozen=True)
class Move:
    """Some shifts to try for a block, after the controller in `retimed`, if any, takes new greens.

    A move that `is_slight` hardly touches its neighbours, so they may move at the same time.
    """

    block: Block
    shifts: Array
    retimed: Mapping[str, Timing]
    is_slight: bool = False


class Outcome(NamedTuple):
    """The best shift of a move, and what it adds to the cost of the traffic and to the whole."""

    move: Move
    shift: float
    to_traffic: float
    to_total: float


class Descent:
    """A network's timings on their way down. Unless it is told to `go_to` one, `total` never rises.

    `price_of` says what a controller's timing costs just for being new. No move may take the
    network beyond `most_cost` or `most_excess`. `work` counts the lane groups worked out so far,
    as a measure of effort that is the same on every run.
    """

    def __init__(
        self,
        network: TimedNetwork,
        blocks: Blocks,
        freedoms: dict[str, Freedom],
        workers: Workers,
    ) -> None:
        self.network, self.blocks, self.freedoms, self.workers = network, blocks, freedoms, workers
        self.neighbourhoods = Neighbourhoods(network, blocks)
        self.bands = BandGoal()
        self.price_of: Callable[[str, Timing], float] = lambda controller, timing: 0.0
        self.on_gain: Callable[[], None] = lambda: None
        self.most_cost = self.most_excess = math.inf
        self.work = 0
        self._rows_pushed_too_far = np.zeros(len(network.row_costs), dtype=bool)

    @property
    def timings(self) -> Timings:
        """A copy of the present timings."""
        return dict(self.network.timings)

    @property
    def total(self) -> float:
        """All that is minimised, in seconds for each trip."""
        prices = sum(self.price_of(*each) for each in self.network.timings.items())
        return self.network.total + self.bands.cost + prices

    @property
    def least_gain(self) -> float:
        """The smallest gain for which a move is made."""
        return _LEAST_GAIN * self.network.cost / len(self.network.timings)

    def go_to(self, changes: Mapping[str, Timing]) -> None:
        """Take these timings, for better or worse."""
        self.work += len(self.network.row_costs)
        self.bands.go_to(changes)
        self.network.go_to(changes)

    def go_if_better(self, changes: Mapping[str, Timing]) -> bool:
        """Take these timings if they lower the total. Return whether they do."""
        total, before = self.total, {name: self.network.timings[name] for name in changes}
        network, excess_before = self.network, self.network.excess_costs
        self.go_to(changes)
        is_allowed = network.cost <= self.most_cost and network.excess <= self.most_excess
        if is_allowed and self.total < total - self.least_gain:
            self.on_gain()
            return True
        self._rows_pushed_too_far = network.excess_costs > excess_before + self.least_gain
        self.go_to(before)
        return False

    def run(self, trials: Sequence[Trial]) -> list[Array]:
        """Return what each shift of each trial adds to the traffic's cost: 0 once stopped."""
        results = [np.zeros(len(trial.shifts)) for trial in trials]
        batches = list(batches_of(self.network, trials))

        def work_out(numbers: list[int]) -> Array:
            return cost_changes(self.network, [trials[number] for number in numbers])

        for numbers, changes in zip(batches, self.workers.map(work_out, batches), strict=False):
            for number, of_trial in zip(numbers, changes, strict=True):
                results[number] = of_trial
        self.work += sum(len(trial.neighbourhood.rows) * len(trial.shifts) for trial in trials)
        return results

    def try_out(self, moves: Iterable[Move], reach: int) -> list[Outcome]:
        """Find the best allowed shift of each move, following traffic for `reach` stop lines."""
        if self.workers.is_stopped():
            return []
        allowed, trials = [], []
        for move in moves:
            shifts = self.bands.shifts_near(move.block, move.retimed, move.shifts)
            if shifts.any() or (len(shifts) and move.retimed):
                retimed = next(iter(move.retimed.items()), None)
                if retimed and not len(self.network.rows_of[retimed[0]]):
                    retimed = None
                place = self.neighbourhoods.of_block(move.block, retimed and retimed[0], reach)
                allowed.append(replace(move, shifts=shifts))
                trials.append(Trial(place, shifts, retimed))
        return list(map(self._outcome, allowed, self.run(trials)))

    def make_best(self, outcomes: Iterable[Outcome]) -> tuple[list[Move], list[Move]]:
        """Make the gaining moves that do not clash. Return those made, and those left for later."""
        if self.workers.is_stopped():
            return [], []
        least_gain = self.least_gain
        gaining = [outcome for outcome in outcomes if outcome.to_total < -least_gain]
        gaining.sort(key=lambda outcome: outcome.to_total)
        chosen, left = self._without_clashes(gaining)
        while chosen and not self.go_if_better(self._changes_of(chosen)):
            blameless = [each for each in chosen if not self._may_push_too_far(each.move)]
            if 0 < len(blameless) < len(chosen):
                chosen = blameless
            else:
                kept = len(chosen) // _RETREAT or min(1, len(chosen) - 1)
                chosen, left = chosen[:kept], [*chosen[max(kept, 1) :], *left]
        return [outcome.move for outcome in chosen], [outcome.move for outcome in left]

    def _outcome(self, move: Move, to_traffic: Array) -> Outcome:
        to_total = to_traffic + self.bands.cost_changes(move.block, move.retimed, move.shifts)
        to_total += self._added_price(move)
        to_total[to_traffic > self.most_cost - self.network.cost] = math.inf
        best = to_total.argmin()
        return Outcome(move, float(move.shifts[best]), to_traffic[best], to_total[best])

    def _without_clashes(self, outcomes: Iterable[Outcome]) -> tuple[list[Outcome], list[Outcome]]:
        """Take the safe outcomes in turn, but only one for each block and for each link."""
        present, chosen, left = self.network.timings, [], []
        claimed: set[Hashable] = set()
        changes: Timings = {}
        room = self.most_cost - self.network.cost
        for outcome in outcomes:
            move = outcome.move
            if move.block in claimed or not self._is_safe(move):
                continue
            claims = {
                move.block,
                *(() if move.is_slight else self.neighbourhoods.border_of(move.block)),
            }
            is_free = claimed.isdisjoint(claims) and changes.keys().isdisjoint(move.retimed)
            if is_free and outcome.to_traffic <= room and self._still_gains(outcome):
                chosen.append(outcome)
                claimed |= claims
                room -= outcome.to_traffic
                self.bands.go_to(self._add_change(changes, outcome))
            else:
                left.append(outcome)
        self.bands.go_to({name: present[name] for name in changes})
        return chosen, left

    def _may_push_too_far(self, move: Move) -> bool:
        """Tell whether a move lies upstream of a lane group that the last attempt overloaded."""
        near = self.neighbourhoods.of_block(move.block, next(iter(move.retimed), None), FULL_REACH)
        return bool(self._rows_pushed_too_far[near.rows].any())

    def _is_safe(self, move: Move) -> bool:
        present = self.network.timings
        return all(
            self.freedoms[name].is_as_safe(new, present[name]) for name, new in move.retimed.items()
        )

    def _still_gains(self, outcome: Outcome) -> bool:
        """Ask the bands again, since they tie a move to those that were chosen far away."""
        move = outcome.move
        (to_bands,) = self.bands.cost_changes(move.block, move.retimed, np.array([outcome.shift]))
        return bool(outcome.to_traffic + to_bands + self._added_price(move) < 0)

    def _added_price(self, move: Move) -> float:
        present = self.network.timings
        return sum(
            self.price_of(name, timing) - self.price_of(name, present[name])
            for name, timing in move.retimed.items()
        )

    def _changes_of(self, outcomes: Iterable[Outcome]) -> Timings:
        changes: Timings = {}
        for outcome in outcomes:
            self._add_change(changes, outcome)
        return changes

    def _add_change(self, changes: Timings, outcome: Outcome) -> Timings:
        """Add the timings that an outcome leads to, after the earlier changes, and return them."""
        move, added = outcome.move, {}
        for name in sorted(move.block):
            timing = move.retimed.get(name) or changes.get(name) or self.network.timings[name]
            added[name] = timing.later(outcome.shift)
        changes |= added
        return added
