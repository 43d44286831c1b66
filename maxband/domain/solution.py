"""The decisions that make up a plan, before anything is measured."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from maxband.domain.deck import Link
from maxband.domain.timing import Order


@dataclass(frozen=True)
class DesignBand:
    """The band that a model aimed for. `start` is when its front leaves the first signal."""

    start: float
    width: float


@dataclass(frozen=True)
class Solution:
    """For one connected part. Orders and offsets are by controller, and bands by path.

    A link with no travel time runs at its design speed.
    """

    cycle: float
    orders: Mapping[str, Order]
    offsets: Mapping[str, float]
    travel_times: Mapping[Link, float] = field(default_factory=dict)
    bands: Mapping[str, DesignBand] = field(default_factory=dict)
