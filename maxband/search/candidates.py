"""The cycle intervals that are still to be searched, in the order of their upper bounds."""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

from maxband.domain.problem.band_specification import BandGroup
from maxband.domain.problem.cycles import CycleInterval
from maxband.domain.problem.deck import Deck
from maxband.measure.bands.upper_bound import UpperBound
from maxband.search.scores import Score, scores_for_keeping


@dataclass
class Candidate:
    """A cycle interval that may hold a better plan, and what is known of it.

    None of its plans has more than `kept_limit` as its kept score, and none with that score is
    wider than `width_limit`. With `kept_limit_is_loose`, the most that can be kept must be found
    first. `rounded` names the controllers whose rounding has been seen to cost width.
    """

    interval: CycleInterval
    upper_bounds: list[UpperBound]
    kept_limit: int
    width_limit: float
    lines_may_break: bool = False
    kept_limit_is_loose: bool = False
    rounded: frozenset[str] = frozenset()
    bounds_at_design_speed: list[UpperBound] = field(default_factory=list)

    @property
    def best_possible(self) -> Score:
        """The score that none of its plans can beat."""
        return Score(self.kept_limit, self.width_limit)

    @property
    def two_way_limits(self) -> Mapping[str, float | None]:
        """The limit of the sum of each band group's widths."""
        return {bound.group.name: bound.two_way_sum for bound in self.upper_bounds}

    @property
    def width_limit_with_any_breaks(self) -> float:
        """The limit of the weighted width, wherever the progression lines break."""
        return _weighted_width(self.upper_bounds) or self.width_limit

    def keeping_at_most(self, kept_limit: int) -> "Candidate":
        """Return it with a lower kept limit, under which any line may be the one to break."""
        return replace(
            self,
            kept_limit=kept_limit,
            width_limit=self.width_limit_with_any_breaks,
            lines_may_break=True,
            kept_limit_is_loose=True,
        )


class _HeapEntry(NamedTuple):
    sort_key: tuple[float, ...]
    serial_number: int
    candidate: Candidate


class CandidateQueue:
    """A priority queue of candidates. Iterating over it also gives those that are set aside.

    An upper bound is tightened only while its candidate leads, so most of them cost little.
    """

    def __init__(
        self, deck: Deck, intervals: Iterable[CycleInterval], is_out_of_time: Callable[[], bool]
    ) -> None:
        self._deck = deck
        self._specification = deck.band_specification
        self._keep_scores = scores_for_keeping(self._specification)
        self._heap: list[_HeapEntry] = []
        self._serial_numbers = count()
        self._set_aside: list[Candidate] = []
        for number, interval in enumerate(intervals):
            if number and is_out_of_time():
                # It stands for all the intervals that are left.
                self.set_aside(self._with_trivial_bounds(interval))
                break
            if candidate := self._with_upper_bounds(interval):
                self.add(candidate)

    def __iter__(self) -> Iterator[Candidate]:
        for entry in self._heap:
            yield entry.candidate
        yield from self._set_aside

    def add(self, candidate: Candidate) -> None:
        """Put a candidate in the queue."""
        sort_key = (
            -candidate.kept_limit,
            -round(candidate.width_limit, 6),
            -round(_width_at_design_speed(candidate), 6),
            candidate.interval.cycles[0],
        )
        heapq.heappush(self._heap, _HeapEntry(sort_key, next(self._serial_numbers), candidate))

    def set_aside(self, candidate: Candidate) -> None:
        """Keep a candidate that will not be searched, since it still counts in the bound."""
        self._set_aside.append(candidate)

    def take_best(self, to_beat: Score) -> Candidate | None:
        """Remove and return the most promising candidate, if it could beat this score."""
        while self._heap and self._heap[0].candidate.best_possible.beats(to_beat):
            candidate = heapq.heappop(self._heap).candidate
            if not self._tighten(candidate):
                return candidate
            self.add(candidate)
        return None

    def _tighten(self, candidate: Candidate) -> bool:
        """Learn a little more about a candidate. Return False if there was nothing to learn."""
        if _tighten_each(candidate.upper_bounds):
            candidate.width_limit = _weighted_width(candidate.upper_bounds)
            return True
        if not candidate.bounds_at_design_speed:
            candidate.bounds_at_design_speed = [
                UpperBound(self._deck, group, candidate.interval, at_design_speed=True)
                for group in self._specification.groups
            ]
            return True
        return _tighten_each(candidate.bounds_at_design_speed)

    def _with_trivial_bounds(self, interval: CycleInterval) -> Candidate:
        kept_limit = sum(self._keep_scores.values())
        width_limit = sum(self._specification.weights.values())
        return Candidate(interval, [], kept_limit, width_limit)

    def _with_upper_bounds(self, interval: CycleInterval) -> Candidate | None:
        """Return None if some street cannot have the bands that it must keep."""
        bounds = []
        for group in self._specification.groups:
            bounds.append(UpperBound(self._deck, group, interval))
            if bounds[-1].two_way_sum is None and not self._deck.may_give_up(group.name):
                return None
        kept_limit = sum(self._keep_scores.values())
        candidate = Candidate(interval, bounds, kept_limit, _weighted_width(bounds))
        if self._keep_scores and self._a_progression_line_must_break(interval):
            return candidate.keeping_at_most(kept_limit - min(self._keep_scores.values()))
        return candidate

    def _a_progression_line_must_break(self, interval: CycleInterval) -> bool:
        """Tell whether some artery with several link bands has no two-way line at all."""
        for artery in self._deck.arteries:
            if len(self._specification.pieces[artery.paths[0].name]) > 1:
                whole_line = UpperBound(self._deck, BandGroup.along(artery), interval)
                if whole_line.two_way_sum is None:
                    return True
        return False


def _tighten_each(bounds: list[UpperBound]) -> bool:
    was_tightened = [bound.tighten() for bound in bounds]
    return any(was_tightened)


def _weighted_width(bounds: list[UpperBound]) -> float:
    return sum(bound.weighted_width for bound in bounds)


def _width_at_design_speed(candidate: Candidate) -> float:
    """Return what decides between equally wide cycles. It is infinite until it is worked out."""
    if not candidate.bounds_at_design_speed:
        return math.inf
    return _weighted_width(candidate.bounds_at_design_speed)
