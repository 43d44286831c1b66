"""The search for the plan that keeps the most bands and, among those, is the widest."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from pyomo.core import value

from maxband.domain.aims import aims_of
from maxband.domain.cycles import Span, spans_of
from maxband.domain.deck import Deck
from maxband.matgen.formulation import Formulation, formulate
from maxband.matgen.program import Linear
from maxband.search.candidates import SAME_WIDTH, Candidate, Candidates, band_merits
from maxband.search.fallback import loop_free_bands
from maxband.search.rounding import cramped_controllers, round_in_place
from maxband.search.runner import Runner


@dataclass(frozen=True)
class Incumbent:
    """A model whose variables hold a plan."""

    model: Formulation
    merit: int
    width: float


class WidestSearch:
    """For one connected part. `report` hears the best width so far, if any, and the bound.

    A deck that asks for cleared queues or stated widths gives up no band, so it may get no plan.
    """

    def __init__(
        self,
        deck: Deck,
        report: Callable[[float | None, float], None],
        spans: Iterable[Span] | None = None,
    ) -> None:
        self._deck, self._aims, self._report = deck, aims_of(deck), report
        self._merits = band_merits(self._aims)
        self._keep_all = deck.model == "bandtop" or any(a.required_widths for a in deck.arteries)
        spans = spans_of(deck) if spans is None else spans
        self._candidates = Candidates(deck, self._aims, spans, self._keep_all)
        self._best: Incumbent | None = None

    @property
    def least_lost(self) -> int | None:
        """No plan gives up fewer bands and joints. None if there is no plan."""
        merit = max([self._standing[0], *(candidate.merit for candidate in self._candidates)])
        unit = min(self._merits.values())
        return None if merit < 0 else len(self._merits) - merit // unit

    @property
    def bound(self) -> float:
        """No plan of at least the best one's merit is wider."""
        merit, width = self._standing
        rivals = (c for c in self._candidates if c.could_beat(merit, width))
        ranked_above = self._best is not None
        top = max((candidate.merit for candidate in self._candidates), default=0)
        widths = (
            c.width_at_any_merit if ranked_above and c.merit > merit else c.width
            for c in rivals
            if ranked_above or c.merit == top
        )
        return max([width, *widths])

    @property
    def proved(self) -> bool:
        return not any(c.could_beat(*self._standing) for c in self._candidates)

    @property
    def could_keep_more(self) -> bool:
        return any(candidate.merit > self._standing[0] for candidate in self._candidates)

    @property
    def _standing(self) -> tuple[int, float]:
        return (self._best.merit, self._best.width) if self._best else (-1, 0.0)

    def sharpen(self) -> None:
        """Bring `bound` as close as it comes without a solver."""
        if candidate := self._candidates.take(*self._standing):
            self._candidates.add(candidate)

    def run(self, runner: Runner) -> Incumbent | None:
        while candidate := self._candidates.take(*self._standing):
            step = self._settle_merit if candidate.merit_in_doubt else self._widen
            remainder = candidate if runner.stopped else step(candidate, runner)
            if remainder:
                self._candidates.add(remainder)
                if runner.stopped or remainder is candidate:
                    break
        if self.could_keep_more and not self._keep_all:
            self._fall_back(runner)
        return self._best

    def _widen(self, candidate: Candidate, runner: Runner) -> Candidate | None:
        """Returns what is left to search of the candidate: itself, if the solver was cut short."""
        model = self._formulate(candidate)
        if self._deck.resolution:
            model.round_some_offsets(candidate.rounded)
        model.program.require("keeps_enough", self._merit_of(model) >= candidate.merit - 0.5)
        merit, width = self._standing
        if merit == candidate.merit:
            model.program.require("beats_the_best", model.weighted_width >= width + SAME_WIDTH)
        model.program.minimise(-model.weighted_width)
        elsewhere = self.bound

        def report(best: float | None, bound: float | None) -> None:
            here = candidate.width if bound is None else min(candidate.width, -bound)
            known = width if self._best else None
            self._report(known if best is None else -best, max(here, elsewhere))

        report(None, None)
        result = runner.search(model.program.model, report=report)
        if result.bound is not None:
            candidate.width = min(candidate.width, -result.bound)
        if result.solved and self._deck.resolution:
            rounded = self._round(model, candidate.rounded, runner)
            if result.status == "optimal" and rounded != candidate.rounded:
                return replace(candidate, rounded=rounded)
        elif result.solved:
            self._offer(model)
        if result.status == "optimal" or (
            result.status == "infeasible" and merit == candidate.merit
        ):
            return None
        if result.status == "infeasible":
            return None if self._keep_all else candidate.doubted(self._merits, candidate.merit - 1)
        return candidate

    def _round(self, model: Formulation, rounded: frozenset[str], runner: Runner) -> frozenset[str]:
        """Offer the plan with every offset rounded. Returns those to round from the start next."""
        everything = frozenset(self._deck.controllers)
        if rounded == everything:
            self._offer(model)
            return rounded
        cramped = cramped_controllers(model, runner)
        if round_in_place(model, min(rounded or cramped, default=None), runner):
            self._offer(model)
        return everything if cramped <= rounded else rounded | cramped

    def _settle_merit(self, candidate: Candidate, runner: Runner) -> Candidate | None:
        model = self._formulate(candidate)
        model.round_offsets()
        merit = self._merit_of(model)
        model.program.require(
            "keeps_enough", merit >= self._standing[0] - 0.5, merit <= candidate.merit + 0.5
        )
        model.program.minimise(-merit)
        result = runner.search(model.program.model, report=lambda *_: self._report_standing())
        if result.solved:
            self._offer(model)
        if result.status == "optimal":
            return replace(candidate, merit=round(value(merit)), merit_in_doubt=False)
        return None if result.status == "infeasible" else candidate

    def _fall_back(self, runner: Runner) -> None:
        """Bands that close no loop cannot conflict, so this plan takes no search."""
        span = max(self._candidates, key=lambda candidate: (candidate.merit, candidate.width)).span
        model = formulate(self._deck, span, loop_free_bands(self._deck, self._aims))
        model.round_offsets()
        model.program.minimise(-model.weighted_width)
        if runner.finish(model.program.model).solved:
            self._offer(model)

    def _formulate(self, candidate: Candidate) -> Formulation:
        deck, sums = self._deck, candidate.two_way_sums
        return formulate(deck, candidate.span, None, candidate.optional, sums)

    def _merit_of(self, model: Formulation) -> Linear:
        return sum(self._merits[name] * kept for name, kept in model.kept.items())

    def _offer(self, model: Formulation) -> None:
        found = Incumbent(model, round(value(self._merit_of(model))), value(model.weighted_width))
        if (found.merit, found.width) > self._standing:
            self._best = found

    def _report_standing(self) -> None:
        self._report(self._best.width if self._best else None, self.bound)
