"""The search for the plan that keeps the most bands and, among those, is the widest."""

from dataclasses import replace
from functools import partial

from maxband.domain.cycles import spans_of
from maxband.matgen.formulation import formulate
from maxband.search.candidates import Candidate, Candidates
from maxband.search.exact import settle_merit, widen
from maxband.search.fallback import loop_free_bands, loop_free_streets
from maxband.search.local.explore import explore, is_large_network
from maxband.search.runner import Runner
from maxband.search.standings import Incumbent, Standings

_FEW_ENOUGH_TO_PROVE = 36  # controllers; past that, other cycles are explored before any proof
_MOST_CYCLES_EXPLORED = 4
_QUICKLY_BUILT = 50  # controllers


def find_widest(standings: Standings, runner: Runner) -> Incumbent | None:
    if is_large_network(standings.deck) and not standings.keep_all:
        _explore_cycles(standings, runner)
    explored = standings.best
    while not runner.stopped and (candidate := standings.candidates.take(*standings.to_beat)):
        step = settle_merit if candidate.merit_in_doubt else widen
        remainder = step(standings, candidate, runner)
        if remainder is candidate:
            standings.candidates.set_aside(candidate)
        elif remainder:
            standings.candidates.add(remainder)
    if standings.could_keep_more and not (standings.keep_all or explored):
        _fall_back(standings, runner)
    return standings.best


def _explore_cycles(standings: Standings, runner: Runner) -> None:
    """Local search at the most promising cycles. It proves a plan only by meeting a ceiling."""
    deck, cycles = standings.deck, standings.candidates
    size = len(deck.controllers)
    if any(len(candidate.span.cycles) > 1 for candidate in cycles):
        whole_seconds = spans_of(replace(deck, cycle=replace(deck.cycle, step=1)))
        cycles = Candidates(deck, standings.aims, whole_seconds, False, lambda: runner.stopped)
    for turn in range(_MOST_CYCLES_EXPLORED if size > _FEW_ENOUGH_TO_PROVE else 1):
        leaders = [c for _ in range(turn + 1) if (c := cycles.take(*standings.to_beat))]
        for candidate in leaders:
            cycles.add(candidate)
        if len(leaders) <= turn:
            return
        # A network that takes long to build first gets a plan that does not.
        if not turn and size > _QUICKLY_BUILT and (only := loop_free_streets(deck, standings.aims)):
            _explore_at(standings, leaders[0], runner.unlimited(), only)
        if runner.stopped:
            return
        _explore_at(standings, leaders[-1], runner)


def _explore_at(
    standings: Standings, candidate: Candidate, runner: Runner, only: list[str] | None = None
) -> None:
    report = partial(standings.report_during, candidate)
    runner = replace(runner, tick=report)
    if model := explore(standings.deck, candidate, standings.merits, runner, report, only):
        standings.offer(model)


def _fall_back(standings: Standings, runner: Runner) -> None:
    """Bands that close no loop cannot conflict, so this plan takes no search."""
    span = max(standings.candidates, key=lambda candidate: (candidate.merit, candidate.width)).span
    model = formulate(standings.deck, span, loop_free_bands(standings.deck, standings.aims))
    model.round_offsets()
    model.program.minimise(-model.weighted_width)
    if runner.finish(model.program.model).solved:
        standings.offer(model)
