"""The common cycles among which retiming chooses."""

from maxband.common.errors import input_error
from maxband.common.wording import first_few
from maxband.retiming.planning.problem import RetimingProblem

_MOST_ADDED_FOR_WHOLE_SECONDS = 8
_MOST_NAMED = 4


def allowed_cycles(problem: RetimingProblem) -> tuple[list[float], list[str]]:
    """Return the whole cycles of the deck's range, and any warning. At least one has a plan.

    If the range has no whole second, the first longer one that suits every controller is taken.
    """
    shortest, longest = problem.deck.cycle.shortest, problem.deck.cycle.longest
    cycles = problem.whole_cycles(shortest, longest)
    if problem.held:
        cycles = [cycle for cycle in cycles if not _cannot_run(problem, cycle, only_held=True)]
    if any(map(problem.faults_at, reversed(cycles))):
        return cycles, []
    if held := _cannot_run(problem, longest, only_held=True):
        cause = f"The cycle must stay as it is to hold {first_few(held, _MOST_NAMED)}."
        raise input_error("--hold", cause, "Leave out --cycle, or hold no signal.")
    longer = problem.whole_cycles(longest, longest + _MOST_ADDED_FOR_WHOLE_SECONDS)
    runnable = [cycle for cycle in longer if problem.faults_at(cycle)]
    if not runnable:
        names = first_few(_cannot_run(problem, round(longest), only_held=False), _MOST_NAMED)
        cause = f"No cycle of whole seconds near {longest:g} s has room for the phases of {names}."
        raise input_error(problem.deck.source, cause, "Allow a longer --cycle.")
    cycle = min(runnable, key=lambda cycle: problem.faults_at(cycle) or ())
    return [cycle], [f"The cycle is {cycle:g} s and not {longest:g} s, to be in whole seconds."]


def _cannot_run(problem: RetimingProblem, cycle: float, only_held: bool) -> list[str]:
    return [
        name
        for name, common_cycle in problem.common_cycles(cycle).items()
        if (name in problem.held or not only_held)
        and not problem.briefs[name].start_at(common_cycle)
    ]
