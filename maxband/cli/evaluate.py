"""`maxband evaluate`."""

from pathlib import Path
from typing import Any

import click

import maxband
from maxband.cli.options import (
    deck_options,
    json_option,
    nudge_options,
    plan_option,
    report_file_options,
)
from maxband.cli.report_files import ReportFiles
from maxband.cli.unused_options import warn_of_unused_search_options


@click.command()
@deck_options
@plan_option
@nudge_options
@report_file_options
@json_option
def evaluate(
    deck_path: Path,
    plan: Path | None,
    offsets: tuple[str, ...],
    new_splits: tuple[str, ...],
    sequences: tuple[str, ...],
    html: Path | None,
    plot: Path | None,
    csv: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Measure a saved plan, or the existing timing.

    --offset, --split and --sequence change it first. Each can be repeated.
    """
    from maxband.cli.terminal import open_deck, print_plan
    from maxband.measure.plans.nudges import nudged

    report_files = ReportFiles(html, plot, csv)
    report_files.check([deck_path, plan, options["layout"]])
    deck = open_deck(deck_path, **options)
    warn_of_unused_search_options(deck, plan)
    measured = maxband.evaluate(deck, plan)
    if offsets or new_splits or sequences:
        measured = maxband.evaluate(deck, nudged(measured, offsets, new_splits, sequences))
    report_files.write_and_print(deck, measured, lambda: print_plan(measured, as_json))
