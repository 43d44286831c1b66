"""MPCODE: solves any Pyomo model. To plug in a solver, implement `Solver`."""

from maxband.mpcode.protocol import Limits, Result, Solver, SolverError

__all__ = ["Limits", "Result", "Solver", "SolverError"]
