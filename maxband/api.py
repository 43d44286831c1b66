"""The functions behind the commands. Each imports only what it needs, to start quickly."""

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path

from maxband.domain.controller import OffsetReference
from maxband.domain.deck import Deck
from maxband.domain.errors import NoPlanError, refusal
from maxband.domain.plan import Plan, Progress
from maxband.domain.units import UnitSystem
from maxband.mpcode import Solver, SolverError


def load(
    path: str | PathLike[str],
    *,
    nodes: str | Sequence[str] = (),
    street: str | Sequence[str] = (),
    problem: int | None = None,
    layout: str | PathLike[str] | None = None,
    units: UnitSystem | None = None,
    cycle: float | tuple[float, float] | None = None,
    speed: float | tuple[float, float] | None = None,
    model: str | None = None,
    ratio: float | str | None = None,
    master: str | None = None,
    offset_reference: OffsetReference | None = None,
    keep_sequence: bool = False,
) -> Deck:
    """Read and check a deck in any format, or raise `InputError` with everything wrong in it.

    `nodes` (as "33,49,517") and `street` pick corridors of a Synchro file; several make a network.
    `problem` and `layout` are for card decks. The other options replace the deck's own settings.
    `keep_sequence` holds each street to its existing sequence, or else the first that it may run.
    """
    from maxband.input.deck_builder import build_deck
    from maxband.input.deck_file import Choice, read_document

    choice = Choice(_several(nodes), _several(street), problem, Path(layout) if layout else None)
    options = {"units": units, "cycle": cycle, "speed": speed, "model": model, "ratio": ratio}
    options |= {"master": master, "offset_reference": offset_reference}
    return build_deck(read_document(Path(path), choice), options, keep_sequence)


def _several(picks: str | Sequence[str]) -> Sequence[str]:
    return [picks] if isinstance(picks, str) else picks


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

    Without a plan it measures the deck's existing timing, or the one that its locks fix.
    """
    from maxband.measure.standing import measure_deck, measure_saved

    if plan is None:
        return measure_deck(deck)
    if isinstance(plan, Plan):
        return measure_saved(deck, plan, "plan")
    from maxband.input.plan_file import read_plan

    return measure_saved(deck, read_plan(Path(plan)), str(plan))
