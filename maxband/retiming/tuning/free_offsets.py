"""Sets the offsets that no kept band holds, in a plan that gives some bands up."""

from dataclasses import replace

from maxband.domain.problem.delay_objective import STOP_PENALTY
from maxband.measure.plans.solved import plan_of
from maxband.retiming.engine.workers import workers_for
from maxband.retiming.tuning.progression_lines import (
    least_widths,
    progression_lines,
    with_least_widths,
)
from maxband.retiming.tuning.tuner import tuned_results
from maxband.retiming.tuning.tuning_run import TuningRun
from maxband.search.planner import OnProgress, SearchResult, why_cut_short
from maxband.search.runner import SolverRunner, stopping_on_ctrl_c


def with_free_offsets_set(
    search: SearchResult, runner: SolverRunner, on_progress: OnProgress | None = None
) -> SearchResult:
    """Move offsets and sequences for the least delay, as far as the bands that are kept allow."""
    lines = [
        line
        for line in progression_lines(search.solved, plan_of(search.deck, search.solved))
        if line.is_designed
    ]
    kept = with_least_widths(lines, least_widths(search.deck, lines, 1.0))
    assert kept is not None, "every band is as wide as itself"
    results = search.part_results
    if not runner.is_stopped:
        with stopping_on_ctrl_c(runner.interrupt), workers_for(runner, on_progress) as workers:
            run = TuningRun(search, kept, kept, STOP_PENALTY, workers)
            run.climb_from_known_timings()
        results = tuned_results(search, run)
    if runner.is_stopped:
        warning = (
            f"The search for the offsets that no band holds {why_cut_short(runner)}, so less delay "
            "may be possible."
        )
        results = [*results[:-1], replace(results[-1], warnings=(*results[-1].warnings, warning))]
    return replace(search, part_results=results)
