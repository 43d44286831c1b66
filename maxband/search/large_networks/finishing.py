"""Finishes a sketch in the MILP: its integers are fixed, and the solver does the rest."""

from pyomo.core import is_constant, value

from maxband.matgen.bands import BandAtSignal
from maxband.matgen.formulation import DISCRETE_FAMILIES, KEPT_FAMILIES, Formulation
from maxband.matgen.program import Linear
from maxband.search.large_networks.sketches import Sketch
from maxband.search.runner import SolverRunner

_NODES = 30  # to choose the bands and the continuities that are kept


def finish_sketch(formulation: Formulation, sketch: Sketch, runner: SolverRunner) -> bool:
    """Solve for the widest bands that pass in the sketch's greens. Return whether there are any."""
    load_sketch(formulation, sketch)
    program = formulation.program
    shape = (family for family in DISCRETE_FAMILIES if family not in KEPT_FAMILIES)
    with program.fixing(*shape, "offset_steps"):
        return runner.search(program.model, _NODES, warm_start=True).solved


def load_sketch(formulation: Formulation, sketch: Sketch) -> None:
    """Set the variables to a sketch. What it has in the green is taken to be kept."""
    for name, timing in sketch.timings.items():
        formulation.timing_variables.choose_timing(name, timing)
    for link, time in formulation.travel_times.items():
        _set(time, sketch.travel_times[link] / sketch.cycle)
    is_in_green = {}
    for name, band in formulation.bands.items():
        margins = []
        for at_signal in band.at_signals:
            centre = sketch.centres[name][at_signal.movement]
            after_offset = centre - sketch.timings[at_signal.controller].offset
            margins.append(_place_in_nearest_green(at_signal, after_offset / sketch.cycle))
        is_in_green[name] = min(margins, default=0.0) >= 0
        _set(band.kept, int(is_in_green[name]))
    for name, before, after in formulation.specification.continuities:
        _set(formulation.continuities[name], int(is_in_green[before] and is_in_green[after]))
    for time, cycles in formulation.loops:
        _set(cycles, min(max(round(value(time)), cycles.lb), cycles.ub))


def _place_in_nearest_green(at_signal: BandAtSignal, time: float) -> float:
    """Place a band that has no width so long after the offset. Return how far inside it lies."""
    showings = []
    for index, green in enumerate(at_signal.greens):
        start, end = value(green.window.start), value(green.window.end)
        for half in (0,) if is_constant(at_signal.in_second_half) else (0, 1):
            front = time - half / 2
            front -= round(front - (start + end) / 2)
            showings.append((min(front - start, end - front), index, half, front))
    margin, used, half, front = max(showings)
    _set(at_signal.front_in_local_cycle, front)
    _set(at_signal.in_second_half, half)
    for index, green in enumerate(at_signal.greens):
        _set(green.is_used, int(index == used))
    return float(margin)


def _set(variable: Linear, number: float) -> None:
    if not is_constant(variable):
        variable.set_value(number, skip_validation=True)
