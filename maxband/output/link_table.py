"""Speeds, travel times and relative offsets, link by link."""

from collections.abc import Iterator
from itertools import pairwise

from rich.console import RenderableType
from rich.text import Text

from maxband.domain.plan import Plan, SignalPlan
from maxband.domain.units import UNITS
from maxband.output.style import clock_time, heading, table, tenths


def link_tables(plan: Plan) -> Iterator[RenderableType]:
    units = UNITS[plan.units]
    signals = {signal.id: signal for signal in plan.signals}
    yield heading("Links")
    yield Text("Offset is that of the far signal less that of the near one.")
    for band in plan.bands:
        figures = zip(band.distances, band.travel_times, band.link_widths, strict=True)
        rows = (
            [
                near,
                far,
                f"{distance / units.metres:.0f}",
                tenths(distance / time / units.metres_per_second),
                tenths(time),
                _relative_offset(signals[near], signals[far], band.cycle),
                tenths(width),
            ]
            for (near, far), (distance, time, width) in zip(
                pairwise(band.signals), figures, strict=True
            )
        )
        yield Text.assemble("\n", (band.name, "bold"))
        measures = (f">{units.length_name}", f">{units.speed_name}")
        yield table(["From", "To", *measures, ">Travel s", ">Offset s", ">Band s"], rows)


def _relative_offset(near: SignalPlan, far: SignalPlan, cycle: float) -> str:
    if near.offset is None or far.offset is None:
        return "-"
    return clock_time(far.offset - near.offset, cycle)
