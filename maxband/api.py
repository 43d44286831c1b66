"""The functions behind the commands. Each imports only what it needs, to start quickly."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

from maxband.domain.deck import Deck
from maxband.domain.errors import NoPlanError, refusal
from maxband.domain.plan import Plan, Progress
from maxband.domain.timing import OffsetReference
from maxband.mpcode import Solver, SolverError


def load(
    path: str | PathLike[str],
    *,
    model: str | None = None,
    ratio: float | str | None = None,
    keep_sequence: bool = False,
    master: str | None = None,
    offset_reference: OffsetReference | None = None,
) -> Deck:
    """Read and check a deck, or raise `InputError` with everything that is wrong in it.

    The options replace the deck's own settings; `ratio` does so for every artery.
    `keep_sequence` holds each street to the first sequence that it lists, or else to leading lefts.
    """
    from maxband.input.deck_file import read_deck

    options = {"model": model, "ratio": ratio, "master": master}
    return read_deck(Path(path), {**options, "offset_reference": offset_reference}, keep_sequence)


def solve(
    deck: Deck,
    *,
    solver: str | Solver = "highs",
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """The best plan, or the best found before `time_limit` seconds or Ctrl-C."""
    from maxband.mpcode.registry import solver_named
    from maxband.search.planner import find_plan

    if time_limit is not None and not time_limit >= 0:
        raise refusal("--time-limit", f"It is {time_limit:g}.", "Give seconds, 0 or more.")
    try:
        chosen = solver_named(solver) if isinstance(solver, str) else solver
    except SolverError as error:
        raise refusal("--solver", error.cause, error.remedy) from error
    try:
        return find_plan(deck, chosen, time_limit, on_progress)
    except (SolverError, OSError) as error:
        raise NoPlanError(f"The solver broke down: {error}") from error


def evaluate(deck: Deck, plan: Plan | str | PathLike[str] | None = None) -> Plan:
    """Measure a plan, or a saved one, on the deck's streets. No solver is used.

    Without a plan it measures the deck's own timing, which needs one cycle and every offset.
    """
    from maxband.measure.standing import measure_locked, measure_saved

    if plan is None:
        return measure_locked(deck)
    if isinstance(plan, Plan):
        return measure_saved(deck, plan, "plan")
    from maxband.input.plan_file import read_plan

    return measure_saved(deck, read_plan(Path(plan)), str(plan))
