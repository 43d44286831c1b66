"""The functions behind the commands. Each imports only what it needs, to start quickly."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TypedDict, Unpack

from maxband.domain.controller import OffsetReference
from maxband.domain.deck import Deck
from maxband.domain.errors import NoPlanError, refusal
from maxband.domain.plan import Plan, Progress
from maxband.domain.units import UnitSystem
from maxband.mpcode import Solver, SolverError


class Settings(TypedDict, total=False):
    """Each means what the deck's key of that name means, and those of an artery go for all."""

    units: UnitSystem | None
    cycle: float | tuple[float, float] | None
    speed: float | tuple[float, float] | None
    model: str | None
    ratio: float | str | None
    master: str | None
    offset_reference: OffsetReference | None
    weight_power: float | None
    weight_volumes: str | None
    shortest_cycle_for: float | tuple[float, float] | None
    section_size: int | tuple[int, int] | None
    sections: int | None
    common_cycle: bool
    break_after: Sequence[str]
    no_break_after: Sequence[str]


def load(
    path: str | PathLike[str],
    *,
    nodes: str | Sequence[str] = (),
    street: str | Sequence[str] = (),
    problem: int | None = None,
    layout: str | PathLike[str] | None = None,
    keep_sequence: bool = False,
    **settings: Unpack[Settings],
) -> Deck:
    """Read and check a deck in any format, or raise `InputError` with everything wrong in it.

    `nodes` (as "33,49,517") and `street` pick corridors of a Synchro file; several make a network.
    `problem` and `layout` are for card decks. The `settings` replace the deck's own.
    `keep_sequence` holds each street to its existing sequence, or else the first that it may run.
    """
    from maxband.input.deck_builder import build_deck
    from maxband.input.deck_file import Choice, read_document

    choice = Choice(_several(nodes), _several(street), problem, Path(layout) if layout else None)
    if unknown := settings.keys() - Settings.__annotations__:
        raise TypeError(f"load() got an unexpected keyword argument {min(unknown)!r}")
    return build_deck(read_document(Path(path), choice), settings, keep_sequence)


def _several(picks: str | Sequence[str]) -> Sequence[str]:
    return [picks] if isinstance(picks, str) else picks


def solve(
    deck: Deck,
    *,
    solver: str | Solver = "highs",
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """The best plan, or the best found before Ctrl-C or `time_limit`: 60 s unless given."""
    from maxband.search.planner import find_plan

    with chosen_solver(solver, time_limit) as chosen:
        return find_plan(deck, chosen, time_limit, on_progress)


@contextmanager
def chosen_solver(solver: str | Solver, time_limit: float | None) -> Iterator[Solver]:
    """Checks the two options, and turns the solver's failures into ours."""
    from maxband.mpcode.registry import solver_named

    if time_limit is not None and not time_limit >= 0:
        raise refusal("--time-limit", f"It is {time_limit:g}.", "Give seconds, 0 or more.")
    try:
        chosen = solver_named(solver) if isinstance(solver, str) else solver
    except SolverError as error:
        raise refusal("--solver", error.cause, error.remedy) from error
    try:
        yield chosen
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
