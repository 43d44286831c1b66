"""Queues at stop lines over one cycle. The last axis of a profile is the steps of that cycle."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxband.domain.timing import Green
from maxband.measure.indications import Indications

Array = NDArray[np.float64]

START_LAG = 2.0  # seconds: traffic is this slow to start, and runs on as long into the yellow
FULL_STOP = 6.0  # seconds: a shorter wait is a slowing, and counts as that share of a stop
CRITICAL_GAP, FOLLOW_UP = 4.5, 2.5  # seconds, for a turn across oncoming traffic
SNEAKERS = 2.0  # vehicles that finish such a turn as the green ends
PEAK = 900.0  # seconds for which the peak rates last
TINY = 1e-12


class Service(NamedTuple):
    """Profiles of what a lane group is shown. The first three are shares of each step."""

    displayed: Array
    protected: Array
    permitted: Array
    sneakers: Array
    until_green: Array


class Queueing(NamedTuple):
    """`departures` sums to 1. Delay and stops are for one vehicle."""

    departures: Array
    delay: Array
    stops: Array
    saturation: Array


def service_of(
    shown: Sequence[Indications], cycles: Array, periods: Array, gives_way: Array, steps: int
) -> Service:
    """One row for each lane group. Its greens repeat every cycle, and its profile every period."""

    def cover(windows: list[list[tuple[float, float]]]) -> Array:
        return _coverage(windows, cycles, periods, steps)

    def effective(greens: Sequence[Green]) -> list[tuple[float, float]]:
        return [(green.start + min(START_LAG, green.yellow), green.duration) for green in greens]

    protected = cover([effective(own.protected) for own in shown])
    permitted = np.minimum(cover([effective(own.permitted) for own in shown]), 1 - protected)
    endings = cover([[(green.end + START_LAG, START_LAG) for green in s.permitted] for s in shown])
    yields, step = gives_way[:, None], periods[:, None] / steps
    red = 1 - protected - permitted
    # Counting backwards over two periods finds the red that is left, even across the end.
    elapsed = np.cumsum(np.tile(red, 2)[:, ::-1], axis=1)
    at_green = np.where(np.tile(red < 1 - 1e-9, 2)[:, ::-1], elapsed - np.tile(red, 2)[:, ::-1], 0)
    left = (elapsed - np.maximum.accumulate(at_green, axis=1))[:, : steps - 1 : -1]
    return Service(
        cover([[(g.start, g.duration) for g in own.protected + own.permitted] for own in shown]),
        protected + permitted * (1 - yields),
        permitted * yields,
        endings * yields * step * SNEAKERS / START_LAG,
        np.where(red < 1 - 1e-9, red * red / 2, left - 0.5) * step,
    )


def _coverage(
    windows: list[list[tuple[float, float]]], cycles: Array, periods: Array, steps: int
) -> Array:
    covered = np.zeros((len(windows), steps))
    if listed := [(row, *window) for row, own in enumerate(windows) for window in own]:
        rows, starts, lengths = np.array(listed).T[:, :, None]
        row = rows[:, 0].astype(int)
        step = periods[row, None] / steps
        whole, part = np.divmod(np.arange(steps + 1) * step - starts, cycles[row, None])
        np.add.at(covered, row, np.diff(whole * lengths + np.minimum(part, lengths)) / step)
    return np.minimum(covered, 1)


def gap_rate(oncoming: Array) -> Array:
    """Vehicles a second that can turn from one lane across this many, arriving at random."""
    flow = np.maximum(oncoming, 1e-6)
    rate: Array = flow * np.exp(-CRITICAL_GAP * flow) / -np.expm1(-FOLLOW_UP * flow)
    return rate


def queueing(
    arrivals: Array, demand: Array, capacity: Array, flow: Array, until_green: Array, step: Array
) -> Queueing:
    """`arrivals` sums to 1, and shares out `demand` vehicles. Each step can pass its `capacity`.

    `flow` is the saturation flow in a step. Demand above capacity goes to the overflow queue.
    """
    room = capacity.sum(axis=-1) + TINY
    served = np.minimum(demand, room)
    coming = arrivals * served[..., None]
    excess = np.cumsum(coming - capacity, axis=-1)
    lowest = np.minimum.accumulate(excess, axis=-1)
    carried_over = excess[..., -1:] - lowest[..., -1:]
    after = excess - np.minimum(lowest, -carried_over)
    before = np.roll(after, 1, axis=-1)
    mean = (before + after) / 2
    pace = np.where(until_green > 0, flow[..., None], capacity + TINY)
    halted = np.minimum((until_green + mean * step[..., None] / pace) / FULL_STOP, 1)
    period = step * arrivals.shape[-1]
    overflow = _overflow_queue(demand / room, room * PEAK / period)
    return Queueing(
        (coming + before - after) / served[..., None],
        mean.sum(axis=-1) * step / served + overflow * period / room,
        (arrivals * halted).sum(axis=-1) + overflow / demand,
        demand / room,
    )


def _overflow_queue(saturation: Array, capacity: Array) -> Array:
    """The mean queue that chance and overload leave, by the Highway Capacity Manual's formula."""
    over = saturation - 1
    queue: Array = capacity / 4 * (over + np.sqrt(over * over + 4 * saturation / capacity))
    return queue
