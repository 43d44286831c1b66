"""What the search is told about bands, beside the cost of the traffic."""

from collections.abc import Mapping

import numpy as np

from maxband.domain.timing.timing import Timing
from maxband.measure.delay.queues import Array
from maxband.retiming.engine.blocks import Block

BARRED = 1e3
"""Seconds a trip, which no shift can gain. Unlike infinity, it can be added up and compared."""


class BandGoal:
    """Asks for no bands. A subclass rewards them, or bars the timings that would lose them.

    In each method, a block shifts after the controllers in `retimed` have taken their new timings.
    """

    @property
    def cost(self) -> float:
        """What the bands add to the cost at the present timings."""
        return 0.0

    def go_to(self, changes: Mapping[str, Timing]) -> None:
        """Take note of new timings."""

    def shifts_near(self, block: Block, retimed: Mapping[str, Timing], wanted: Array) -> Array:
        """Return the allowed shifts that lie nearest to the wanted ones."""
        return wanted

    def cost_changes(self, block: Block, retimed: Mapping[str, Timing], shifts: Array) -> Array:
        """Return what each shift adds to `cost`. One that is not allowed adds infinity."""
        return np.zeros(len(shifts))

    def independent_costs(self, block: Block, shifts: Array) -> Array:
        """Return a cost for each shift that holds however the other blocks shift meanwhile."""
        return np.zeros(len(shifts))
