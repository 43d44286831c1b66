"""A deck into a plan: each connected part is searched apart, then all is measured together."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from maxband.domain.deck import Deck
from maxband.domain.parts import parts_of
from maxband.domain.plan import Plan, Progress
from maxband.domain.solution import Solution
from maxband.measure.plans import plan_of, with_design_bands
from maxband.measure.standing import with_existing
from maxband.mpcode import Solver
from maxband.search.runner import Runner, stopping_on_ctrl_c
from maxband.search.ties import break_ties
from maxband.search.widest import WidestSearch


def find_plan(
    deck: Deck,
    solver: Solver,
    time_limit: float | None,
    on_progress: Callable[[Progress], None] | None,
) -> Plan:
    started = time.monotonic()
    runner = Runner(solver, None if time_limit is None else started + time_limit)
    parts = parts_of(deck)
    widths: list[float | None] = [None] * len(parts)
    bounds = [0.0] * len(parts)

    def progress() -> Progress:
        found = [width for width in widths if width is not None]
        return Progress(time.monotonic() - started, sum(found) if found else None, sum(bounds))

    def report(index: int, width: float | None, bound: float) -> None:
        widths[index], bounds[index] = width, bound
        if on_progress:
            on_progress(progress())

    solutions = []
    warnings: list[str] = []
    with stopping_on_ctrl_c(runner.interrupt):
        searches = [WidestSearch(part, partial(report, i)) for i, part in enumerate(parts)]
        bounds[:] = [search.bound for search in searches]
        for index, (part, search) in enumerate(zip(parts, searches, strict=True)):
            share = runner.share(len(parts) - index)
            best = search.run(share)
            report(index, best.width, search.bound)
            break_ties(best.model, share)
            solutions.append(best.model.solution())
            warnings.extend(_given_up(part, solutions[-1], search.could_keep_more))

    proved, final = all(search.proved for search in searches), progress()
    if not proved:
        why = "was interrupted" if runner.interrupt.is_set() else "ran out of time"
        warnings.append(f"The search {why}, so a better plan may exist. Let it run longer.")
    plan = with_design_bands(plan_of(deck, list(zip(parts, solutions, strict=True))), solutions)
    return replace(
        with_existing(plan, deck),
        status="optimal" if proved else "feasible",
        gap=final.gap and round(final.gap, 9),
        objective=round(final.objective or 0.0, 6) + 0.0,
        bound=round(final.bound, 6) + 0.0,
        warnings=(*warnings, *plan.warnings),
    )


def _given_up(part: Deck, solution: Solution, could_keep_more: bool) -> Iterator[str]:
    names = ", ".join(name for name in part.paths if name not in solution.bands)
    if names and could_keep_more:
        yield f"Gave up {names}: no plan that keeps more bands was found in time."
    elif names:
        locked = any(controller.lock for controller in part.controllers.values())
        yield (
            f"Gave up {names}: no plan keeps every band. To win it back, time the street in "
            "shorter sections (`from` and `to`), or allow other cycles, speeds or sequences"
            f"{', or unlock offsets' if locked else ''}."
        )
