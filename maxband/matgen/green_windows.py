"""A green in the MILP. Times are in cycles."""

from typing import NamedTuple

from maxband.domain.network.signal import SignalMovement
from maxband.matgen.program import Linear


class GreenWindow(NamedTuple):
    """A green, timed from its controller's offset, with the limits of its place and its length."""

    start: Linear
    end: Linear
    earliest_start: float
    latest_end: float
    shortest: float
    longest: float


class Showing(NamedTuple):
    """One showing of a movement's green in the common cycle.

    `green` is its index among the movement's windows. At a half-cycle signal each of those is shown
    twice, and `half` is 0 or 1.
    """

    movement: SignalMovement
    green: int
    half: int = 0
