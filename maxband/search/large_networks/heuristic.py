"""The heuristic for a large network: sketch many plans, improve the best, and round it."""

import random
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

from maxband.domain.problem.deck import Deck
from maxband.matgen.formulation import DISCRETE_FAMILIES, STEP_FAMILIES, Formulation, formulate
from maxband.matgen.rounding import round_all_offsets
from maxband.search.candidates import Candidate
from maxband.search.large_networks.finishing import finish_sketch, load_sketch
from maxband.search.large_networks.improvement import improve_plan
from maxband.search.large_networks.quick_fit import is_a_plan
from maxband.search.large_networks.size import with_time_to_build
from maxband.search.large_networks.sketcher import Sketcher
from maxband.search.large_networks.sketches import sketch_of_solution
from maxband.search.large_networks.workspace import Workspace, aim_for_best_score
from maxband.search.rounding import controllers_with_no_room_to_round
from maxband.search.runner import FEW_NODES, SolverRunner
from maxband.search.scores import NO_PLAN, Score, score_of
from maxband.search.state import SearchState

_SHARE_FOR_SKETCHES = 0.6  # of the time
_SHARE_BEFORE_ROUNDING = 0.7  # of what is then left
_MOST_FAILURES = 60  # sketches in a row that gain nothing
_MOST_WITH_NO_PLAN = 20  # sketches
_WORTH_FINISHING = 0.96  # of the best width that any sketch has fitted
_TURNS = (0, 1, 0, None, 0, 2, 0, None)  # by place. None is for the cycle that has had the fewest.
_TOO_MANY_TO_PROVE = 60  # controllers
_MOST_RESTARTS = 2  # at each cycle
_NEAR_THE_BOUND = 1.02
_MOST_TO_IMPROVE = 500  # controllers. With more, the time is better spent on sketches.


class _Finished(NamedTuple):
    """A sketch that the solver has finished. `values` are those of its formulation."""

    score: Score
    candidate: Candidate
    formulation: Formulation
    values: list[float]


def run_heuristic(
    state: SearchState, candidates: Sequence[Candidate], runner: SolverRunner
) -> None:
    """Look for a good plan at these single cycles, and offer it to the state.

    If that has a plan already, it is one that was hard to find, and it is only improved.
    """
    if state.incumbent:
        _widen_the_incumbent(state, candidates[0], runner)
        return
    generator = random.Random(0)
    _sketch_and_improve(state, candidates, generator, runner)
    if len(state.deck.controllers) < _TOO_MANY_TO_PROVE or not state.incumbent:
        return
    # A cycle with a high bound may need more luck than its share of the first sketches had.
    for candidate in list(candidates) * _MOST_RESTARTS:
        is_far = candidate.width_limit > _NEAR_THE_BOUND * state.to_beat.width
        if is_far and not with_time_to_build(state.deck, runner, 6).is_stopped:
            _sketch_and_improve(state, [candidate], generator, runner)


def _sketch_and_improve(
    state: SearchState,
    candidates: Sequence[Candidate],
    generator: random.Random,
    runner: SolverRunner,
) -> None:
    if best := _best_finished_sketch(state, candidates, generator, runner):
        best.formulation.program.values = best.values
        if _improve_and_round(state, best.candidate, best.formulation, runner):
            state.offer(best.formulation)


def _widen_the_incumbent(state: SearchState, candidate: Candidate, runner: SolverRunner) -> None:
    assert state.incumbent
    sketch = sketch_of_solution(state.deck, state.incumbent.solution())
    formulation = formulate(
        state.deck,
        candidate.interval,
        lines_may_break=True,
        two_way_limits=candidate.two_way_limits,
    )
    load_sketch(formulation, sketch)
    round_all_offsets(formulation)
    aim_for_best_score(formulation)
    if finish_sketch(formulation, sketch, runner):
        _improve(state, candidate, [formulation], candidate.best_possible, 1, runner)
        state.offer(formulation)


