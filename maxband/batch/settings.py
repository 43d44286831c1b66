"""The settings that apply to every deck of a batch."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from maxband.batch.thresholds import Thresholds
from maxband.common.errors import input_error
from maxband.common.resources import DEFAULT_SECONDS


@dataclass(frozen=True, kw_only=True)
class BatchSettings:
    """How to solve and check each deck, and the `output` folder for its plan.

    `load_options` and `solve_options` are keywords of `load` and of `solve` or, if the batch
    `retimes`, of `retime`.
    """

    load_options: Mapping[str, Any]
    solve_options: Mapping[str, Any]
    timeout: float
    thresholds: Thresholds
    output: Path
    skip_up_to_date: bool
    retimes: bool = False


def job_timeout(timeout: float | None, time_limit: float | None) -> float:
    """Return the seconds after which a deck is stopped: as given, or well after its time limit."""
    if timeout is None:
        search_seconds = DEFAULT_SECONDS if time_limit is None else time_limit
        return 2 * search_seconds + 60
    if not timeout > 0:
        raise input_error("--timeout", f"It is {timeout:g}.", "Give seconds, more than 0.")
    return timeout
