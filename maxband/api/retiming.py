"""`retime`: choose cycle, splits, sequences and offsets for the least delay and stops."""

import math
from collections.abc import Callable, Sequence

from maxband.api.solver_choice import check_time_limit, chosen_solver
from maxband.common.progress import ignore_progress
from maxband.domain.problem.deck import Deck
from maxband.domain.problem.delay_objective import STOP_PENALTY, WITHIN, RetimingObjective
from maxband.domain.results.plan import Plan, Progress
from maxband.domain.results.simulation import MINUTES, SEEDS, Study
from maxband.mpcode import Solver


def retime(
    deck: Deck,
    *,
    keep_splits: bool = False,
    hold: str | Sequence[str] = (),
    within: float = WITHIN,
    stop_penalty: float = STOP_PENALTY,
    simulate: bool = False,
    seeds: int = SEEDS,
    minutes: float = MINUTES,
    solver: str | Solver = "highs",
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_runs: Callable[[int, int], None] | None = None,
) -> Plan:
    """Find the plan to put in the street, or the best before Ctrl-C or `time_limit`.

    Of the plans `within` this share of the least cost, it takes the best progression. A stop costs
    `stop_penalty` seconds of delay. The signals named in `hold` keep their timing; "shared" names
    those on crossing streets, and "locked" those with Lock Timings. With `simulate`, SUMO then
    chooses among the best few, and `on_runs` gets the number of its runs that are done, and of all.
    """
    from maxband.domain.problem.cycle_groups import with_groups_coordinated
    from maxband.measure.delay.notes import require_traffic
    from maxband.retiming.planning.planner import Request, retimed_plans
    from maxband.search.planner import runner_for

    check_time_limit(time_limit)
    held = [hold] if isinstance(hold, str) else hold
    objective = RetimingObjective(stop_penalty, within)
    request = Request(objective, keep_splits, held, wants_contenders=simulate)
    study = Study(seeds, minutes)
    require_traffic(deck, "retime for")
    sumo = None
    if simulate:
        from maxband.simulation.sumo import Sumo

        sumo = Sumo()  # if it is not installed, say so before the long work
    with chosen_solver(solver) as chosen:
        runner = runner_for(deck, chosen, math.inf if time_limit is None else time_limit)
        plans = retimed_plans(deck, request, runner, on_progress)
    if not sumo or runner.interrupt.is_set():
        return next(iter(plans.values()))
    from maxband.retiming.planning.simulated_choice import chosen_in_sumo

    return chosen_in_sumo(
        sumo, with_groups_coordinated(deck), plans, study, on_runs or ignore_progress
    )
