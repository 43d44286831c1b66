"""Searches one cycle interval with the full MILP, which can prove that a plan is the best.

Each step returns what is left to search of its candidate. That is None if nothing is left, and
the very same object if the step was cut short.
"""

from dataclasses import replace

from pyomo.core import value

from maxband.matgen.formulation import Formulation, formulate
from maxband.matgen.rounding import round_all_offsets, round_some_offsets
from maxband.search.candidates import Candidate
from maxband.search.rounding import controllers_with_no_room_to_round, round_solution
from maxband.search.runner import SolverRunner
from maxband.search.scores import NO_PLAN, SAME_WIDTH, Score
from maxband.search.state import SearchState

_ROUNDING_EFFORT = 10_000_000  # nodes, times the square of the number of controllers


def maximise_width(
    state: SearchState, candidate: Candidate, runner: SolverRunner
) -> Candidate | None:
    """Find the widest plan that reaches the candidate's kept limit."""
    formulation = _formulate(state, candidate)
    program = formulation.program
    if state.deck.resolution:
        round_some_offsets(formulation, candidate.rounded)
    kept_score = formulation.kept_score(state.keep_scores)
    program.require("keeps_enough", kept_score >= candidate.kept_limit - 0.5)
    has_cutoff = state.to_beat.kept == candidate.kept_limit
    if has_cutoff:
        cutoff = state.to_beat.width + SAME_WIDTH
        program.require("beats_the_incumbent", formulation.weighted_width >= cutoff)
    program.maximise(formulation.weighted_width)

    def report(solver_objective: float | None, solver_bound: float | None) -> None:
        best = NO_PLAN
        if solver_objective is not None:
            best = Score(candidate.kept_limit, -solver_objective)
        limit = _lowered_limit(candidate, solver_bound)
        state.report_progress(replace(candidate, width_limit=limit), best)

    report(None, None)
    node_limit = state.node_limit
    if candidate.rounded and has_cutoff and not runner.has_user_time_limit:
        # Better rounding can gain less than a step for each band, and can take long to rule out.
        node_limit = _ROUNDING_EFFORT // len(state.deck.controllers) ** 2 + 1
    result = runner.search(program.model, node_limit, report=report)

    if result.status == "infeasible":
        if has_cutoff or not candidate.kept_limit:
            return None
        return candidate.keeping_at_most(candidate.kept_limit - 1)
    candidate.width_limit = _lowered_limit(candidate, result.bound)
    if not result.solved:
        return candidate
    to_round = _offer_rounded(state, formulation, candidate.rounded, runner)
    if result.status != "optimal":
        return candidate
    return replace(candidate, rounded=to_round) if to_round else None


def maximise_kept_score(
    state: SearchState, candidate: Candidate, runner: SolverRunner
) -> Candidate | None:
    """Find how few breaks a plan in the candidate's interval can have."""
    formulation = _formulate(state, candidate)
    program = formulation.program
    round_all_offsets(formulation)
    kept_score = formulation.kept_score(state.keep_scores)
    least, most = state.to_beat.kept, candidate.kept_limit
    program.require("keeps_enough", kept_score >= least - 0.5, kept_score <= most + 0.5)
    program.maximise(kept_score)
    result = runner.search(
        program.model, state.node_limit, report=lambda *_: state.report_progress(candidate)
    )
    if result.solved:
        state.offer(formulation)
    if result.status == "optimal":
        return replace(candidate, kept_limit=round(value(kept_score)), kept_limit_is_loose=False)
    return None if result.status == "infeasible" else candidate


def _formulate(state: SearchState, candidate: Candidate) -> Formulation:
    return formulate(
        state.deck,
        candidate.interval,
        lines_may_break=candidate.lines_may_break,
        two_way_limits=candidate.two_way_limits,
    )


def _lowered_limit(candidate: Candidate, solver_bound: float | None) -> float:
    """Combine the candidate's width limit with the solver's bound, which is on minus the width."""
    if solver_bound is None:
        return candidate.width_limit
    return min(candidate.width_limit, -solver_bound)


def _offer_rounded(
    state: SearchState, formulation: Formulation, rounded: frozenset[str], runner: SolverRunner
) -> frozenset[str] | None:
    """Round the other offsets of a solution, and offer it.

    If that may have cost width, return the controllers that the next MILP must round.
    """
    all_controllers = frozenset(state.deck.controllers)
    if not state.deck.resolution or rounded == all_controllers:
        state.offer(formulation)
        return None
    without_room = controllers_with_no_room_to_round(formulation, runner)
    anchor = min(rounded or without_room, default=None)
    if round_solution(formulation, anchor, runner):
        state.offer(formulation)
    return all_controllers if without_room <= rounded else rounded | without_room
