"""The spans of cycles still to be searched, most promising first.

Plans rank by merit, which counts the bands that they keep, and then by weighted width.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, count

from maxband.domain.aims import Aims
from maxband.domain.cycles import Span
from maxband.domain.deck import Deck
from maxband.measure.ceiling import Ceiling

SAME_WIDTH = 1e-5
"""Weighted widths closer than this, about a millisecond, count as equal."""

Standing = tuple[int, float]
"""A plan's merit, and its weighted width."""


def band_merits(aims: Aims) -> dict[str, int]:
    """Whole numbers such that more bands always outrank fewer, and heavier ones lighter."""
    weights = {name: round(weight, 9) for name, weight in aims.priorities.items()}
    levels = sorted(set(weights.values()))
    ranks = {name: levels.index(weight) for name, weight in weights.items()}
    base = sum(ranks.values()) + 1
    return {name: base + rank for name, rank in ranks.items()}


@dataclass
class Candidate:
    """No plan in `span` has more than `merit`, and none of that merit is wider than `width`.

    `optional` bands may be given up. `merit_in_doubt` asks for the best merit to be found first.
    `rounded` names the controllers whose rounding has been seen to cost width.
    """

    span: Span
    ceilings: list[Ceiling]
    merit: int
    width: float
    optional: frozenset[str]
    merit_in_doubt: bool = False
    rounded: frozenset[str] = frozenset()
    at_design_speed: list[Ceiling] = field(default_factory=list)

    @property
    def two_way_sums(self) -> Mapping[str, float | None]:
        return {ceiling.artery.name: ceiling.two_way_sum for ceiling in self.ceilings}

    @property
    def width_at_any_merit(self) -> float:
        return sum(ceiling.with_any_bands for ceiling in self.ceilings) or self.width

    def doubted(self, merits: Mapping[str, int], merit: int) -> "Candidate":
        """What is left of it once no plan is known to have more than this merit."""
        anything, width = frozenset(merits), self.width_at_any_merit
        return replace(self, merit=merit, width=width, optional=anything, merit_in_doubt=True)

    def could_beat(self, merit: int, width: float) -> bool:
        return (self.merit, self.width) > (merit, width + SAME_WIDTH)


class Candidates:
    """Ceilings are tightened only while they lead, so most spans cost a few passes."""

    def __init__(
        self,
        deck: Deck,
        aims: Aims,
        spans: Iterable[Span],
        keep_all: bool,
        hurried: Callable[[], bool],
    ) -> None:
        """Once `hurried`, the spans that are left are set aside unseen."""
        self._deck, self._aims = deck, aims
        self._heap: list[tuple[tuple[float, ...], int, Candidate]] = []
        self._tickets = count()
        merits = band_merits(aims)
        self._aside: list[Candidate] = []
        for span in spans:
            if self._heap and hurried():
                anything = frozenset(merits)
                self.set_aside(
                    Candidate(span, [], sum(merits.values()), sum(aims.weights.values()), anything)
                )
                break
            ceilings = [Ceiling(deck, group, span) for group in aims.groups]
            one_way = [c.artery.paths for c in ceilings if c.two_way_sum is None]
            lost = sum(min(merits[path.name] for path in paths) for paths in one_way)
            optional = frozenset(path.name for paths in one_way for path in paths)
            candidate = Candidate(
                span, ceilings, sum(merits.values()) - lost, _width(ceilings), optional
            )
            whole_lines = (Ceiling(deck, artery, span) for artery in deck.arteries if aims.joints)
            if any(line.two_way_sum is None for line in whole_lines):
                candidate = candidate.doubted(merits, candidate.merit - min(merits.values()))
            if not (keep_all and candidate.optional):
                self.add(candidate)

    def __iter__(self) -> Iterator[Candidate]:
        return chain((candidate for *_, candidate in self._heap), self._aside)

    def set_aside(self, candidate: Candidate) -> None:
        """It is not searched again, but still counts in the bound."""
        self._aside.append(candidate)

    def add(self, candidate: Candidate) -> None:
        design = candidate.at_design_speed
        # Equally wide cycles are told apart by what they offer at the design speed.
        two_way = (c.with_most_bands for c in design if c.two_way_sum is not None)
        tie_break = sum(two_way) if design else float("inf")
        rank = (candidate.merit, round(candidate.width, 6), round(tie_break, 6))
        order = (*(-part for part in rank), candidate.span.cycles[0])
        heapq.heappush(self._heap, (order, next(self._tickets), candidate))

    def take(self, merit: int, width: float) -> Candidate | None:
        """The most promising one, if it could beat a plan of this merit and width."""
        while self._heap and self._heap[0][-1].could_beat(merit, width):
            *_, candidate = heapq.heappop(self._heap)
            if _tighten(candidate.ceilings):
                doubted = candidate.merit_in_doubt
                candidate.width = (
                    candidate.width_at_any_merit if doubted else _width(candidate.ceilings)
                )
            elif not candidate.at_design_speed:
                candidate.at_design_speed = [
                    Ceiling(self._deck, artery, candidate.span, at_design_speed=True)
                    for artery in self._aims.groups
                ]
            elif not _tighten(candidate.at_design_speed):
                return candidate
            self.add(candidate)
        return None


def _tighten(ceilings: list[Ceiling]) -> bool:
    gains = [ceiling.tighten() for ceiling in ceilings]
    return any(gains)


def _width(ceilings: list[Ceiling]) -> float:
    return sum(ceiling.with_most_bands for ceiling in ceilings)
