"""MaxBandLA: cuts a long artery into the sections that give the largest mean band.

Sections are independent, so dynamic programming chooses among them exactly. It first chooses by
their upper bounds. Only the chosen sections are solved, and it chooses again until they all are.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from maxband.domain.problem.cycles import cycle_intervals
from maxband.domain.problem.deck import CycleRange, Deck
from maxband.domain.problem.parts import parts_of
from maxband.domain.problem.sections import AllowedSections, Section, section_of
from maxband.search.part import fallback_of, finish_search
from maxband.search.result import PartResult
from maxband.search.runner import SolverRunner
from maxband.search.sections.joining import join_sections
from maxband.search.state import Report, SearchState, ignore_progress
from maxband.search.widest import find_widest

_GIVEN_UP_WITH_NO_PLAN = 1000  # so that a section that needs a fallback is the last choice


class _Bound(NamedTuple):
    """The best that one or more sections can do."""

    given_up: int
    width: float

    @property
    def rank(self) -> tuple[int, float]:
        """A key that is greater for fewer bands given up, and then for a greater width."""
        return -self.given_up, self.width


class _SectionSearch:
    """The search of one possible section. Its `bound` is exact once it `is_solved`.

    If it has no plan, the search goes on with its fallback.
    """

    def __init__(self, deck: Deck) -> None:
        self.state = self._latest = SearchState(deck, ignore_progress)
        self._fallback_penalty = 0
        self.is_tightened = False
        self.is_solved = False
        self._update_bound()

    def refine(self, runner: SolverRunner) -> None:
        """Tighten the bound without a solver or, if that is done, solve the section."""
        if self.is_tightened:
            find_widest(self._latest, runner)
            self.is_solved = True
        else:
            self._latest.tighten_upper_bound()
            self.is_tightened = True
        self._update_bound()

    def _update_bound(self) -> None:
        """Set `bound`, after falling back for as long as there is no plan."""
        while self._latest.fewest_breaks is None and (fallback := fallback_of(self._latest.deck)):
            self._fallback_penalty += 1 if fallback.may_give_up_bands else _GIVEN_UP_WITH_NO_PLAN
            self._latest = SearchState(fallback, ignore_progress)
            self.is_tightened = self.is_solved = False
        given_up = self._fallback_penalty + (self._latest.fewest_breaks or 0)
        self.bound = _Bound(given_up, self._latest.upper_bound)


_Searches = Mapping[Section, _SectionSearch]
"""The search of each possible section, in the order of their first signals."""


class _Cut(NamedTuple):
    """Sections that follow one another from the first signal, and their bound."""

    bound: _Bound
    sections: tuple[_SectionSearch, ...]


def solve_sections(part: Deck, runner: SolverRunner, report: Report) -> list[PartResult]:
    """Choose and solve the sections of an artery that has a partition.

    Their widths and bounds are divided by their number, so that they add up to the mean.
    """
    (artery,) = part.arteries
    rule = artery.partition
    assert rule, "only an artery with a partition has sections"
    by_cycle = _searches_by_cycle(part, rule.common_cycle)
    cuts = [_best_cut(searches, len(artery.signals), rule.sections) for searches in by_cycle]
    while True:
        leader = max(range(len(cuts)), key=lambda index: cuts[index].bound.rank)
        cut = cuts[leader]
        report(None, cut.bound.width)
        unsolved = [section for section in cut.sections if not section.is_solved]
        if not unsolved or runner.is_stopped:
            break
        not_tightened = [section for section in unsolved if not section.is_tightened]
        for section in not_tightened or unsolved:
            section.refine(runner)
        cuts[leader] = _best_cut(by_cycle[leader], len(artery.signals), rule.sections)

    results = [finish_search(section.state, runner) for section in cut.sections]
    is_proved = not unsolved and all(result.is_proved for result in results)
    shares = []
    for result in results:
        bound = result.bound if is_proved else max(cut.bound.width, result.width)
        count = len(results)
        shares.append(
            replace(result, width=result.width / count, bound=bound / count, is_proved=is_proved)
        )
    return join_sections(part, shares) if rule.common_cycle else shares


def _searches_by_cycle(part: Deck, common_cycle: bool) -> list[_Searches]:
    """Set up the searches: once for each common cycle, or once if each section has its cycle."""
    (artery,) = part.arteries
    decks = {
        section: parts_of(replace(part, arteries=(section_of(artery, section),)))[0]
        for section in AllowedSections(part, artery)
    }
    if not common_cycle:
        return [{section: _SectionSearch(deck) for section, deck in decks.items()}]
    by_cycle: list[_Searches] = []
    for interval in cycle_intervals(part):
        # The cycle goes into the deck, so that a fallback keeps to it too.
        cycle = CycleRange(interval.cycles[0], interval.cycles[0])
        by_cycle.append(
            {section: _SectionSearch(replace(deck, cycle=cycle)) for section, deck in decks.items()}
        )
    return by_cycle


def _best_cut(searches: _Searches, signal_count: int, section_count: int | None) -> _Cut:
    """Return the cut with the best mean width, and that mean. Fewer sections win a tie."""
    # By the number of signals covered, and then by the number of sections used.
    best: dict[int, dict[int, _Cut]] = {0: {0: _Cut(_Bound(0, 0.0), ())}}
    for (first, last), search in searches.items():
        ending_here = best.setdefault(last + 1, {})
        for used, before in best.get(first, {}).items():
            given_up = before.bound.given_up + search.bound.given_up
            bound = _Bound(given_up, before.bound.width + search.bound.width)
            rival = ending_here.get(used + 1)
            if rival is None or bound.rank > rival.bound.rank:
                ending_here[used + 1] = _Cut(bound, (*before.sections, search))
    means = {}
    for used, cut in sorted(best[signal_count].items()):
        mean = _Bound(cut.bound.given_up, round(cut.bound.width / used, 7))
        means[used] = _Cut(mean, cut.sections)
    if section_count:
        return means[section_count]
    return max(means.values(), key=lambda cut: cut.bound.rank)
