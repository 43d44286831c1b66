"""Progression: one figure for how well a plan lets traffic drive on, in both directions.

It is a share of the cycle. A direction has the mean of two shares: the seconds in which a vehicle
can pass every signal, and the same for two, three and four signals in a row, averaged along the
street. The second still tells plans apart where there is no band from end to end. One direction
must not make up for the other. So half of a street's figure is the geometric mean of its
directions, and half is the narrower of its two bands. Streets count by their through traffic.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from maxband.domain.network.artery import Path
from maxband.domain.problem.deck import Deck
from maxband.domain.timing.ring_diagram import RingDiagram
from maxband.domain.timing.timing import Timing
from maxband.measure.delay.actuation.phases import Flags
from maxband.measure.delay.queues import Array
from maxband.retiming.engine.band_goal import BandGoal
from maxband.retiming.engine.blocks import Block

_SIGNALS_IN_A_ROW = 4
_GAINING_SHIFTS_TRIED = 3


class _Passage(NamedTuple):
    """One signal of a direction: its controller, the phases that serve it, and when it is met."""

    controller: str
    phases: tuple[str, ...]
    arrival: float


class _Direction:
    """The signals of one direction that keep one cycle.

    `meets_green` is (signals, seconds), by the second at which a vehicle sets out.
    """

    def __init__(self, passages: Sequence[_Passage], cycle: float) -> None:
        self.passages = passages
        self.meets_green: Flags = np.ones((len(passages), round(cycle)), dtype=bool)
        self._seconds = np.arange(round(cycle))

    def greens_met(self, place: int, diagram: RingDiagram) -> Flags:
        """Return one row of `meets_green` for this timing."""
        _, phases, arrival = self.passages[place]
        times = self._seconds + (0.5 + arrival - diagram.start_on_system_clock)
        is_green = np.zeros(len(times), dtype=bool)
        for green in diagram.greens(phases):
            is_green |= (times - green.start) % diagram.timing.cycle < green.duration
        return is_green

    def shares(
        self, block: Block, diagrams: Mapping[str, RingDiagram], shifts: Array
    ) -> tuple[Array, Array]:
        """Return its band and its figure after each shift of a block, with these new timings."""
        meets_green = np.repeat(self.meets_green[:, None], len(shifts), axis=1)
        earlier = (self._seconds - shifts.round().astype(int)[:, None]) % len(self._seconds)
        for place, (name, _, _) in enumerate(self.passages):
            if name in diagrams:
                meets_green[place] = self.greens_met(place, diagrams[name])[earlier]
            elif name in block:
                meets_green[place] = self.meets_green[place, earlier]
        in_a_row, local = meets_green, []
        for _ in range(min(_SIGNALS_IN_A_ROW, len(self.passages)) - 1):
            in_a_row = in_a_row[1:] & in_a_row[:-1]
            local.append(in_a_row.sum(axis=(0, 2)) / len(in_a_row))
        end_to_end = in_a_row.all(axis=0).sum(axis=-1) / len(self._seconds)
        return end_to_end, (end_to_end + sum(local) / (len(local) * len(self._seconds))) / 2


class _Street(NamedTuple):
    directions: list[_Direction]
    volume: float


class Progression(BandGoal):
    """Rewards progression. One whole cycle of it is `worth` so many seconds for each trip.

    If it `tries_only_gains`, a plain shift is tried only where it adds progression. That is much
    quicker, and misses little where no shift could lower the delay.
    """

    def __init__(
        self, deck: Deck, timings: Mapping[str, Timing], common_cycles: Mapping[str, float]
    ) -> None:
        self.worth = 0.0
        self.tries_only_gains = False
        self._controllers = deck.controllers
        self._streets = list(_streets_of(deck, common_cycles))
        volumes = np.array([street.volume for street in self._streets])
        self._weights = volumes / volumes.sum() if volumes.sum() else volumes
        self._scores = np.zeros(len(self._streets))
        self._streets_at: dict[str, set[int]] = {name: set() for name in timings}
        for number, street in enumerate(self._streets):
            for passage in (each for one in street.directions for each in one.passages):
                self._streets_at[passage.controller].add(number)
        self.go_to(timings)

    @property
    def share(self) -> float:
        """The progression of the present timings, as a share of the cycle."""
        return float(self._weights @ self._scores)

    @property
    def cost(self) -> float:
        """The reward, as a negative cost."""
        return -self.worth * self.share

    def go_to(self, changes: Mapping[str, Timing]) -> None:
        """Measure the streets again on which these timings change."""
        diagrams = self._diagrams(changes)
        for number in self._streets_of(frozenset(changes)):
            for direction in self._streets[number].directions:
                for place, (name, _, _) in enumerate(direction.passages):
                    if name in diagrams:
                        direction.meets_green[place] = direction.greens_met(place, diagrams[name])
            self._scores[number] = self._score(number, frozenset(), {}, np.zeros(1))[0]

    def shifts_near(self, block: Block, retimed: Mapping[str, Timing], wanted: Array) -> Array:
        """Return the wanted shifts, or the few that add most progression for their size."""
        if retimed or not self.tries_only_gains:
            return wanted
        gains = -self.cost_changes(block, retimed, wanted) / np.sqrt(np.abs(wanted) + 1)
        best = np.argsort(-gains, kind="stable")[:_GAINING_SHIFTS_TRIED]
        return wanted[best] if gains.max() > 0 else wanted[:0]

    def cost_changes(self, block: Block, retimed: Mapping[str, Timing], shifts: Array) -> Array:
        """Return the reward that each shift loses."""
        gains, diagrams = np.zeros(len(shifts)), self._diagrams(retimed)
        for number in self._streets_of(block) if self.worth else ():
            scores = self._score(number, block, diagrams, shifts)
            gains += self._weights[number] * (scores - self._scores[number])
        return -self.worth * gains

    def _score(
        self, street: int, block: Block, diagrams: Mapping[str, RingDiagram], shifts: Array
    ) -> Array:
        shares = [each.shares(block, diagrams, shifts) for each in self._streets[street].directions]
        (band, figure), (other_band, other_figure) = shares[0], shares[-1]
        score: Array = (np.sqrt(figure * other_figure) + np.minimum(band, other_band)) / 2
        return score

    def _streets_of(self, block: Block) -> list[int]:
        return sorted({number for name in block for number in self._streets_at[name]})

    def _diagrams(self, timings: Mapping[str, Timing]) -> dict[str, RingDiagram]:
        return {name: RingDiagram(self._controllers[name], each) for name, each in timings.items()}


def _streets_of(deck: Deck, common_cycles: Mapping[str, float]) -> Iterator[_Street]:
    """Give each artery as one street for each cycle that two or more of its signals keep."""
    for artery in deck.arteries:
        along = deck.controllers_along(artery.paths[0])
        cycles = [common_cycles[name] for name in along]
        for cycle in (each for each in dict.fromkeys(cycles) if cycles.count(each) > 1):
            in_step = {name for name in along if common_cycles[name] == cycle}
            directions = [
                _Direction(_passages(deck, path, in_step), cycle) for path in artery.paths
            ]
            volume = sum(
                deck.traffic.volumes[movement]
                for path in artery.paths
                for movement in path.movements[1:]
                if deck.signals[movement.signal].controller.name in in_step
            )
            yield _Street(directions, volume * artery.weight)


def _passages(deck: Deck, path: Path, in_step: set[str]) -> list[_Passage]:
    arrivals = accumulate((link.design_time for link in path.links), initial=0.0)
    passages = []
    for movement, arrival in zip(path.movements, arrivals, strict=True):
        signal = deck.signals[movement.signal]
        if signal.coordinated and signal.controller.name in in_step:
            passages.append(
                _Passage(signal.controller.name, signal.phases_of(movement.name), arrival)
            )
    return passages
