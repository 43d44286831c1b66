"""The search for the plan that keeps the most bands and, among those, is the widest."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

from pyomo.core import value

from maxband.domain.aims import aims_of
from maxband.domain.cycles import Span, spans_of
from maxband.domain.deck import Deck
from maxband.matgen.formulation import Formulation, formulate
from maxband.matgen.program import Linear
from maxband.search.candidates import SAME_WIDTH, Candidate, Candidates, Standing, band_merits
from maxband.search.fallback import loop_free_bands, loop_free_streets
from maxband.search.local.explore import explore, is_large_network
from maxband.search.rounding import cramped_controllers, round_in_place
from maxband.search.runner import Runner

_NOTHING = (-1, 0.0)
_FEW_ENOUGH_TO_PROVE = 36  # controllers; past that, other cycles are explored before any proof
_MOST_CYCLES_EXPLORED = 4
_QUICKLY_BUILT = 50  # controllers
_ROUNDING_EFFORT = 2_000_000  # nodes, times the square of the number of controllers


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
        hurried: Callable[[], bool] = lambda: False,
    ) -> None:
        self._deck, self._aims, self._report = deck, aims_of(deck), report
        self._merits = band_merits(self._aims)
        self._keep_all = deck.model == "bandtop" or any(a.required_widths for a in deck.arteries)
        spans = spans_of(deck) if spans is None else spans
        self._candidates = Candidates(deck, self._aims, spans, self._keep_all, hurried)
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
        return self._bound_over(self._standing, self._candidates)

    @property
    def proved(self) -> bool:
        return not any(c.could_beat(*self._standing) for c in self._candidates)

    @property
    def could_keep_more(self) -> bool:
        return any(candidate.merit > self._standing[0] for candidate in self._candidates)

    @property
    def _standing(self) -> Standing:
        return (self._best.merit, self._best.width) if self._best else _NOTHING

    @staticmethod
    def _bound_over(standing: Standing, candidates: Iterable[Candidate]) -> float:
        """Before there is any plan, it holds for those that keep all that may be kept."""
        merit, width = standing
        rivals = [candidate for candidate in candidates if candidate.could_beat(merit, width)]
        merit = max((rival.merit for rival in rivals), default=0) if merit < 0 else merit
        widths = (
            r.width_at_any_merit if r.merit > merit else r.width for r in rivals if r.merit >= merit
        )
        return max([width, *widths])

    def _report_during(self, candidate: Candidate, found: Standing = _NOTHING) -> None:
        best = max(found, self._standing)
        bound = self._bound_over(best, [candidate, *self._candidates])
        self._report(None if best == _NOTHING else best[1], bound)

    def sharpen(self) -> None:
        """Bring `bound` as close as it comes without a solver."""
        if candidate := self._candidates.take(*self._standing):
            self._candidates.add(candidate)

    def run(self, runner: Runner) -> Incumbent | None:
        if is_large_network(self._deck) and not self._keep_all and not self._best:
            self._explore(runner)
        while not runner.stopped and (candidate := self._candidates.take(*self._standing)):
            step = self._settle_merit if candidate.merit_in_doubt else self._widen
            remainder = step(candidate, runner)
            if remainder is candidate:
                self._candidates.set_aside(candidate)
            elif remainder:
                self._candidates.add(remainder)
        explored = self._best and is_large_network(self._deck)
        if self.could_keep_more and not (self._keep_all or explored):
            self._fall_back(runner)
        return self._best

    def _explore(self, runner: Runner) -> None:
        """Local search at the most promising cycles. It proves a plan only by meeting a ceiling."""
        deck, size = self._deck, len(self._deck.controllers)
        cycles = self._candidates
        if any(len(candidate.span.cycles) > 1 for candidate in cycles):
            whole = spans_of(replace(deck, cycle=replace(deck.cycle, step=1)))
            cycles = Candidates(deck, self._aims, whole, False, lambda: runner.stopped)
        for turn in range(_MOST_CYCLES_EXPLORED if size > _FEW_ENOUGH_TO_PROVE else 1):
            explored = [c for _ in range(turn + 1) if (c := cycles.take(*self._standing))]
            for candidate in explored:
                cycles.add(candidate)
            if len(explored) <= turn or (turn and runner.stopped):
                return
            if not turn and size > _QUICKLY_BUILT:  # so that there is a plan from the start
                self._explore_at(
                    explored[0], runner.unlimited(), loop_free_streets(deck, self._aims)
                )
            if not runner.stopped:
                self._explore_at(explored[-1], runner)

    def _explore_at(
        self, candidate: Candidate, runner: Runner, only: list[str] | None = None
    ) -> None:
        report = partial(self._report_during, candidate)
        runner = replace(runner, tick=report)
        if only != [] and (
            model := explore(self._deck, candidate, self._merits, runner, report, only)
        ):
            self._offer(model)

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

        def report(best: float | None, bound: float | None) -> None:
            width = candidate.width if bound is None else min(candidate.width, -bound)
            found = _NOTHING if best is None else (candidate.merit, -best)
            self._report_during(replace(candidate, width=width), found)

        report(None, None)
        # What rounding leaves to gain is under a step a band, and can take long to rule out.
        minor = candidate.rounded and self._best and not runner.patient
        nodes = _ROUNDING_EFFORT // len(self._deck.controllers) ** 2 + 1 if minor else None
        result = runner.search(model.program.model, nodes, report=report)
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
        result = runner.search(
            model.program.model, report=lambda *_: self._report_during(candidate)
        )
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
