"""`maxband evaluate`."""

from pathlib import Path
from typing import Any

import click

import maxband
from maxband.cli.options import (
    deck_argument,
    file_options,
    json_option,
    plan_option,
    setting_options,
)


@click.command()
@deck_argument
@plan_option
@file_options
@setting_options
@json_option
def evaluate(deck_path: Path, plan: Path | None, as_json: bool, **options: Any) -> None:
    """Measure a saved plan, or the timing as it stands."""
    from maxband.cli.terminal import open_deck, show_plan

    show_plan(maxband.evaluate(open_deck(deck_path, **options), plan), as_json)
