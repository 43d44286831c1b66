"""The decisions that make up a plan, before anything is measured."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from maxband.domain.network.artery import Link
from maxband.domain.problem.band_specification import BandSpecification
from maxband.domain.problem.deck import Deck
from maxband.domain.timing.timing import Timing


@dataclass(frozen=True)
class DesignBand:
    """The band that a model aimed for. `start` is when its front leaves the first signal.

    A model with queues adds, by signal, how long each lasts and the green that `leads` the band.
    """

    start: float
    width: float
    queues: Mapping[str, float] = field(default_factory=dict)
    leads: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Solution:
    """The timing of each controller in one connected part, and the bands that it was made for.

    A link with no travel time runs at its design speed. `breaks` names the continuities that do
    not hold.
    """

    cycle: float
    timings: Mapping[str, Timing]
    travel_times: Mapping[Link, float] = field(default_factory=dict)
    bands: Mapping[str, DesignBand] = field(default_factory=dict)
    breaks: tuple[str, ...] = ()

    def weighted_width(self, specification: BandSpecification) -> float:
        """Return the weighted sum of its widths less the price of its breaks, in cycles."""
        widths = sum(specification.weights[name] * band.width for name, band in self.bands.items())
        prices = sum(specification.break_prices.get(name, 0.0) for name in self.breaks)
        return (widths - prices) / self.cycle

    def later(self, seconds: float) -> "Solution":
        """Return the same solution, so many seconds later on the system clock."""
        timings = {
            name: timing.with_offset(timing.offset + seconds)
            for name, timing in self.timings.items()
        }
        bands = {
            name: replace(band, start=(band.start + seconds) % self.cycle)
            for name, band in self.bands.items()
        }
        return replace(self, timings=timings, bands=bands)


Solved = Sequence[tuple[Deck, Solution]]
"""Each connected part of a deck, with its solution."""
