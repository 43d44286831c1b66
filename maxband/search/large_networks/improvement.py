"""Large-neighbourhood search: free the integers of a corridor or a patch, and solve again."""

import random
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from pyomo.core import value

from maxband.search.large_networks.workspace import Columns, Corridor, Workspace
from maxband.search.runner import SolverRunner
from maxband.search.scores import Score

_PATCH_SIZE = 16  # controllers
_MOST_CONTROLLERS_TO_RETIME_ALL = 64  # with more, freeing every corridor is too slow
_NODES = 150
_FAILURES_BEFORE_MORE_NODES = 8
_LOSS_OF_A_BAND_GIVEN_UP = 0.05
_LEAST_LOSS = 1e-4  # so that every corridor has some chance to be picked


class _Kind(NamedTuple):
    """A kind of neighbourhood: whose integers are freed, and whether all bands may then move."""

    corridors: int = 1
    is_patch: bool = False
    retimes_all: bool = False


_KINDS = (
    _Kind(),
    _Kind(retimes_all=True),
    _Kind(),
    _Kind(corridors=2),
    _Kind(is_patch=True, retimes_all=True),
)
"""Each failure moves the search on to the next of these."""


class _Neighbourhood(NamedTuple):
    integers: Columns
    corridors: set[Corridor]


class _Attempt(NamedTuple):
    score: Score
    values: list[float]


def improve_plan(
    workspaces: Sequence[Workspace],
    upper_bounds: Mapping[str, float],
    goal: Score,
    most_failures: int,
    runner: SolverRunner,
    report: Callable[[Score], None],
) -> None:
    """Improve the first workspace's plan until it meets the goal, or fails too often in a row.

    In each round, every workspace tries one neighbourhood of the same plan. So the result does not
    depend on which finishes first, or on the number of cores. `upper_bounds` is by band group.
    """
    main = workspaces[0]
    generator = random.Random(0)
    best = _Attempt(main.score, main.formulation.program.values)
    failures = 0

    def attempt(workspace: Workspace, neighbourhood: _Neighbourhood) -> _Attempt:
        workspace.formulation.program.values = best.values
        nodes = _NODES * (1 + failures // _FAILURES_BEFORE_MORE_NODES)
        workspace.solve(neighbourhood.integers, neighbourhood.corridors, nodes, runner)
        return _Attempt(workspace.score, workspace.formulation.program.values)

    with ThreadPoolExecutor(len(workspaces) if runner.is_thread_safe else 1) as pool:
        while failures < most_failures and goal.beats(best.score) and not runner.is_stopped:
            neighbourhoods = []
            for number in range(failures, failures + len(workspaces)):
                kind = _KINDS[number % len(_KINDS)]
                neighbourhoods.append(_pick_neighbourhood(main, upper_bounds, kind, generator))
            attempts = pool.map(attempt, workspaces, neighbourhoods)
            winner = max(attempts, key=lambda each: each.score)
            failures = 0 if winner.score.beats(best.score) else failures + 1
            # An equal plan is taken too, since it has other neighbours.
            if Score(winner.score.kept, winner.score.width + 1e-7) >= best.score:
                best = winner
            main.formulation.program.values = best.values
            report(best.score)


def _pick_neighbourhood(
    workspace: Workspace, upper_bounds: Mapping[str, float], kind: _Kind, generator: random.Random
) -> _Neighbourhood:
    """Pick corridors at random, most often those that are far below their upper bounds."""
    losses = [_loss(workspace, corridor, upper_bounds) for corridor in workspace.corridors]
    picked = generator.choices(workspace.corridors, losses, k=2)[: kind.corridors]
    controllers = {name for corridor in picked for name in corridor.controllers}
    if kind.is_patch and controllers:
        controllers = _patch_around(generator.choice(picked[0].controllers), workspace, generator)
    integers = workspace.settings_of(controllers) | workspace.loops_through(controllers)
    for corridor in picked:
        integers |= corridor.green_choices | corridor.kept_binaries
    size = len(workspace.formulation.deck.controllers)
    if kind.retimes_all and size <= _MOST_CONTROLLERS_TO_RETIME_ALL:
        return _Neighbourhood(integers, set(workspace.corridors))
    return _Neighbourhood(integers, workspace.corridors_near(controllers, integers) | set(picked))


def _loss(workspace: Workspace, corridor: Corridor, upper_bounds: Mapping[str, float]) -> float:
    bands, weights = workspace.formulation.bands, workspace.formulation.specification.weights
    shortfall = sum(
        upper_bounds.get(name, 0.0) - weights[name] * value(bands[name].width)
        for name in corridor.bands
    )
    variables = workspace.subproblems.variables
    given_up = sum(1 - variables[column].value for column in corridor.kept_binaries)
    return float(max(shortfall, 0.0) + _LOSS_OF_A_BAND_GIVEN_UP * given_up + _LEAST_LOSS)


def _patch_around(centre: str, workspace: Workspace, generator: random.Random) -> set[str]:
    """Grow a patch of controllers that closes as many blocks as it can."""
    patch = {centre}

    def links_to_patch(name: str) -> float:
        return len(workspace.neighbours[name] & patch) + generator.random()

    while len(patch) < _PATCH_SIZE:
        border = {other for name in patch for other in workspace.neighbours[name]} - patch
        if not border:
            break
        patch.add(max(sorted(border), key=links_to_patch))
    return patch
