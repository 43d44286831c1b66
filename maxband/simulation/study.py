"""Runs several plans on the same seeds, as many runs at once as there are cores."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from itertools import chain

from maxband.common.errors import input_error
from maxband.common.resources import usable_cores
from maxband.domain.problem.cycle_groups import as_timed_by
from maxband.domain.problem.deck import Deck
from maxband.domain.results.plan import Plan
from maxband.domain.results.simulation import Simulation, Study
from maxband.measure.delay.notes import name_unserved_movements
from maxband.simulation.measurements import Run
from maxband.simulation.results import simulation_of
from maxband.simulation.runs import run_seed
from maxband.simulation.scenario import Scenario, scenario_of
from maxband.simulation.streets import Streets
from maxband.simulation.sumo import Sumo


def simulate_plans(
    sumo: Sumo,
    deck: Deck,
    plans: Mapping[str, Plan],
    study: Study,
    on_progress: Callable[[int, int], None],
) -> list[Simulation]:
    """Simulate each plan. The keys of `plans` are the words that describe them in the report.

    `on_progress` gets the number of runs that are done, and the number of all runs.
    """
    timed_decks = {description: as_timed_by(deck, plan) for description, plan in plans.items()}
    for description, plan in plans.items():
        if unserved := name_unserved_movements(timed_decks[description], plan):
            cause = f"It has no green for {unserved}."
            raise input_error(description, cause, "Give every counted movement one.")
    on_progress(0, len(plans) * study.seeds)
    scenarios = {}
    for description, plan in plans.items():
        timed = timed_decks[description]
        scenarios[description] = scenario_of(sumo, Streets(timed, timed.traffic), plan, study)
    runs = _run_all(sumo, scenarios, study, on_progress)
    simulator = sumo.version
    return [
        simulation_of(scenarios[description], description, plan, runs[description], simulator)
        for description, plan in plans.items()
    ]


def _run_all(
    sumo: Sumo,
    scenarios: Mapping[str, Scenario],
    study: Study,
    on_progress: Callable[[int, int], None],
) -> dict[str, list[Run]]:
    """Return the runs of each plan, in the order of their seeds."""
    run_count = len(scenarios) * study.seeds
    seeds = range(study.first_seed, study.first_seed + study.seeds)
    jobs: dict[str, list[Future[Run]]] = {}
    with ThreadPoolExecutor(usable_cores()) as pool:
        for description, scenario in scenarios.items():
            jobs[description] = [pool.submit(run_seed, sumo, scenario, seed) for seed in seeds]
        try:
            for done, job in enumerate(as_completed(chain(*jobs.values())), 1):
                job.result()  # raises the run's error, if it had one
                on_progress(done, run_count)
        except BaseException:
            # After an error or Ctrl-C, the pool would otherwise wait for every run to end.
            sumo.cancelled.set()
            pool.shutdown(cancel_futures=True)
            raise
    return {description: [job.result() for job in jobs[description]] for description in jobs}
