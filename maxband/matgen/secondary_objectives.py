"""The objectives that choose among equally wide plans."""

from collections.abc import Iterable, Sequence

from pyomo.core import value

from maxband.matgen.bands import BandAtSignal
from maxband.matgen.formulation import Formulation
from maxband.matgen.program import Linear, Program
from maxband.matgen.widths import two_way_pair

# Far enough apart that each gives way to the one before, yet close enough for a solver's precision.
_SPEED_WEIGHT = 100.0
_BALANCE_WEIGHT = 1.0
_SPLIT_WEIGHT = 0.3
_SEQUENCE_WEIGHT = 0.002


def departure_from_design(formulation: Formulation) -> Linear:
    """Measure how far a plan is from design speeds, balanced bands and default timings."""
    return (
        _SPEED_WEIGHT * _speed_error(formulation)
        + _BALANCE_WEIGHT * _imbalance(formulation)
        + _SPLIT_WEIGHT
        * _sum_of_absolute_values(formulation.program, formulation.timing_variables.split_changes)
        + _SEQUENCE_WEIGHT * formulation.timing_variables.changed_sequences
    )


def centring(formulation: Formulation) -> Linear:
    """Measure how well the bands are centred in their greens.

    The tightest margin at each controller counts most, and then the tighter margin of each band.
    """
    program = formulation.program
    by_controller = _kept_bands_by_controller(formulation).values()
    of_controllers = sum(_tightest_margin(program, bands, 1) for bands in by_controller)
    each_band = (band for bands in by_controller for band in bands)
    of_bands = sum(_tightest_margin(program, [band], 1) for band in each_band)
    return of_controllers + of_bands / 10


def room_for_rounding(formulation: Formulation) -> dict[str, Linear]:
    """Return each controller's tightest margin, up to the half step that rounding can move it."""
    half_step = formulation.deck.resolution / 2 / formulation.timing_variables.shortest_cycle
    return {
        controller: _tightest_margin(formulation.program, bands, half_step)
        for controller, bands in _kept_bands_by_controller(formulation).items()
    }


def _kept_bands_by_controller(formulation: Formulation) -> dict[str, list[BandAtSignal]]:
    by_controller: dict[str, list[BandAtSignal]] = {}
    for band in formulation.bands.values():
        if value(band.kept):
            for at_signal in band.at_signals:
                by_controller.setdefault(at_signal.controller, []).append(at_signal)
    return by_controller


def _tightest_margin(program: Program, bands: Sequence[BandAtSignal], at_most: float) -> Linear:
    tightest = program.number("margin", -1, at_most)
    for band in bands:
        program.require("margin_is_spare", *(tightest <= margin for margin in band.margins))
    return tightest


def _speed_error(formulation: Formulation) -> Linear:
    """Sum the errors of the travel times, each as a share of its design time."""
    timing_variables = formulation.timing_variables
    errors = []
    for link, time in formulation.travel_times.items():
        if link.slowest < link.fastest:
            error = time - timing_variables.in_cycles(link.design_time)
            errors.append(error * timing_variables.shortest_cycle / link.design_time)
    return _sum_of_absolute_values(formulation.program, errors)


def _imbalance(formulation: Formulation) -> Linear:
    """Sum how far opposite bands are from their ratio, where the weights do not settle that."""
    errors = []
    for group in formulation.specification.groups:
        pair = two_way_pair(group, formulation.bands)
        is_settled = group.ratio is not None and group.weights_follow_ratio
        if pair and not is_settled:
            outbound, inbound = pair
            ratio = group.ratio or 1.0
            errors.append((ratio * outbound.width - inbound.width) * 2 / (1 + ratio))
    return _sum_of_absolute_values(formulation.program, errors)


def _sum_of_absolute_values(program: Program, expressions: Iterable[Linear]) -> Linear:
    """Return an expression that equals this sum when it is minimised."""
    sizes = []
    for expression in expressions:
        size = program.number("deviation", 0, max(map(abs, program.value_range(expression))))
        program.require("deviation_is_size", size >= expression, size >= -expression)
        sizes.append(size)
    return sum(sizes)
