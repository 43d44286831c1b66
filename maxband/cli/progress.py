"""Progress on standard error: one live line on a terminal, or a line now and then in a log."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console

from maxband import Progress

_QUIET = 1.0  # seconds; most solves are over sooner
_EVERY_LIVE, _EVERY_LOGGED = 0.2, 5.0


@contextmanager
def progress_display() -> Iterator[Callable[[Progress], None]]:
    console = Console(stderr=True, markup=False, highlight=False)
    live = console.is_interactive
    status = console.status("", spinner="line")
    due = _QUIET if live else _EVERY_LOGGED / 2

    def show(progress: Progress) -> None:
        nonlocal due
        if progress.seconds < due:
            return
        due = progress.seconds + (_EVERY_LIVE if live else _EVERY_LOGGED)
        if live:
            status.update(f"{_describe(progress)}. Ctrl-C keeps the best.")
            status.start()
        else:
            console.print(_describe(progress))

    try:
        yield show
    finally:
        status.stop()


def _describe(progress: Progress) -> str:
    best = "none yet" if progress.objective is None else f"{progress.objective:.3f}"
    gap = "" if progress.gap is None else f", gap {progress.gap:.1%}"
    bound = "" if progress.bound is None else f", bound {progress.bound:.3f}"
    return f"{progress.seconds:.0f} s: best {best}{bound} cycles{gap}"
