"""`maxband evaluate`."""

from pathlib import Path

import click

import maxband
from maxband.cli.options import FILE, deck_argument, json_option


@click.command()
@deck_argument
@click.option("--plan", type=FILE, metavar="PLAN.json", help="A plan saved by solve --json.")
@json_option
def evaluate(deck_path: Path, plan: Path | None, as_json: bool) -> None:
    """Measure a saved plan, or the timing as it stands."""
    from maxband.cli.terminal import open_deck, show_plan

    show_plan(maxband.evaluate(open_deck(deck_path), plan), as_json)
