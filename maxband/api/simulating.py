"""`simulate`: measure delay and stops in SUMO."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal

from maxband.api.evaluating import evaluate
from maxband.api.loading import FilePath
from maxband.api.solving import solve
from maxband.common.errors import InputError, input_error
from maxband.common.progress import ignore_progress
from maxband.common.wording import printable
from maxband.domain.problem.deck import Deck
from maxband.domain.results.plan import Plan
from maxband.domain.results.simulation import MINUTES, SEEDS, Simulation, Study


def simulate(
    deck: Deck,
    plan: Plan | FilePath | None = None,
    *,
    seeds: int = SEEDS,
    minutes: float = MINUTES,
    control: Literal["deck", "fixed"] = "deck",
    keep: FilePath | None = None,
    on_progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """Run a plan, or a saved one, in SUMO.

    Without a plan it runs the existing timing or, if there is none, the plan from `solve`.
    `control="fixed"` leaves out the deck's actuation, bays, approach speeds and turns on red.
    `keep` is a folder for the first seed's scenario. `on_progress` gets the number of runs that
    are done, and the number of all runs.
    """
    from maxband.domain.problem.cycle_groups import as_timed_by
    from maxband.measure.delay.notes import require_traffic
    from maxband.output.files import make_folder, write_whole
    from maxband.simulation.runs import scenario_files
    from maxband.simulation.scenario import scenario_of
    from maxband.simulation.streets import Streets
    from maxband.simulation.study import simulate_plans
    from maxband.simulation.sumo import Sumo

    study = Study(seeds, minutes)
    if control not in ("deck", "fixed"):
        raise input_error("--control", f"It is {control!r}.", "Give deck or fixed.")
    require_traffic(deck, "simulate")
    sumo = Sumo()
    description, chosen = _plan_to_simulate(deck, plan)
    deck = as_timed_by(deck, chosen)
    if control == "fixed":
        deck = deck.in_fixed_time()
    if keep is not None:
        make_folder(Path(keep))
        scenario = scenario_of(sumo, Streets(deck, deck.traffic), chosen, study)
        for name, content in scenario_files(sumo, scenario).items():
            write_whole(Path(keep) / name, content)
    plans = {description: chosen}
    return simulate_plans(sumo, deck, plans, study, on_progress or ignore_progress)[0]


def _plan_to_simulate(deck: Deck, plan: Plan | FilePath | None) -> tuple[str, Plan]:
    """Return the words that describe the plan in the report, and the plan."""
    if isinstance(plan, Plan):
        return "the plan given", evaluate(deck, plan)
    if plan is not None:
        return printable(Path(plan).name), evaluate(deck, plan)
    try:
        return "the existing timing", evaluate(deck)
    except InputError:
        new_plan = solve(deck)
        return f"a new {new_plan.model} plan, since there is no complete existing one", new_plan
