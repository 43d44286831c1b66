"""The offsets that no search may choose: the master's, and those that the deck locks."""

from collections.abc import Iterator
from typing import NamedTuple

from maxband.domain.problem.deck import Deck

SYSTEM_CLOCK = ""
"""Stands among the controllers for time zero. No controller has an empty name."""


class FixedOffset(NamedTuple):
    """The offset of `later` is so many seconds after that of `earlier`."""

    earlier: str
    later: str
    seconds: float


def fixed_offsets(part: Deck) -> Iterator[FixedOffset]:
    """Find the fixed offsets of one connected part."""
    master = part.master_controller
    if not master.lock or master.lock.after:
        yield FixedOffset(SYSTEM_CLOCK, master.name, 0.0)
    for name, controller in part.controllers.items():
        if lock := controller.lock:
            yield FixedOffset(lock.after or SYSTEM_CLOCK, name, lock.seconds)
