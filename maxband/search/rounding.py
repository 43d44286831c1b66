"""Turns a solution with unrounded offsets into one that a controller can take.

Most signals have spare green on both sides of their bands, so rounding them costs nothing. If the
full MILP rounded those too, the solver would try their many equal choices one by one.
"""

from maxband.matgen.formulation import DISCRETE_FAMILIES, STEP_FAMILIES, Formulation
from maxband.matgen.rounding import round_all_offsets
from maxband.matgen.secondary_objectives import room_for_rounding
from maxband.search.runner import FEW_NODES, SolverRunner


def controllers_with_no_room_to_round(
    formulation: Formulation, runner: SolverRunner
) -> frozenset[str]:
    """Centre the bands, and name the controllers that still lack half a step of spare green."""
    program = formulation.program
    room = room_for_rounding(formulation)
    program.maximise(sum(room.values()))
    with program.fixing(*DISCRETE_FAMILIES, *STEP_FAMILIES, "width"):
        if room and not runner.solve_even_if_stopped(program.model, FEW_NODES).solved:
            return frozenset(room)
    return frozenset(name for name, margin in room.items() if margin.value < margin.ub - 1e-7)


def round_solution(formulation: Formulation, anchor: str | None, runner: SolverRunner) -> bool:
    """Round every offset and widen the bands again. Return whether that gave a solution.

    The solver starts from the nearest round offsets that do not move the controller `anchor`.
    """
    program = formulation.program
    round_all_offsets(formulation, anchor)
    program.maximise(formulation.weighted_width)
    with program.fixing(*DISCRETE_FAMILIES):
        return runner.solve_even_if_stopped(program.model, FEW_NODES, warm_start=True).solved
