"""A deck into a plan: each connected part is searched apart, then all is measured together."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from maxband.domain.aims import aims_of
from maxband.domain.deck import Deck
from maxband.domain.parts import parts_of
from maxband.domain.plan import Plan, Progress
from maxband.domain.sections import with_sections
from maxband.measure.designs import with_design_bands
from maxband.measure.plans import plan_of
from maxband.measure.standing import with_existing
from maxband.mpcode import Solver
from maxband.search.outcome import Outcome, solve_part
from maxband.search.partition import solve_sections
from maxband.search.runner import Runner, stopping_on_ctrl_c

DEFAULT_SECONDS = 60
_FINISHING = 0.015  # seconds for each signal, kept back to break ties, measure and print


def find_plan(
    deck: Deck,
    solver: Solver,
    time_limit: float | None,
    on_progress: Callable[[Progress], None] | None,
    interrupt: threading.Event | None = None,
) -> Plan:
    started = time.monotonic()
    seconds = DEFAULT_SECONDS if time_limit is None else time_limit
    seconds -= min(seconds / 4, _FINISHING * len(deck.signals))
    deadline = started + seconds if math.isfinite(seconds) else None
    runner = Runner(solver, deadline, interrupt or threading.Event(), time_limit is not None)
    parts = parts_of(deck)
    widths: list[float | None] = [None] * len(parts)
    # Until a part is searched, all that is known is that no band is wider than the cycle.
    bounds = [sum(aims_of(part).weights.values()) for part in parts]

    def report(index: int, width: float | None, bound: float) -> None:
        widths[index], bounds[index] = width, bound
        found = [width for width in widths if width is not None]
        if on_progress:
            seconds = time.monotonic() - started
            on_progress(Progress(seconds, sum(found) if found else None, sum(bounds)))

    outcomes: list[Outcome] = []
    with stopping_on_ctrl_c(runner.interrupt):
        for index, part in enumerate(parts):
            share, heard = runner.share(len(parts) - index), partial(report, index)
            if part.arteries[0].partition:
                outcomes += solve_sections(part, share, heard)
            else:
                outcomes.append(solve_part(part, share, heard))
    why = "was interrupted" if runner.interrupt.is_set() else "ran out of time"
    if time_limit is None and not runner.interrupt.is_set():
        why = (
            f"stopped at its default of {DEFAULT_SECONDS} s"
            if runner.stopped
            else "left the last small gain unproved"
        )
    return _plan(deck, outcomes, why)


def _plan(deck: Deck, outcomes: list[Outcome], why_unproved: str) -> Plan:
    timed = {artery.name: artery for outcome in outcomes for artery in outcome.part.arteries}
    sections = [[stop.signal for stop in artery.paths[0].stops] for artery in timed.values()]
    models = {outcome.part.model for outcome in outcomes}
    deck = replace(
        with_sections(deck, sections), model=deck.model if len(models) > 1 else min(models)
    )
    solved = [(outcome.part, outcome.solution) for outcome in outcomes]
    plan = with_existing(with_design_bands(plan_of(deck, solved), solved), deck)
    final = Progress(0, sum(o.width for o in outcomes), sum(o.bound for o in outcomes))
    proved = all(outcome.proved for outcome in outcomes)
    warnings = [warning for outcome in outcomes for warning in outcome.warnings]
    if not proved:
        warnings.append(
            f"The search {why_unproved}, so a better plan may exist. To search longer, give a "
            "--time-limit in seconds, or inf."
        )
    return replace(
        plan,
        status="optimal" if proved else "feasible",
        gap=final.gap and round(final.gap, 9),
        objective=round(final.objective or 0.0, 6) + 0.0,
        bound=round(final.bound or 0.0, 6) + 0.0,
        warnings=(*warnings, *plan.warnings),
    )
