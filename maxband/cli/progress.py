"""Progress on standard error: one live line on a terminal, or a line now and then in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console

from maxband import Progress

_QUIET = 1.0  # seconds; most solves are over sooner
_EVERY_LIVE, _EVERY_LOGGED = 0.2, 5.0


@contextmanager
def _display(quiet: float, live_ending: str = "") -> Iterator[Callable[[str], None]]:
    console = Console(stderr=True, markup=False, highlight=False)
    live, started = console.is_interactive, time.monotonic()
    status = console.status("", spinner="line")
    due = quiet if live else _EVERY_LOGGED / 2

    def show(words: str) -> None:
        nonlocal due
        seconds = time.monotonic() - started
        if seconds < due:
            return
        due = seconds + (_EVERY_LIVE * bool(quiet) if live else _EVERY_LOGGED)
        if live:
            status.update(f"{seconds:.0f} s: {words}{live_ending}")
            status.start()
        else:
            console.print(f"{seconds:.0f} s: {words}")

    try:
        yield show
    finally:
        status.stop()


@contextmanager
def progress_display() -> Iterator[Callable[[Progress], None]]:
    with _display(_QUIET, ". Ctrl-C keeps the best.") as show:
        yield lambda progress: show(_describe(progress))


@contextmanager
def count_display(things: str) -> Iterator[Callable[[int, int], None]]:
    """The next count may be long in coming, so a terminal shows every one."""
    with _display(quiet=0) as show:
        yield lambda done, total: show(f"{done} of {total} {things} done")


def _describe(progress: Progress) -> str:
    if progress.cost is not None:
        return f"tuning, best {progress.cost:.2f} s a trip with its stops"
    best = "none yet" if progress.objective is None else f"{progress.objective:.3f}"
    gap = "" if progress.gap is None else f", gap {progress.gap:.1%}"
    bound = "" if progress.bound is None else f", bound {progress.bound:.3f}"
    return f"best {best}{bound} cycles{gap}"
