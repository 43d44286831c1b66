"""Runs the solver within the time limit, and stops it on Ctrl-C."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from maxband.mpcode import Limits, Result, Solver

FEW_NODES = 200
"""The node limit of side tasks. Unlike a time limit, it stops at the same plan on every run."""

_GRACE_SECONDS = 10.0  # for the small solves that finish a plan after the search is cut short


@dataclass(frozen=True)
class SolverRunner:
    """A solver with a deadline, and an event that interrupts it.

    If it `has_user_time_limit`, it may spend all that time on the smallest gain. `timed_out` is
    set once it, or a runner with a share of its time, is found to have none left.
    """

    solver: Solver
    deadline: float | None
    interrupt: threading.Event = field(default_factory=threading.Event)
    has_user_time_limit: bool = False
    timed_out: threading.Event = field(default_factory=threading.Event)

    @property
    def is_thread_safe(self) -> bool:
        """Whether its solver can solve two models at once."""
        return bool(getattr(self.solver, "thread_safe", False))

    @property
    def seconds_left(self) -> float | None:
        """The time until its deadline, or None if it has none."""
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    @property
    def is_stopped(self) -> bool:
        """Whether it was interrupted, or its time is up."""
        if self.seconds_left == 0:
            self.timed_out.set()
            return True
        return self.interrupt.is_set()

    def keeping_back(self, seconds: float) -> "SolverRunner":
        """Return a runner that stops so many seconds sooner."""
        return replace(self, deadline=None if self.deadline is None else self.deadline - seconds)

    def share(self, shares: float) -> "SolverRunner":
        """Return a runner with one of so many equal shares of the time that is left."""
        left = self.seconds_left
        deadline = None if left is None else time.monotonic() + left / shares
        return replace(self, deadline=deadline)

    def unlimited(self) -> "SolverRunner":
        """Return a runner that neither time nor Ctrl-C stops."""
        return replace(self, deadline=None, interrupt=threading.Event())

    def search(
        self,
        model: Any,
        nodes: int | None = None,
        warm_start: bool = False,
        report: Callable[[float | None, float | None], None] = lambda best, bound: None,
    ) -> Result:
        """Solve a Pyomo model, for as long as the runner is not stopped."""
        if self.is_stopped:
            return Result("unknown")
        limits = Limits(
            seconds=self.seconds_left,
            nodes=nodes,
            warm_start=warm_start,
            interrupted=self.interrupt.is_set,
            report=report,
        )
        return self.solver.solve(model, limits)

    def solve_even_if_stopped(
        self, model: Any, nodes: int | None = None, warm_start: bool = False
    ) -> Result:
        """Solve an easy model that the plan cannot do without."""
        left = self.seconds_left
        seconds = None if left is None else left + _GRACE_SECONDS
        return self.solver.solve(model, Limits(seconds=seconds, nodes=nodes, warm_start=warm_start))


def share_of(time_limit: float | None, started: float, searches_left: int) -> float | None:
    """Return the time limit for the next of several searches. With none, each has the default."""
    if not time_limit:
        return time_limit
    return max(0.0, started + time_limit - time.monotonic()) / searches_left


@contextmanager
def stopping_on_ctrl_c(interrupt: threading.Event) -> Iterator[None]:
    """Make the first Ctrl-C set this event, so that the best plan is kept. A second one aborts."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def stop(number: int, frame: object) -> None:
        interrupt.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
