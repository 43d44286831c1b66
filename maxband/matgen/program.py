"""A Pyomo model whose variables and constraints are grouped in families with meaningful names."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from pyomo.core import ConcreteModel, ConstraintList, Integers, Objective, Reals, VarList
from pyomo.repn import generate_standard_repn

Linear = Any
"""A number, a Pyomo variable or a linear expression of them. Pyomo has no types to offer."""


class Program:
    """A MILP that is being built. `model` is the Pyomo model that a solver takes."""

    def __init__(self) -> None:
        self.model = ConcreteModel(name="maxband")
        self.model.objective = Objective(expr=0)
        self._variables_by_owner: dict[Hashable, list[Linear]] = {}
        self._variables: list[Linear] = []
        self._owner: Hashable = None

    @contextmanager
    def owned_by(self, owner: Hashable) -> Iterator[None]:
        """Record that new variables belong to this band, controller or loop.

        The large-neighbourhood search uses this to free the variables of one place together.
        """
        outer_owner = self._owner
        self._owner = owner
        yield
        self._owner = outer_owner

    def variables_of(self, owner: Hashable) -> list[Linear]:
        """List the variables that were made inside `owned_by(owner)`."""
        return self._variables_by_owner.get(owner, [])

    @property
    def values(self) -> list[float]:
        """The value of each variable. Programs that were built alike can swap them."""
        return [variable.value for variable in self._variables]

    @values.setter
    def values(self, values: Iterable[float]) -> None:
        """Set the value of each variable."""
        for variable, value in zip(self._variables, values, strict=True):
            if variable.value != value:
                variable.set_value(value, skip_validation=True)

    def number(self, family: str, low: float, high: float) -> Linear:
        """Add a continuous variable."""
        return self._variable(family, Reals, low, high)

    def integer(self, family: str, low: int, high: int) -> Linear:
        """Add an integer variable. It needs bounds: HiGHS is reported to go wrong without them."""
        return self._variable(family, Integers, low, max(low, high))

    def binary(self, family: str) -> Linear:
        """Add a variable that is 0 or 1."""
        return self.integer(family, 0, 1)

    def require(self, family: str, *constraints: Linear) -> None:
        """Add constraints. One that has no variables is simply True or False, and is allowed."""
        rows = self._family(family, ConstraintList)
        for constraint in constraints:
            if constraint is False:
                rows.add(self.number("impossible", 0, 0) >= 1)
            elif constraint is not True:
                rows.add(constraint)

    def drop(self, family: str) -> None:
        """Switch off a family of constraints."""
        self.model.component(family).deactivate()

    def minimise(self, objective: Linear) -> None:
        """Replace the objective."""
        self.model.objective.set_value(objective)

    def maximise(self, objective: Linear) -> None:
        """Replace the objective. Solvers always minimise, so they are given its negative."""
        self.minimise(-objective)

    @staticmethod
    def value_range(expression: Linear) -> tuple[float, float]:
        """Return the least and the greatest value that the bounds of its variables allow."""
        terms = generate_standard_repn(expression, quadratic=False)
        low = high = terms.constant
        for coefficient, variable in zip(terms.linear_coefs, terms.linear_vars, strict=True):
            ends = (coefficient * variable.lb, coefficient * variable.ub)
            low += min(ends)
            high += max(ends)
        return low, high

    @contextmanager
    def fixing(self, *families: str) -> Iterator[None]:
        """Keep the variables of these families at their present values for a while."""
        saved_bounds = []
        for name in families:
            variables = self.model.component(name)
            if variables is not None:
                saved_bounds += [(variable, variable.bounds) for variable in variables.values()]
        # Pyomo's own `fix` would drop the constraints that have no other variables.
        for variable, _ in saved_bounds:
            variable.bounds = (variable.value, variable.value)
        try:
            yield
        finally:
            for variable, bounds in saved_bounds:
                variable.bounds = bounds

    def _variable(self, family: str, domain: Any, low: float, high: float) -> Linear:
        variable = self._family(family, VarList).add()
        variable.domain = domain
        variable.bounds = (low, high)
        # The solver gives no value to a variable that is in no constraint.
        variable.set_value(low, skip_validation=True)
        self._variables.append(variable)
        self._variables_by_owner.setdefault(self._owner, []).append(variable)
        return variable

    def _family(self, name: str, kind: Any) -> Any:
        if self.model.component(name) is None:
            self.model.add_component(name, kind())
        return self.model.component(name)
