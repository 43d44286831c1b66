"""The `maxband` command, and the one place where errors become exit statuses."""

import atexit
import gc
import io
import os
import sys
from typing import Any

import click

from maxband.cli.check import check
from maxband.cli.compare import compare
from maxband.cli.convert import convert
from maxband.cli.corridors import corridors
from maxband.cli.evaluate import evaluate
from maxband.cli.example import example
from maxband.cli.simulate import simulate
from maxband.cli.solve import solve
from maxband.cli.sweep import sweep
from maxband.domain.errors import InputError, NoPlanError

BAD_INPUT, NO_PLAN, ABORTED = 2, 3, 130


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            click.echo("Aborted.", err=True)
            ctx.exit(ABORTED)
        except Exception as error:
            if ctx.params["debug"]:
                raise
            from maxband.cli.terminal import complain

            for message in _messages(error):
                complain("error", message)
            ctx.exit(BAD_INPUT if isinstance(error, InputError) else NO_PLAN)


def _messages(error: Exception) -> list[str]:
    if isinstance(error, InputError):
        return [str(problem) for problem in error.problems]
    if isinstance(error, NoPlanError | OSError):
        return [str(error)]
    return [f"{error!r}. This is a fault in maxband: `maxband --debug ...` shows where."]


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="maxband")
@click.option("--debug", is_flag=True, help="Show tracebacks.")
def main(debug: bool) -> None:
    """Time traffic signals for green waves.

    \b
    To start:  maxband example elm-street
               maxband solve elm-street.yaml
    """
    gc.set_threshold(100_000)  # the usual rate spends a tenth of a short run on finding nothing
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy starts threads that nothing uses
    atexit.register(gc.freeze)  # spares a last, pointless collection
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


for command in (solve, evaluate, sweep, simulate, compare, check, convert, corridors, example):
    main.add_command(command)
