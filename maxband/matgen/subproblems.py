"""Subproblems of a large model: a few variables are free, and the rest are fixed.

Constraints with no free variable are switched off, so a small subproblem is quick to solve.
"""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from pyomo.core import Constraint, Var
from pyomo.core.expr.visitor import identify_variables

from maxband.matgen.program import Linear, Program


class Subproblems:
    """Fixes and frees the variables of a program by their column numbers.

    Two programs that were built in the same way have the same column numbers.
    """

    def __init__(self, program: Program) -> None:
        self.variables: list[Linear] = list(program.model.component_data_objects(Var))
        self._columns = {id(variable): column for column, variable in enumerate(self.variables)}
        self._rows: list[Any] = list(program.model.component_data_objects(Constraint, active=True))
        self._columns_in_row = [
            frozenset(self.columns_of(identify_variables(row.body))) for row in self._rows
        ]
        self._rows_with_column: list[list[int]] = [[] for _ in self.variables]
        for row, columns in enumerate(self._columns_in_row):
            for column in columns:
                self._rows_with_column[column].append(row)

    def columns_of(self, variables: Iterable[Linear]) -> set[int]:
        """Return the columns of these variables. Constants among them are skipped."""
        identities = map(id, variables)
        return {self._columns[identity] for identity in identities if identity in self._columns}

    def sharing_a_row_with(self, columns: Iterable[int]) -> set[int]:
        """Return the columns that are in some constraint together with one of these."""
        return set().union(*(self._columns_in_row[row] for row in self._rows_with(columns)))

    def fix_all(self) -> None:
        """Fix every variable, and switch off every constraint."""
        self._fix(range(len(self.variables)), range(len(self._rows)))

    def free_all(self) -> None:
        """Make the model whole again."""
        self._free(range(len(self.variables)), range(len(self._rows)))

    @contextmanager
    def freeing(self, columns: Collection[int]) -> Iterator[None]:
        """Free these columns and switch on their constraints for a while, after `fix_all`."""
        rows = self._rows_with(columns)
        self._free(columns, rows)
        try:
            yield
        finally:
            self._fix(columns, rows)

    def _rows_with(self, columns: Iterable[int]) -> set[int]:
        return {row for column in columns for row in self._rows_with_column[column]}

    def _free(self, columns: Iterable[int], rows: Iterable[int]) -> None:
        for column in columns:
            self.variables[column].fixed = False
        for row in rows:
            self._rows[row].activate()

    def _fix(self, columns: Iterable[int], rows: Iterable[int]) -> None:
        for column in columns:
            self.variables[column].fixed = True
        for row in rows:
            self._rows[row].deactivate()
