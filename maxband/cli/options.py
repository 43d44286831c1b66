"""Arguments and options that mean the same in every command."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)

deck_argument = click.argument("deck_path", metavar="DECK", type=FILE)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the plan as JSON.")

_DECK_OPTIONS = (
    click.option("--model", metavar="NAME", help="The model to use: maxband."),
    click.option(
        "--ratio",
        metavar="R",
        help="Inbound to outbound band on every artery: a number, volume or free.",
    ),
    click.option(
        "--keep-sequence",
        is_flag=True,
        help="Keep each street's first listed sequence, or else leading lefts.",
    ),
    click.option("--master", metavar="SIGNAL", help="The signal whose offset is 0."),
    click.option(
        "--offset-reference",
        metavar="POINT",
        help="What offsets refer to: first-green (default), last-green or yellow.",
    ),
)


def deck_options(command: Command) -> Command:
    """The keyword arguments of `load`, which replace the deck's own settings."""
    for option in reversed(_DECK_OPTIONS):
        command = option(command)
    return command
