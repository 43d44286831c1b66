"""The existing timing and every model that a deck allows, tuned and not."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from maxband.api import chosen_solver, evaluate
from maxband.domain.deck import LINK_MODELS, MODELS, Deck
from maxband.domain.errors import InputError
from maxband.domain.plan import TuningAim
from maxband.domain.simulation import Study
from maxband.domain.traffic import has_traffic
from maxband.domain.verdict import EXISTING, Contender
from maxband.measure.standing import measure_existing
from maxband.search.planner import plan_from, runner_for, search_deck
from maxband.search.runner import stopping_on_ctrl_c
from maxband.search.tuning.tuner import tuned_plan
from maxband.simulation.study import simulate_plans
from maxband.simulation.sumo import Sumo

Counter = Callable[[int, int], None]


def allowed_models(own: Deck, load: Callable[[str], Deck]) -> tuple[dict[str, Deck], list[str]]:
    """The deck under each model, its own first, and why any is left out."""
    decks, skipped = {own.model: own}, []
    links = (link for path in own.paths.values() for link in path.links)
    weighable = any(link.weight for link in links) or has_traffic(own)
    for model in (model for model in MODELS if model not in decks):
        if model in LINK_MODELS and not weighable:
            skipped.append(f"{model} has no counts to weigh the links by.")
            continue
        try:
            decks[model] = load(model)
        except InputError as error:
            skipped.append(error.problems[0].cause)
    return decks, skipped


def contenders_for(
    decks: Mapping[str, Deck],
    aim: TuningAim,
    solver: str,
    time_limit: float | None,
    on_count: Counter,
) -> Iterator[Contender]:
    """The first model is also tuned with `aim`'s share of band given up, and with all of it.

    A time limit is shared evenly. Ctrl-C keeps the plans made so far.
    """
    first = next(iter(decks.values()))
    if existing := measure_existing(first):
        yield Contender(EXISTING, evaluate(first, existing))
    shares = {model: [0.0] * has_traffic(first) for model in decks}
    if shares[first.model]:
        shares[first.model] = sorted({0.0, aim.give_up, 1.0})
    total, done = sum(1 + len(own) for own in shares.values()), 0
    started, interrupt = time.monotonic(), threading.Event()
    with chosen_solver(solver, time_limit) as chosen, stopping_on_ctrl_c(interrupt):
        for model, deck in decks.items():
            for share in (None, *shares[model]):
                if interrupt.is_set() and done:
                    return
                on_count(done, total)
                left = time_limit and max(0.0, started + time_limit - time.monotonic())
                runner = runner_for(deck, chosen, left and left / (total - done), interrupt)
                if share is None:
                    found = search_deck(deck, runner)
                    plan = plan_from(found)
                else:
                    plan = tuned_plan(found, replace(aim, give_up=share), runner)
                yield Contender(_name(model, plan.model, share), plan)
                done += 1


def _name(asked: str, used: str, share: float | None) -> str:
    model = asked if asked == used else f"{asked} (fell back on {used})"
    if share is None:
        return model
    return f"{model}, tuned" + (f", give up {share:.0%}" if share else "")


def simulated(
    sumo: Sumo, deck: Deck, contenders: list[Contender], study: Study, on_count: Counter
) -> list[Contender]:
    """Plans with the same timing are run once."""
    timings = [[(s.greens, s.phases) for s in contender.plan.signals] for contender in contenders]
    firsts = [contenders[timings.index(timing)] for timing in timings]
    plans = {first.name: first.plan for first in firsts}
    results = dict(zip(plans, simulate_plans(sumo, deck, plans, study, on_count), strict=True))
    return [
        replace(contender, simulation=replace(results[first.name], timing=contender.name))
        for contender, first in zip(contenders, firsts, strict=True)
    ]