def _best_finished_sketch(
    state: SearchState,
    candidates: Sequence[Candidate],
    generator: random.Random,
    runner: SolverRunner,
) -> _Finished | None:
    """Sketch and finish plans until one meets the bound, or too many in a row gain nothing."""
    deck = state.deck
    for_finishing = with_time_to_build(deck, runner, 2.5 if deck.resolution else 1)
    for_sketches = for_finishing
    if len(deck.controllers) <= _MOST_TO_IMPROVE:
        for_sketches = for_finishing.share(1 / _SHARE_FOR_SKETCHES)
    sketchers: dict[int, Sketcher] = {}
    best: _Finished | None = None
    last_gain = 0
    patience = min(_MOST_FAILURES, len(candidates) + len(deck.controllers) // 2)
    for number in count():
        to_beat = max(best.score if best else NO_PLAN, state.to_beat)
        hopeful = [
            rank for rank, each in enumerate(candidates) if each.best_possible.beats(to_beat)
        ]
        has_a_plan = to_beat != NO_PLAN
        if not hopeful or number - last_gain >= (patience if has_a_plan else _MOST_WITH_NO_PLAN):
            break
        if number and (for_sketches if has_a_plan else runner).is_stopped:
            break
        rank = _next_cycle(hopeful, sketchers, number)
        candidate = candidates[rank]
        if rank not in sketchers:
            sketchers[rank] = Sketcher(deck, candidate.interval)
        sketch, fitted, width = sketchers[rank].next_sketch(generator)
        if is_a_plan(deck, fitted):
            state.offer_solution(fitted)
        widest = max(each.best_width for each in sketchers.values())
        has_a_plan = has_a_plan or state.incumbent is not None
        if has_a_plan and (for_finishing.is_stopped or width < _WORTH_FINISHING * widest):
            continue
        if best and best.candidate is candidate:
            formulation = best.formulation
        else:
            formulation = _new_formulation(deck, candidate)
        # With no plan at all, it is better to be late than to give bands up.
        if finish_sketch(formulation, sketch, runner if has_a_plan else runner.unlimited()):
            score = score_of(formulation, state.keep_scores)
            if not best or score.beats(best.score):
                best = _Finished(score, candidate, formulation, formulation.program.values)
                last_gain = number
        state.report_progress(candidate, best.score if best else NO_PLAN)
    return best


def _next_cycle(hopeful: Sequence[int], sketchers: Mapping[int, Sketcher], turn: int) -> int:
    """Pick a candidate by its rank. Each is tried once, and then the best have most turns."""
    if untried := [rank for rank in hopeful if rank not in sketchers]:
        return untried[0]
    place = _TURNS[turn % len(_TURNS)]
    if place is None:
        return min(hopeful, key=lambda rank: sketchers[rank].count)
    leaders = sorted(hopeful, key=lambda rank: -sketchers[rank].best_width)
    return leaders[min(place, len(leaders) - 1)]


def _improve_and_round(
    state: SearchState, candidate: Candidate, formulation: Formulation, runner: SolverRunner
) -> bool:
    """Improve the plan that a formulation holds, and round it. Return whether it still is one."""
    deck, goal = state.deck, candidate.best_possible
    may_improve = len(deck.controllers) <= _MOST_TO_IMPROVE
    may_gain = may_improve and goal.beats(score_of(formulation, state.keep_scores))
    if may_gain and not with_time_to_build(deck, runner, 4 if deck.resolution else 3).is_stopped:
        early_runner = runner
        if deck.resolution:
            early_runner = with_time_to_build(deck, runner).share(1 / _SHARE_BEFORE_ROUNDING)
        # The larger the network, the less the full MILP could do with this time.
        patience = 1 + len(deck.controllers) // 32
        formulations = [formulation, _new_formulation(deck, candidate)]
        _improve(state, candidate, formulations, goal, patience, early_runner)
    if not deck.resolution:
        return True

    unrounded_score = score_of(formulation, state.keep_scores)
    if not _round_to_nearest(formulation, runner):
        return False
    if may_improve and not with_time_to_build(deck, runner, 2).is_stopped:
        _improve(state, candidate, [formulation], unrounded_score, 0.5, runner)
    return True


def _improve(
    state: SearchState,
    candidate: Candidate,
    formulations: Sequence[Formulation],
    goal: Score,
    patience: float,
    runner: SolverRunner,
) -> None:
    """Improve the first formulation's plan. `patience` is the failures in a row for each artery."""
    workspaces = list(map(Workspace, formulations))
    upper_bounds = {bound.group.name: bound.weighted_width for bound in candidate.upper_bounds}
    most_failures = int(patience * len(state.deck.arteries))
    report = partial(state.report_progress, candidate)
    improve_plan(workspaces, upper_bounds, goal, most_failures, runner, report)
    workspaces[0].subproblems.free_all()


def _new_formulation(deck: Deck, candidate: Candidate) -> Formulation:
    formulation = formulate(
        deck, candidate.interval, lines_may_break=True, two_way_limits=candidate.two_way_limits
    )
    if deck.resolution:
        # Rounding moves each edge of a band by up to half a step, so each half needs that width.
        seconds = deck.resolution * ((1 + formulation.specification.asymmetry) / 2)
        for name, band in formulation.bands.items():
            least_width = formulation.timing_variables.in_cycles(seconds)
            if deck.widest_bands.get(name, seconds) >= seconds:
                formulation.program.require("room_to_round", band.width >= least_width * band.kept)
            if deck.may_give_up(name):  # one that is given up needs room to follow its signals
                least_margin = (1 - band.kept) * formulation.timing_variables.in_cycles(seconds)
                margins = (margin for each in band.at_signals for margin in each.margins)
                formulation.program.require("room_to_round", *(m >= least_margin for m in margins))
    aim_for_best_score(formulation)
    return formulation


def _round_to_nearest(formulation: Formulation, runner: SolverRunner) -> bool:
    """Move each offset to a whole step, and fit the bands again. Return whether they fit."""
    program = formulation.program
    program.drop("room_to_round")
    without_room = controllers_with_no_room_to_round(formulation, runner)
    round_all_offsets(formulation, anchor=min(without_room, default=None))
    aim_for_best_score(formulation)
    # A band that was given up may have to slip by a cycle to follow its signals.
    all_but_loops = [family for family in DISCRETE_FAMILIES if family != "cycles_round_loop"]
    for families in (DISCRETE_FAMILIES, all_but_loops):
        with program.fixing(*families, *STEP_FAMILIES):
            if runner.solve_even_if_stopped(program.model, FEW_NODES).solved:
                return True
    return False
