"""The best plan so far for one connected part, and how much better a plan could be."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pyomo.core import value

from maxband.domain.aims import aims_of
from maxband.domain.cycles import Span, spans_of
from maxband.domain.deck import Deck
from maxband.matgen.formulation import Formulation
from maxband.search.candidates import Candidate, Candidates, Standing, band_merits

NOTHING: Standing = (-1, 0.0)

Report = Callable[[float | None, float], None]
"""Hears the best weighted width so far, if there is one, and the bound."""


@dataclass(frozen=True)
class Incumbent:
    """A model whose variables hold a plan."""

    model: Formulation
    merit: int
    width: float


class Standings:
    """A deck that asks for cleared queues or stated widths must `keep_all`, so may get no plan."""

    def __init__(
        self,
        deck: Deck,
        report: Report,
        spans: Iterable[Span] | None = None,
        hurried: Callable[[], bool] = lambda: False,
    ) -> None:
        self.deck, self.aims, self._report = deck, aims_of(deck), report
        self.merits = band_merits(self.aims)
        self.keep_all = deck.model == "bandtop" or any(a.required_widths for a in deck.arteries)
        spans = spans_of(deck) if spans is None else spans
        self.candidates = Candidates(deck, self.aims, spans, self.keep_all, hurried)
        self.best: Incumbent | None = None

    @property
    def to_beat(self) -> Standing:
        return (self.best.merit, self.best.width) if self.best else NOTHING

    @property
    def bound(self) -> float:
        """No plan of at least the best one's merit is wider."""
        return _bound(self.to_beat, self.candidates)

    @property
    def proved(self) -> bool:
        return not any(candidate.could_beat(*self.to_beat) for candidate in self.candidates)

    @property
    def could_keep_more(self) -> bool:
        return any(candidate.merit > self.to_beat[0] for candidate in self.candidates)

    @property
    def least_lost(self) -> int | None:
        """No plan gives up fewer bands and joints. None if there is no plan."""
        merit = max([self.to_beat[0], *(candidate.merit for candidate in self.candidates)])
        return None if merit < 0 else len(self.merits) - merit // min(self.merits.values())

    def sharpen(self) -> None:
        """Bring `bound` as close as it comes without a solver."""
        if candidate := self.candidates.take(*self.to_beat):
            self.candidates.add(candidate)

    def offer(self, model: Formulation) -> None:
        merit, width = round(value(model.merit(self.merits))), value(model.weighted_width)
        if (merit, width) > self.to_beat:
            self.best = Incumbent(model, merit, width)

    def report_during(self, candidate: Candidate, found: Standing = NOTHING) -> None:
        """While this candidate is being searched, and is perhaps out of the queue."""
        best = max(found, self.to_beat)
        bound = _bound(best, [candidate, *self.candidates])
        self._report(None if best == NOTHING else best[1], bound)


def _bound(standing: Standing, candidates: Iterable[Candidate]) -> float:
    """Before there is any plan, it holds for those that keep all that may be kept."""
    merit, width = standing
    rivals = [candidate for candidate in candidates if candidate.could_beat(merit, width)]
    if standing == NOTHING:
        merit = max((rival.merit for rival in rivals), default=0)
    equals = [rival.width for rival in rivals if rival.merit == merit]
    betters = [rival.width_at_any_merit for rival in rivals if rival.merit > merit]
    return max([width, *equals, *betters])
