"""The search for the widest plan of one connected part."""

from dataclasses import replace

from maxband.domain.problem.cycles import cycle_intervals
from maxband.matgen.formulation import formulate
from maxband.matgen.rounding import round_all_offsets
from maxband.search.candidates import Candidate, CandidateQueue
from maxband.search.exact import maximise_kept_score, maximise_width
from maxband.search.large_networks.size import is_large_network, with_time_to_build
from maxband.search.loop_free import loop_free_bands
from maxband.search.runner import SolverRunner
from maxband.search.state import SearchState, has_required_widths

_MOST_CYCLES_SKETCHED = 16
_BUILDS_WORTH_A_FULL_SEARCH = 6  # with less time than these take, it would only overrun
_SHARE_TO_RANK_CYCLES = 0.15  # of the time
_SHARE_FOR_A_FIRST_PLAN = 0.5  # of the time. The rest is left for a plan that gives bands up.
_NODES_FOR_A_FIRST_PLAN = 300


def find_widest(state: SearchState, runner: SolverRunner) -> None:
    """Search until the incumbent is proved to be the best, or until the runner stops."""
    deck = state.deck
    if is_large_network(deck) and not deck.model.fallback and not has_required_widths(deck):
        from maxband.search.large_networks.heuristic import run_heuristic

        if candidates := _best_single_cycles(state, runner):
            run_heuristic(state, candidates, runner)
        if not state.incumbent and not deck.may_give_up_bands:
            # Where the heuristic finds no way to keep every band, the MILP seldom does.
            state.node_limit = None if runner.deadline is None else _NODES_FOR_A_FIRST_PLAN
            _search_candidates(state, runner.share(1 / _SHARE_FOR_A_FIRST_PLAN))
            if not state.incumbent:
                return
            state.node_limit = None
    _search_candidates(state, runner)
    if (
        not state.incumbent
        and deck.may_give_up_bands
        and not has_required_widths(deck)
        and not deck.least_bands
    ):
        _offer_loop_free_plan(state, runner)


def _search_candidates(state: SearchState, runner: SolverRunner) -> None:
    to_start = with_time_to_build(state.deck, runner, _BUILDS_WORTH_A_FULL_SEARCH)
    runner = with_time_to_build(state.deck, runner, 2)  # its first steps cannot be stopped
    while not to_start.is_stopped:
        candidate = state.candidates.take_best(state.to_beat)
        if candidate is None:
            return
        if candidate.kept_limit_is_loose:
            remainder = maximise_kept_score(state, candidate, runner)
        else:
            remainder = maximise_width(state, candidate, runner)
        if remainder is candidate:
            state.candidates.set_aside(candidate)
            if state.node_limit:
                return
        elif remainder:
            state.candidates.add(remainder)


def _best_single_cycles(state: SearchState, runner: SolverRunner) -> list[Candidate]:
    """Look at the most promising cycles. They all stay in the queue."""
    queue = _single_cycles(state, runner)
    for_bounds = runner.share(1 / _SHARE_TO_RANK_CYCLES)
    leaders: list[Candidate] = []
    while len(leaders) < _MOST_CYCLES_SKETCHED and not (leaders and for_bounds.is_stopped):
        if not (leader := queue.take_best(state.to_beat)):
            break
        leaders.append(leader)
    for candidate in leaders:
        queue.add(candidate)
    return leaders


def _single_cycles(state: SearchState, runner: SolverRunner) -> CandidateQueue:
    """Return the candidates or, if they are ranges of cycles, their whole seconds."""
    if all(len(candidate.interval.cycles) == 1 for candidate in state.candidates):
        return state.candidates
    deck = state.deck
    whole_seconds = cycle_intervals(replace(deck, cycle=replace(deck.cycle, step=1)))
    return CandidateQueue(deck, whole_seconds, is_out_of_time=lambda: runner.is_stopped)


def _offer_loop_free_plan(state: SearchState, runner: SolverRunner) -> None:
    """Make sure that there is a plan, even when there was no time to search."""
    most_promising = max(state.candidates, key=lambda each: each.best_possible, default=None)
    if most_promising is None:
        return
    formulation = formulate(state.deck, most_promising.interval, loop_free_bands(state.deck))
    round_all_offsets(formulation)
    formulation.program.maximise(formulation.weighted_width)
    if runner.solve_even_if_stopped(formulation.program.model).solved:
        state.offer(formulation)
