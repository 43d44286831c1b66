"""Greens: when a movement may go, from the times of the phases that serve it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

TOLERANCE = 1e-7
"""Seconds: far above floating-point noise, and far below anything that a controller can time."""

SAME_TIME = 0.001
"""Seconds within which two times of a plan, which may have been rounded, are the same."""


@dataclass(frozen=True)
class Green:
    """One green, and the yellow after it. It stays whole when it runs past the cycle's end."""

    start: float
    duration: float
    yellow: float = 0.0

    @property
    def end(self) -> float:
        """When it turns yellow."""
        return self.start + self.duration

    def fills(self, cycle: float) -> bool:
        """Tell whether it lasts the whole cycle, so that its movement never stops."""
        return self.duration >= cycle - 1e-6


class PhaseRun(NamedTuple):
    """One run of a phase. `start` counts from the first barrier."""

    start: float
    split: float
    green: float
    yellow: float


def greens_of_phases(runs: Iterable[PhaseRun], cycle: float) -> list[Green]:
    """Return the greens of a movement that these phases serve.

    Where one of the phases follows another, the green runs on through the clearance between them.
    """
    greens: list[Green] = []
    served_until = -1.0
    for run in sorted(runs, key=lambda run: run.start):
        green = Green(run.start, run.green, run.yellow)
        if run.start <= served_until + 10 * TOLERANCE:
            green = _joined(greens.pop(), green)
        greens.append(green)
        served_until = max(served_until, run.start + run.split)
    if not greens or greens[0].start > TOLERANCE or served_until < cycle - 10 * TOLERANCE:
        return greens
    first, *rest = greens
    if not rest:
        return [Green(0.0, cycle)]
    in_next_cycle = Green(cycle, first.duration, first.yellow)
    return [*rest[:-1], _joined(rest[-1], in_next_cycle)]


def _joined(first: Green, second: Green) -> Green:
    last = max(first, second, key=lambda green: green.end)
    return Green(first.start, last.end - first.start, last.yellow)
