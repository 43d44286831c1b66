"""What SUMO found for one plan, and several plans side by side."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from maxband.domain.simulation import Figure, Simulation
from maxband.domain.verdict import Contender, Verdict
from maxband.output.delay_report import delay_notes
from maxband.output.style import cycle_lengths, percent, table, tenths, warning_lines


def simulation_report(simulation: Simulation) -> Iterator[RenderableType]:
    yield Text(f"{simulation.name}: {simulation.timing}", "bold")
    yield Text(_method(simulation))
    yield Text()
    yield table(
        ["Traffic", ">Vehicles", ">Delay s", ">Stops", ">Travel time s"],
        (
            [
                g.name,
                f"{g.vehicles:.0f}",
                _cell(g.delay, 1),
                _cell(g.stops, 2),
                _cell(g.travel_time, 1),
            ]
            for g in simulation.groups
        ),
    )
    yield Text()
    yield Text(
        f"Over all seeds: {simulation.not_entered} could not enter, {simulation.unfinished} did "
        f"not finish, {simulation.teleports} teleported."
    )
    yield from warning_lines(simulation.warnings)


def _method(simulation: Simulation) -> str:
    several = simulation.seeds > 1
    return (
        f"{simulation.simulator}, {simulation.seeds} seed{'s' * several} of "
        f"{simulation.duration / 60:g} min after {simulation.warm_up / 60:g} min of warm-up. "
        f"Figures are for one trip{', with 95% confidence intervals' * several}."
    )


def _cell(figure: Figure, places: int) -> str:
    margin = "" if figure.margin is None else f" +/-{figure.margin:.{places}f}"
    return f"{figure.mean:.{places}f}{margin}"


def comparison_report(verdict: Verdict) -> Iterator[RenderableType]:
    best = verdict.best
    columns: dict[str, Callable[[Any], str]] = {
        "Plan": lambda c: c.name + " *" * (c is best),
        ">Cycle": lambda c: cycle_lengths(c.plan),
        ">Band": lambda c: percent(c.mean_band),
        ">Links": lambda c: percent(c.mean_link_band),
    }
    legend = "Band is the mean from end to end, and Links the mean over one link, of the cycle."
    if best.plan.estimate:
        legend += " Delay (s) and stops are estimates for one trip."
        columns[">Delay"] = lambda c: tenths(c.plan.estimate.delay)
        columns[">Stops"] = lambda c: f"{c.plan.estimate.stops:.2f}"
    if best.simulation:
        legend += f" {_method(best.simulation)}"
        columns[">SUMO delay"] = lambda c: _cell(c.simulation.groups[0].delay, 1)
        columns[">SUMO stops"] = lambda c: _cell(c.simulation.groups[0].stops, 2)
    yield Text(f"{best.plan.name}: plans compared", "bold")
    yield Text(legend)
    yield Text()
    yield table(list(columns), ([cell(c) for cell in columns.values()] for c in verdict.contenders))
    yield Text()
    yield Text.assemble((f"* Recommended: {best.name}.", "bold"), f" {verdict.reason}")
    yield from (Text(f"Left out: {cause}") for cause in verdict.skipped)
    yield from warning_lines(_warnings(best))


def _warnings(best: Contender) -> tuple[str, ...]:
    notes = delay_notes(best.plan.estimate) if best.plan.estimate else ()
    simulated = best.simulation.warnings if best.simulation else ()
    return tuple(dict.fromkeys((*best.plan.warnings, *notes, *simulated)))


def comparison_data(verdict: Verdict) -> dict[str, object]:
    return {
        "recommended": verdict.best.name,
        "reason": verdict.reason,
        "stop_penalty": verdict.stop_penalty,
        "skipped": verdict.skipped,
        "plans": [asdict(contender) for contender in verdict.contenders],
    }
