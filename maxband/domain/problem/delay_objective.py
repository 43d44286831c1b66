"""The objectives of tuning and retiming: the least delay, with a penalty for each stop."""

from dataclasses import dataclass
from typing import Any, TypeVar

from maxband.common.errors import input_error

STOP_PENALTY = 20.0
"""The seconds of delay that one stop counts as, unless the user gives another number."""

WITHIN = 0.02
"""The share of the least cost that retiming may spend on progression, unless the user says."""

Seconds = TypeVar("Seconds", bound=Any)


@dataclass(frozen=True)
class DelayObjective:
    """What tuning minimises, and how much band it may lose for that.

    A stop counts as `stop_penalty` seconds of delay. Each band may `give_up` a share of its width.
    """

    stop_penalty: float = STOP_PENALTY
    give_up: float = 0.0

    def __post_init__(self) -> None:
        _check_stop_penalty(self.stop_penalty)
        _check_share("--give-up", self.give_up)


@dataclass(frozen=True)
class RetimingObjective:
    """What retiming minimises, and `within` what share of the least it looks for progression."""

    stop_penalty: float = STOP_PENALTY
    within: float = WITHIN

    def __post_init__(self) -> None:
        _check_stop_penalty(self.stop_penalty)
        _check_share("--within", self.within)


def cost_of(delay: Seconds, stops: Seconds, stop_penalty: float) -> Seconds:
    """Return the delay plus the penalty for the stops. They may be numbers or arrays."""
    cost: Seconds = delay + stop_penalty * stops
    return cost


def _check_stop_penalty(seconds: float) -> None:
    if not 0 <= seconds <= 1000:
        raise input_error("--stop-penalty", f"It is {seconds:g}.", "Give seconds, from 0 to 1000.")


def _check_share(option: str, share: float) -> None:
    if not 0 <= share <= 1:
        raise input_error(option, f"It is {share:g}.", "Give a share: 0.25, or 25%.")
