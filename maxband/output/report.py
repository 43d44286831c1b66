"""A whole plan, for people or for programs."""

import json
from collections.abc import Iterator
from dataclasses import asdict

from rich.console import RenderableType

from maxband.domain.plan import Plan
from maxband.output.delay_report import delay_tables
from maxband.output.link_table import link_tables
from maxband.output.summary import summary
from maxband.output.time_space import TimeSpacePlot
from maxband.output.timing_sheets import timing_sheets


def report(plan: Plan) -> Iterator[RenderableType]:
    yield from summary(plan)
    yield from (TimeSpacePlot(plan, artery.name) for artery in plan.arteries)
    yield from (TimeSpacePlot(plan, band.name) for band in plan.bands if not band.artery)
    yield from timing_sheets(plan)
    yield from link_tables(plan)
    yield from delay_tables(plan)


def json_text(data: object) -> str:
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def plan_json(plan: Plan) -> str:
    return json_text(asdict(plan))
