"""Sketches plans at the most promising cycles, and has the solver finish the good ones."""

import math
import random
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from pyomo.core import value

from maxband.matgen.formulation import Formulation
from maxband.search.candidates import Candidate
from maxband.search.large_networks.finishing import finish_sketch
from maxband.search.large_networks.late_rounding import formulate_for_rounding
from maxband.search.large_networks.quick_fit import is_a_plan
from maxband.search.large_networks.size import MOST_TO_IMPROVE, with_time_to_build
from maxband.search.large_networks.sketcher import Sketcher
from maxband.search.runner import SolverRunner
from maxband.search.scores import NO_PLAN, Score, score_of
from maxband.search.state import SearchState

_SHARE_FOR_SKETCHES = 0.6  # of the time
_MOST_FAILURES = 60  # sketches in a row that gain nothing
_MOST_WITH_NO_PLAN = 80  # sketches
# A sketch is finished unless its fit is narrower than the best fit by more than this share. The fit
# is a rough guide, so it is trusted only where finishing takes seconds.
_LEEWAY, _LEEWAY_IF_HUGE = 0.3, 0.04
_TURNS = (0, 1, 0, None, 0, 2, 0, None)  # by place. None is for the cycle that has had the fewest.


class Finished(NamedTuple):
    """A sketch that the solver has finished. `values` are those of its formulation."""

    score: Score
    candidate: Candidate
    formulation: Formulation
    values: list[float]


def best_finished_sketch(
    state: SearchState,
    candidates: Sequence[Candidate],
    generator: random.Random,
    runner: SolverRunner,
) -> Finished | None:
    """Sketch and finish plans until one meets the bound, or too many in a row gain nothing."""
    deck = state.deck
    for_finishing = with_time_to_build(deck, runner, 2.5 if deck.resolution else 1)
    for_sketches, leeway = for_finishing, _LEEWAY_IF_HUGE
    if len(deck.controllers) <= MOST_TO_IMPROVE:
        for_sketches, leeway = for_finishing.share(1 / _SHARE_FOR_SKETCHES), _LEEWAY
    widest = -math.inf
    sketchers: dict[int, Sketcher] = {}
    best: Finished | None = None
    last_gain = failures = successes = 0
    patience = min(_MOST_FAILURES, len(candidates) + len(deck.controllers) // 2)
    for number in count():
        to_beat = max(best.score if best else NO_PLAN, state.to_beat)
        hopeful = [
            rank for rank, each in enumerate(candidates) if each.best_possible.beats(to_beat)
        ]
        has_a_plan = to_beat != NO_PLAN
        if not hopeful or number - last_gain >= (patience if has_a_plan else _MOST_WITH_NO_PLAN):
            break
        if number and for_sketches.is_stopped:
            break
        rank = _next_cycle(hopeful, sketchers, number)
        candidate = candidates[rank]
        if rank not in sketchers:
            sketchers[rank] = Sketcher(deck, candidate.interval)
        sketch, fitted, width = sketchers[rank].next_sketch(generator, failures > successes)
        if is_a_plan(deck, fitted):
            state.offer_solution(fitted)
        widest = max(widest, width)
        has_a_plan = has_a_plan or state.incumbent is not None
        if has_a_plan and (for_finishing.is_stopped or width < widest - leeway * abs(widest)):
            continue
        if best and best.candidate is candidate:
            formulation = best.formulation
        else:
            formulation = formulate_for_rounding(deck, candidate)
        # With no plan at all, it is better to be late than to give bands up.
        if finish_sketch(formulation, sketch, runner if has_a_plan else runner.unlimited()):
            successes += 1
            score = score_of(formulation, state.keep_scores)
            widths = {name: value(band.width) for name, band in formulation.bands.items()}
            sketchers[rank].learn(score.width, widths)
            if not best or score.beats(best.score):
                best = Finished(score, candidate, formulation, formulation.program.values)
                last_gain = number
        else:
            failures += 1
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
