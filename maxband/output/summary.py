"""The head of a report: status, bands and what limits them."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from maxband.domain.plan import Band, Plan
from maxband.output.style import percent, seconds, table, tenths


def summary(plan: Plan) -> Iterator[RenderableType]:
    yield Text(plan.name, "bold")
    yield _status(plan)
    yield Text()
    yield _bands(plan)
    yield Text()
    yield table(
        ["Artery", ">Cycle s", ">Bands s", ">Efficiency", ">Attainability"],
        (
            [
                artery.name,
                seconds(artery.cycle),
                tenths(sum(band.width for band in plan.bands_of(artery.name))),
                percent(artery.efficiency),
                percent(artery.attainability),
            ]
            for artery in plan.arteries
        ),
    )
    if plan.warnings:
        yield Text()
    for warning in plan.warnings:
        yield Text.assemble(("Warning: ", "bold yellow"), warning)


def _status(plan: Plan) -> Text:
    cycles = " and ".join(dict.fromkeys(seconds(artery.cycle) for artery in plan.arteries))
    if plan.status == "existing":
        return Text(f"Cycle {cycles} s. Status: existing, measured as it stands.")
    if plan.status == "optimal":
        verdict = ("optimal", "green")
    else:
        gap = "unknown" if plan.gap is None else percent(plan.gap)
        verdict = (f"feasible, gap {gap}", "yellow")
    return Text.assemble(f"Cycle {cycles} s. Model: {plan.model}. Status: ", verdict, ".")


def _bands(plan: Plan) -> RenderableType:
    queued = any(any(band.queue_clearances) and band.design_width for band in plan.bands)
    compared = any(band.existing_width is not None for band in plan.bands)

    def row(band: Band) -> list[str]:
        design = ["" if band.design_width is None else tenths(band.design_width)] * queued
        share = percent(band.width / band.cycle) if band.cycle else ""
        before = [tenths(band.existing_width or 0)] * compared
        return [band.name, *before, tenths(band.width), share, *design, _limits(band)]

    widths = [">Before s", ">After s"] if compared else [">Width s"]
    headers = ["Band", *widths, ">Of cycle", *[">Design s"] * queued, "Limited by"]
    return table(headers, map(row, plan.bands))


def _limits(band: Band) -> str:
    if band.given_up:
        return "given up"
    if not band.width:
        return "no nonstop band"
    both = [name for name in band.front_limited_by if name in band.back_limited_by]
    if both:
        return f"the whole green at {_few(both)}"
    if not band.front_limited_by:
        return "no red"
    return f"front: {_few(band.front_limited_by)}; back: {_few(band.back_limited_by)}"


def _few(names: list[str] | tuple[str, ...]) -> str:
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")
