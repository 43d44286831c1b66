"""Choosing among equally wide plans: the design speed first, then centred bands."""

from collections.abc import Iterable

from pyomo.core import is_constant, value

from maxband.matgen.formulation import Formulation
from maxband.matgen.preferences import centring, departure_from_design
from maxband.matgen.program import Linear
from maxband.search.runner import Runner

# A node limit, unlike a clock, stops at the same plan on every run.
_NODES = 200
_CHOICES = ("cycles_round_loop", "sequence", "second_half", "green_used", "band_kept")


def break_ties(model: Formulation, runner: Runner) -> None:
    """Each step keeps what the ones before it won. If one fails, the plan stays as it was."""
    program = model.program
    program.require("stays_widest", model.weighted_width >= value(model.weighted_width) - 1e-9)
    _fix(program.variables("band_kept"))

    departure = departure_from_design(model)
    if not is_constant(departure):
        program.minimise(departure)
        if runner.search(program.model, _NODES, warm_start=True).solved or _settle(model, runner):
            program.require("stays_near_design", departure <= value(departure) + 1e-8)
    _fix(program.variables(*_CHOICES))
    program.minimise(-centring(model))
    if not runner.search(program.model, _NODES, warm_start=True).solved:
        _settle(model, runner)


def _settle(model: Formulation, runner: Runner) -> bool:
    """With time up, only the continuous variables move."""
    _fix(model.program.variables(*_CHOICES, "offset_steps"))
    return runner.finish(model.program.model, _NODES).solved


def _fix(variables: Iterable[Linear]) -> None:
    # By bounds, since Pyomo cannot write a row in which every variable is fixed.
    for variable in variables:
        variable.bounds = (variable.value, variable.value)
