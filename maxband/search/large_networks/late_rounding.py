"""Searches with unrounded offsets and a little room to spare, and rounds them at the end."""

from maxband.domain.problem.deck import Deck
from maxband.matgen.formulation import DISCRETE_FAMILIES, STEP_FAMILIES, Formulation, formulate
from maxband.matgen.rounding import round_all_offsets
from maxband.search.candidates import Candidate
from maxband.search.large_networks.workspace import aim_for_best_score
from maxband.search.rounding import controllers_with_no_room_to_round
from maxband.search.runner import FEW_NODES, SolverRunner


def formulate_for_rounding(deck: Deck, candidate: Candidate) -> Formulation:
    """Build a MILP whose plans are still plans once their offsets are rounded."""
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


def round_to_nearest(formulation: Formulation, runner: SolverRunner) -> bool:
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
