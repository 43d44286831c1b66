"""The part of `--time-limit` that is left for a search."""

import time

_SECONDS_TO_START_AND_END = 0.2  # of Python itself
_SECONDS_TO_PRINT = 0.012  # for each signal, in a report for people


def seconds_left(
    time_limit: float | None, started: float, signals_to_print: int = 0
) -> float | None:
    """Take off what the command has used since it `started`, and what its reports will take."""
    if not time_limit or not time_limit > 0:  # the search has the message for a bad one
        return time_limit
    to_print = min(time_limit / 3, _SECONDS_TO_PRINT * signals_to_print)
    return max(
        0.0, time_limit - (time.monotonic() - started) - _SECONDS_TO_START_AND_END - to_print
    )
