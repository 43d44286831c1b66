"""What the search minimises at each lane group: delay, stops, and any excess over its limits."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maxband.domain.problem.delay_objective import cost_of
from maxband.measure.delay.flows import Flows
from maxband.measure.delay.lane_estimates import queue_95th
from maxband.measure.delay.lane_group_graph import Rows
from maxband.measure.delay.queues import Array, Queueing

# Each of these excesses is one step.
_STEP_OF_SATURATION = 0.005
_STEP_OF_DELAY = 3.0  # seconds
_STEP_OF_QUEUE = 6.0  # metres
_STEEPNESS = 20.0


class Limits(NamedTuple):
    """The most that each lane group may have: v/c, seconds of delay, and metres of queue.

    `prices` are what a step beyond that costs there, in seconds of delay an hour.
    """

    saturations: Array
    delays: Array
    queues: Array
    prices: Array


@dataclass(frozen=True)
class LaneCosts:
    """The terms of the cost, in seconds for each trip of the whole network.

    With a `strictness` under 1, the search may pass through timings that are beyond the limits.
    """

    stop_penalty: float
    trips: float
    limits: Limits | None = None
    strictness: float = 1.0

    def of_traffic(self, flows: Flows, rows: Rows, result: Queueing, blocking: Array) -> Array:
        """Return the cost of these lane groups' delay and stops, and of their `blocking`."""
        by_vehicle = cost_of(result.delay + blocking, result.stops, self.stop_penalty)
        cost: Array = by_vehicle * flows.graph.volumes[rows] / self.trips
        return cost

    def of_excess(self, flows: Flows, rows: Rows, result: Queueing) -> Array:
        """Return the price of whatever these lane groups have beyond their limits."""
        if self.limits is None:
            return np.zeros_like(result.delay)
        queues = queue_95th(result, flows.stop_lines.of(rows), flows.graph.lanes[rows])
        saturations = flows.saturations(rows, result)
        limits = Limits._make([values[rows] for values in self.limits])
        excess = (
            np.maximum(saturations - limits.saturations, 0) / _STEP_OF_SATURATION
            + np.maximum(result.delay - limits.delays, 0) / _STEP_OF_DELAY
            + np.maximum(queues - limits.queues, 0) / _STEP_OF_QUEUE
        )
        # The first small excess is the dearest, so that none is left where it can be avoided.
        price: Array = limits.prices * (excess + np.tanh(excess * _STEEPNESS))
        return price * (self.strictness / self.trips)
