"""Small parts of a large model, solved with the rest held where it is.

Rows that no free variable touches are switched off, so a part costs what its own size does.
"""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from pyomo.core import Constraint, Var
from pyomo.core.expr.visitor import identify_variables

from maxband.matgen.program import Linear, Program


class Subproblems:
    """Variables go by their numbers, which are the same in two models built alike."""

    def __init__(self, program: Program) -> None:
        self.variables: list[Linear] = list(program.model.component_data_objects(Var))
        self._numbers = {id(variable): number for number, variable in enumerate(self.variables)}
        self._rows: list[Any] = list(program.model.component_data_objects(Constraint, active=True))
        self.members = [frozenset(self.numbers(identify_variables(r.body))) for r in self._rows]
        self.rows_of: list[list[int]] = [[] for _ in self.variables]
        for row, members in enumerate(self.members):
            for number in members:
                self.rows_of[number].append(row)

    def numbers(self, variables: Iterable[Linear]) -> set[int]:
        """Constants, which stand in for variables that cannot vary, are passed over."""
        return {self._numbers[id(v)] for v in variables if id(v) in self._numbers}

    @property
    def values(self) -> list[float]:
        return [variable.value for variable in self.variables]

    @values.setter
    def values(self, values: Iterable[float]) -> None:
        for variable, value in zip(self.variables, values, strict=True):
            if variable.value != value:
                variable.set_value(value, skip_validation=True)

    def hold_all(self) -> None:
        self._switch(range(len(self.variables)), range(len(self._rows)), free=False)

    def release_all(self) -> None:
        self._switch(range(len(self.variables)), range(len(self._rows)), free=True)

    @contextmanager
    def freeing(self, free: Collection[int], undecided: Collection[int]) -> Iterator[None]:
        """Call it with all held. Rows wait while they have an `undecided` variable that is held."""
        waiting = frozenset(undecided).difference(free)
        touched = {row for number in free for row in self.rows_of[number]}
        rows = [row for row in touched if waiting.isdisjoint(self.members[row])]
        self._switch(free, rows, free=True)
        try:
            yield
        finally:
            self._switch(free, rows, free=False)

    def _switch(self, variables: Iterable[int], rows: Iterable[int], free: bool) -> None:
        for number in variables:
            self.variables[number].fixed = not free
        for row in rows:
            self._rows[row].activate() if free else self._rows[row].deactivate()
