"""`maxband solve`."""

import time
from pathlib import Path
from typing import Any, Literal

import click

import maxband
from maxband.cli.options import (
    FILE,
    deck_options,
    json_option,
    report_file_options,
    solver_options,
    tuning_options,
)
from maxband.cli.report_files import ReportFiles
from maxband.cli.time_limit import seconds_left


@click.command()
@deck_options
@solver_options
@tuning_options
@report_file_options
@click.option("--write-model", type=FILE, metavar="FILE", help="Also write the model: .lp or .mps.")
@json_option
def solve(
    deck_path: Path,
    solver: str,
    time_limit: float | None,
    tune: Literal["delay"] | None,
    stop_penalty: float,
    give_up: float,
    html: Path | None,
    plot: Path | None,
    csv: Path | None,
    write_model: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Find the timing plan with the widest bands."""
    started = time.monotonic()
    from maxband.cli.progress import progress_display
    from maxband.cli.terminal import open_deck, print_plan

    report_files = ReportFiles(html, plot, csv, model=write_model)
    report_files.check([deck_path, options["layout"]])
    deck = open_deck(deck_path, **options)
    reports = [bool(html), not as_json].count(True)
    time_limit = seconds_left(time_limit, started, reports * len(deck.signals))
    with progress_display() as display:
        plan = maxband.solve(
            deck,
            solver=solver,
            time_limit=time_limit,
            on_progress=display.show_search,
            tune=tune,
            stop_penalty=stop_penalty,
            give_up=give_up,
        )
    report_files.write_and_print(deck, plan, lambda: print_plan(plan, as_json))
