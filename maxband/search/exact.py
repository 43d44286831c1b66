"""Searching one span of cycles with the full model, which can prove things.

Each step returns what is left to search of its candidate: that very one if it was cut short.
"""

from dataclasses import replace

from pyomo.core import value

from maxband.matgen.formulation import Formulation, formulate
from maxband.search.candidates import SAME_WIDTH, Candidate
from maxband.search.rounding import cramped_controllers, round_in_place
from maxband.search.runner import Runner
from maxband.search.standings import NOTHING, Standings

_ROUNDING_EFFORT = 10_000_000  # nodes, times the square of the number of controllers


def widen(standings: Standings, candidate: Candidate, runner: Runner) -> Candidate | None:
    """Find the widest plan of the candidate's merit."""
    deck, (merit, width) = standings.deck, standings.to_beat
    model = _formulate(standings, candidate)
    if deck.resolution:
        model.round_some_offsets(candidate.rounded)
    model.program.require("keeps_enough", model.merit(standings.merits) >= candidate.merit - 0.5)
    if has_cutoff := merit == candidate.merit:
        model.program.require("beats_the_best", model.weighted_width >= width + SAME_WIDTH)
    model.program.minimise(-model.weighted_width)

    def report(best: float | None, bound: float | None) -> None:
        limit = candidate.width if bound is None else min(candidate.width, -bound)
        found = NOTHING if best is None else (candidate.merit, -best)
        standings.report_during(replace(candidate, width=limit), found)

    report(None, None)
    # What rounding leaves to gain is under a step a band, and can take long to rule out.
    is_minor = candidate.rounded and has_cutoff and not runner.patient
    nodes = _ROUNDING_EFFORT // len(deck.controllers) ** 2 + 1 if is_minor else None
    result = runner.search(model.program.model, nodes, report=report)

    if result.status == "infeasible":
        is_done = has_cutoff or standings.keep_all
        return None if is_done else candidate.doubted(standings.merits, candidate.merit - 1)
    if result.bound is not None:
        candidate.width = min(candidate.width, -result.bound)
    rounded = _offer(standings, model, candidate.rounded, runner) if result.solved else None
    if result.status != "optimal":
        return candidate
    return replace(candidate, rounded=rounded) if rounded else None


def settle_merit(standings: Standings, candidate: Candidate, runner: Runner) -> Candidate | None:
    """Find the most that a plan in this span can keep."""
    model = _formulate(standings, candidate)
    model.round_offsets()
    merit = model.merit(standings.merits)
    least, most = standings.to_beat[0], candidate.merit
    model.program.require("keeps_enough", merit >= least - 0.5, merit <= most + 0.5)
    model.program.minimise(-merit)
    result = runner.search(
        model.program.model, report=lambda *_: standings.report_during(candidate)
    )
    if result.solved:
        standings.offer(model)
    if result.status == "optimal":
        return replace(candidate, merit=round(value(merit)), merit_in_doubt=False)
    return None if result.status == "infeasible" else candidate


def _formulate(standings: Standings, candidate: Candidate) -> Formulation:
    sums = candidate.two_way_sums
    return formulate(standings.deck, candidate.span, None, candidate.optional, sums)


def _offer(
    standings: Standings, model: Formulation, rounded: frozenset[str], runner: Runner
) -> frozenset[str] | None:
    """Offer the plan, rounded. If that may have cost width, returns the offsets to round next."""
    everything = frozenset(standings.deck.controllers)
    if not standings.deck.resolution or rounded == everything:
        standings.offer(model)
        return None
    cramped = cramped_controllers(model, runner)
    if round_in_place(model, min(rounded or cramped, default=None), runner):
        standings.offer(model)
    return everything if cramped <= rounded else rounded | cramped
