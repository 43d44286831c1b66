"""`compare`: set the plans of several models side by side, and recommend one."""

from collections.abc import Callable
from functools import partial

from maxband.api.solver_choice import check_time_limit, chosen_solver
from maxband.common.progress import ignore_progress
from maxband.comparison import DEFAULT_GIVE_UP
from maxband.domain.problem.deck import Deck
from maxband.domain.problem.delay_objective import STOP_PENALTY, DelayObjective
from maxband.domain.results.comparison import Comparison
from maxband.domain.results.simulation import MINUTES, SEEDS, Study
from maxband.mpcode import Solver


def compare(
    deck: Deck,
    *,
    other_models: bool = True,
    solver: str | Solver = "highs",
    time_limit: float | None = None,
    stop_penalty: float = STOP_PENALTY,
    give_up: float = DEFAULT_GIVE_UP,
    simulate: bool = False,
    seeds: int = SEEDS,
    minutes: float = MINUTES,
    on_progress: Callable[[str, int, int], None] | None = None,
) -> Comparison:
    """Compare the existing timing with each model's plan, untuned and tuned, and recommend one.

    Without `other_models`, only the deck's model is used. That model is also tuned with the share
    `give_up` of its bands given up, and with all. A deck with counts is retimed too. The plans
    share `time_limit` evenly, and Ctrl-C keeps those so far. With `simulate`, they are judged in
    SUMO and not by the estimate.
    `on_progress` gets what is counted ("plans" or "SUMO runs"), how many are done, and of how many.
    """
    from maxband.comparison.plans import decks_for_other_models, make_plans
    from maxband.comparison.recommendation import recommend
    from maxband.comparison.simulations import with_simulations
    from maxband.measure.delay.notes import require_traffic
    from maxband.simulation.sumo import Sumo

    check_time_limit(time_limit)
    objective = DelayObjective(stop_penalty, give_up)
    study = Study(seeds, minutes)
    on_progress = on_progress or ignore_progress
    sumo = None
    if simulate:
        require_traffic(deck, "simulate")
        sumo = Sumo()  # if it is not installed, say so before the long work

    other_decks, unsuitable = decks_for_other_models(deck) if other_models else ([], [])
    with chosen_solver(solver) as chosen:
        on_count = partial(on_progress, "plans")
        plans, missing = make_plans(deck, other_decks, objective, chosen, time_limit, on_count)
    if sumo:
        plans = with_simulations(sumo, deck, plans, study, partial(on_progress, "SUMO runs"))
    best, reason = recommend(plans, stop_penalty)
    return Comparison(
        recommended=best.name,
        reason=reason,
        stop_penalty=stop_penalty,
        skipped=(*unsuitable, *missing),
        plans=tuple(plans),
    )
