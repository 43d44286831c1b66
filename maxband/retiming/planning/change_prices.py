"""What it costs to change a controller at all, so that little is changed for little."""

from statistics import fmean

from maxband.domain.timing.timing import Timing
from maxband.retiming.engine.timed_network import TimedNetwork

_PRICE_OF_NEW_SPLITS = 0.25  # of a new sequence
_SECONDS_LIKE_A_SEQUENCE = 40.0  # added to some splits and taken from others


class ChangePrices:
    """Makes a new sequence or a half cycle cost a `share` of its junction's cost.

    New splits cost more the further they move. A minor junction is priced like an average one,
    since it is no less work to change.
    """

    def __init__(self, network: TimedNetwork, share: float) -> None:
        self._deck, self._common_cycles = network.deck, network.common_cycles
        costs = {name: network.traffic_costs[rows].sum() for name, rows in network.rows_of.items()}
        mean = fmean(costs.values())
        self._prices = {name: share * float(max(cost, mean)) for name, cost in costs.items()}

    def __call__(self, controller: str, timing: Timing) -> float:
        """Return the price of a timing, in seconds for each trip."""
        is_half = timing.cycle < self._common_cycles[controller]
        changes = float(is_half != (self._deck.controllers[controller].repeats > 1))
        if existing := self._deck.existing_timings.get(controller):
            pairs = zip(timing.sequences, existing.sequences, strict=True)
            changes += sum(new.rings != old.rings for new, old in pairs)
            scale = timing.cycle / existing.cycle
            moved = sum(
                abs(split - existing.splits[name] * scale) for name, split in timing.splits.items()
            )
            changes += _PRICE_OF_NEW_SPLITS * (moved > 0) + moved / _SECONDS_LIKE_A_SEQUENCE
        return self._prices[controller] * changes
