"""Sketches one plan after another at one cycle, and learns from the best so far."""

import math
import random
from collections.abc import Mapping
from statistics import fmean

from maxband.domain.problem.cycles import CycleInterval
from maxband.domain.problem.deck import Deck
from maxband.domain.results.solution import Solution
from maxband.search.large_networks.aims import bolder_aims, modest_aims, plain_aims, varied_aims
from maxband.search.large_networks.messages import Negotiation
from maxband.search.large_networks.quick_fit import fitted_solution
from maxband.search.large_networks.sketches import Sketch, sketch_of
from maxband.search.large_networks.streets import CoarseNetwork

_ROUNDS, _ROUNDS_IF_MODEST = 8, 24  # loose aims take longer to agree on
_PULL_ON_ONE_DIAL = 5.0
_CHANCE_OF_A_FRESH_START = 0.6
_CHANCE_OF_MODESTY = 0.7
_PRICE_OF_LACKING = 3
_PULLS_TO_THE_BEST = (0.0, 0.3, 1.0, 3.0)


class Sketcher:
    """The sketches of one cycle. `best_width` is the most weighted width that one has had."""

    def __init__(self, deck: Deck, interval: CycleInterval) -> None:
        self._deck = deck
        self._network = CoarseNetwork(deck, interval)
        self._negotiation = Negotiation(self._network)
        self._best_widths: Mapping[str, float] = {}
        self._best_ticks: dict[int, int] = {}
        self._last_ticks: dict[int, int] = {}
        self.best_width = -math.inf
        self.count = 0

    def next_sketch(
        self, generator: random.Random, is_struggling: bool = False
    ) -> tuple[Sketch, Solution, float]:
        """Return a new sketch, the bands that fit into it, and their weighted width.

        Bands that do not fit count heavily against that. A search that `is_struggling` to keep
        every band mostly asks for narrow ones.
        """
        deck, network = self._deck, self._network
        hints, pull = {generator.randrange(network.dial_count): 0}, _PULL_ON_ONE_DIAL
        rounds = _ROUNDS
        if is_struggling and generator.random() < _CHANCE_OF_MODESTY:
            aims, rounds = modest_aims(network, generator), _ROUNDS_IF_MODEST
        elif not self.count:
            aims = plain_aims(network)
        elif deck.model.has_link_bands or generator.random() < _CHANCE_OF_A_FRESH_START:
            aims = varied_aims(network, generator)
        else:
            aims = bolder_aims(network, self._best_widths, generator)
            if pull_to_the_best := generator.choice(_PULLS_TO_THE_BEST):
                hints, pull = self._best_ticks, pull_to_the_best
        self.count += 1
        agreement = self._negotiation.settle(aims, hints, pull, rounds)
        sketch = sketch_of(network, agreement)
        fitted = fitted_solution(deck, sketch)
        width = fitted.weighted_width(deck.band_specification)
        lacking = sum(max(0.0, -band.width) for band in fitted.bands.values()) / fitted.cycle
        width -= _PRICE_OF_LACKING * lacking * fmean(deck.band_specification.weights.values())
        self._last_ticks = dict(enumerate(agreement.dial_ticks[:-1].tolist()))
        self.learn(width, {name: band.width / fitted.cycle for name, band in fitted.bands.items()})
        return sketch, fitted, width

    def learn(self, weighted_width: float, widths: Mapping[str, float]) -> None:
        """Take note of the widths, in cycles, that the last sketch has turned out to have."""
        if weighted_width > self.best_width:
            self.best_width = weighted_width
            self._best_widths, self._best_ticks = widths, self._last_ticks
