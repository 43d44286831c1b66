"""The predicted greens of actuated controllers, as reports give them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from maxband.domain.results.plan import ActuatedPhase, SignalPlan
from maxband.domain.timing.green import SAME_TIME, Green
from maxband.measure.delay.actuation.phases import phase_rows
from maxband.measure.delay.service import Prediction


def actuated_phases(prediction: Prediction) -> Iterator[ActuatedPhase]:
    """Give the mean green of each phase."""
    operations, _, likely = prediction
    mean_cycles = likely.times.cycles.round(1).tolist()
    mean_greens = likely.mean_greens.round(1).tolist()
    for operation, rows, cycle in zip(operations, phase_rows(operations), mean_cycles, strict=True):
        for name, row in rows.items():
            if not operation.phases[name].is_idle:
                yield ActuatedPhase(
                    controller=operation.name,
                    phase=name,
                    programmed_green=operation.phases[name].green,
                    mean_green=mean_greens[row],
                    mean_cycle=cycle,
                )


def likely_signal_plans(prediction: Prediction) -> Iterator[SignalPlan]:
    """Give each coordinated signal's plan with its greens at their mean starts and ends."""
    operations, table, (times, _, _) = prediction
    shares = times.shares[:, table.controllers]
    starts_later = (times.starts * shares).sum(axis=0) - table.starts
    ends_later = starts_later + (times.greens * shares).sum(axis=0) - table.greens
    for operation, rows in zip(operations, phase_rows(operations), strict=True):
        if not operation.keeps_its_cycle:
            continue
        later = {
            name: (float(starts_later[row]), float(ends_later[row])) for name, row in rows.items()
        }
        for signal, plan in operation.junctions:
            greens = {}
            for movement, programmed in plan.greens.items():
                serving = {name: later[name] for name in signal.phases_of(movement)}
                greens[movement] = tuple(_moved(green, plan, serving) for green in programmed)
            yield replace(plan, greens=greens)


def _moved(green: Green, plan: SignalPlan, later: Mapping[str, tuple[float, float]]) -> Green:
    """Move a green's start and end as those of its first and last phase move."""
    cycle = plan.cycle or 0.0
    if green.fills(cycle):
        return green
    start, end = green.start, green.end
    for phase in plan.phases:
        if phase.name not in later:
            continue
        start_later, end_later = later[phase.name]
        if (phase.start - green.start + SAME_TIME) % cycle < 2 * SAME_TIME:
            start = green.start + start_later
        if (phase.start + phase.green - green.end + SAME_TIME) % cycle < 2 * SAME_TIME:
            end = green.end + end_later
    return Green(start % cycle, min(max(end - start, 0.0), cycle), green.yellow)
