"""A network's MILP, with a map of which variables belong to which corridor and controller."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import pairwise

from maxband.matgen.formulation import KEPT_FAMILIES, Formulation
from maxband.matgen.loops import LoopsClosedAt
from maxband.matgen.subproblems import Subproblems
from maxband.search.runner import SolverRunner
from maxband.search.scores import Score, score_of, scores_for_keeping

Columns = set[int]
"""Some variables, by their column numbers."""


@dataclass(frozen=True)
class Corridor:
    """An artery or a route, and the columns of its variables.

    `green_choices` are the binaries that choose among greens, and `kept_binaries` are those that
    say whether its bands and continuities are kept.
    """

    bands: tuple[str, ...]
    controllers: tuple[str, ...]
    continuous: frozenset[int]
    green_choices: frozenset[int]
    kept_binaries: frozenset[int]


def aim_for_best_score(formulation: Formulation) -> None:
    """Make one objective of the two that rank plans: few breaks, and then a great width."""
    keep_scores = scores_for_keeping(formulation.specification)
    # A line that holds must count for more than any width that breaking it could gain.
    bonus = 4 * max(formulation.specification.weights.values())
    bonus /= min(keep_scores.values(), default=1)
    kept_score = formulation.kept_score(keep_scores)
    formulation.program.maximise(formulation.weighted_width + bonus * kept_score)


class Workspace:
    """Solves one neighbourhood of a network at a time.

    Between solves every variable is fixed, until `subproblems.free_all`.
    """

    def __init__(self, formulation: Formulation) -> None:
        self.formulation = formulation
        self.subproblems = Subproblems(formulation.program)
        self.corridors = [self._corridor(bands) for bands in _bands_by_corridor(formulation)]

        controllers = formulation.deck.controllers
        self.corridors_at: dict[str, list[Corridor]] = {name: [] for name in controllers}
        self.neighbours: dict[str, set[str]] = {name: set() for name in controllers}
        self._corridors_of_column: dict[int, list[Corridor]] = {}
        for corridor in self.corridors:
            self._add_to_map(corridor)
        self._coupled = {corridor: self._coupled_with(corridor) for corridor in self.corridors}
        self._loops = self._columns_owned_by(map(LoopsClosedAt, controllers))

        self._keep_scores = scores_for_keeping(formulation.specification)
        aim_for_best_score(formulation)
        self.subproblems.fix_all()

    @property
    def score(self) -> Score:
        """The score of the plan that its variables now hold."""
        return score_of(self.formulation, self._keep_scores)

    def settings_of(self, controllers: Iterable[str]) -> Columns:
        """Return the sequences of these controllers and, once those are rounded, their offsets."""
        return self._columns_owned_by(controllers)

    def loops_through(self, controllers: Collection[str]) -> Columns:
        """Return the integers of the loops that pass any of these controllers."""
        fronts = []
        for corridor in self._corridors_passing(controllers):
            for name in corridor.bands:
                for at_signal in self.formulation.bands[name].at_signals:
                    if at_signal.controller in controllers:
                        fronts.append(at_signal.front_in_local_cycle)
        return self._loops_with(self.subproblems.columns_of(fronts))

    def corridors_near(self, controllers: Iterable[str], integers: Columns) -> set[Corridor]:
        """Return the corridors that pass these controllers or are in these integers' loops."""
        in_loops = self._corridors_sharing_a_row_with(self._loops & integers)
        return in_loops | self._corridors_passing(controllers)

    def solve(
        self, integers: Columns, corridors: Iterable[Corridor], nodes: int, runner: SolverRunner
    ) -> None:
        """Free these integers and these corridors' continuous variables, and solve."""
        free = set(integers)
        for corridor in corridors:
            free = free.union(corridor.continuous, *(c.continuous for c in self._coupled[corridor]))
        with self.subproblems.freeing(free):
            runner.search(self.formulation.program.model, nodes, warm_start=True)

    def _corridor(self, bands: tuple[str, ...]) -> Corridor:
        formulation = self.formulation
        variables, controllers = [], []
        for name in bands:
            path = formulation.specification.paths[name]
            variables += formulation.program.variables_of(path)
            variables += [formulation.travel_times[link] for link in path.links]
            controllers += [each.controller for each in formulation.bands[name].at_signals]
        continuous, green_choices, kept_binaries = set(), set(), set()
        for column in self.subproblems.columns_of(variables):
            variable = self.subproblems.variables[column]
            if not variable.is_integer():
                continuous.add(column)
            elif variable.parent_component().name in KEPT_FAMILIES:
                kept_binaries.add(column)
            else:
                green_choices.add(column)
        return Corridor(
            bands,
            tuple(dict.fromkeys(controllers)),
            frozenset(continuous),
            frozenset(green_choices),
            frozenset(kept_binaries),
        )

    def _add_to_map(self, corridor: Corridor) -> None:
        for name in corridor.controllers:
            self.corridors_at[name].append(corridor)
        for one, other in pairwise(corridor.controllers):
            self.neighbours[one].add(other)
            self.neighbours[other].add(one)
        for column in corridor.continuous:
            self._corridors_of_column.setdefault(column, []).append(corridor)

    def _coupled_with(self, corridor: Corridor) -> set[Corridor]:
        """Return the corridors whose widths a ratio or a shared green joins to this one's."""
        widths = [self.formulation.bands[name].width for name in corridor.bands]
        return self._corridors_sharing_a_row_with(self.subproblems.columns_of(widths))

    def _columns_owned_by(self, owners: Iterable[str | LoopsClosedAt]) -> Columns:
        variables = []
        for owner in owners:
            variables += self.formulation.program.variables_of(owner)
        return self.subproblems.columns_of(variables)

    def _loops_with(self, columns: Iterable[int]) -> Columns:
        return self.subproblems.sharing_a_row_with(columns) & self._loops

    def _corridors_passing(self, controllers: Iterable[str]) -> set[Corridor]:
        return {corridor for name in controllers for corridor in self.corridors_at[name]}

    def _corridors_sharing_a_row_with(self, columns: Iterable[int]) -> set[Corridor]:
        corridors: set[Corridor] = set()
        for column in self.subproblems.sharing_a_row_with(columns):
            corridors.update(self._corridors_of_column.get(column, ()))
        return corridors


def _bands_by_corridor(formulation: Formulation) -> list[tuple[str, ...]]:
    """List the names of the bands of each artery and route that has some in the formulation."""
    deck, pieces = formulation.deck, formulation.specification.pieces
    paths_by_corridor = [artery.paths for artery in deck.arteries]
    paths_by_corridor += [(route,) for route in deck.routes if route.name in pieces]
    bands_by_corridor = []
    for paths in paths_by_corridor:
        names = [piece.name for path in paths for piece in pieces[path.name]]
        if included := tuple(name for name in names if name in formulation.bands):
            bands_by_corridor.append(included)
    return bands_by_corridor
