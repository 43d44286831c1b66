"""How far retiming may load each lane group, so that none is sacrificed for the total."""

from collections.abc import Iterable

import numpy as np

from maxband.domain.problem.deck import Deck
from maxband.domain.results.plan import SignalPlan
from maxband.measure.delay.flows import Flows
from maxband.measure.delay.lane_estimates import queue_95th
from maxband.measure.delay.storage import QUEUED_VEHICLE_LENGTH
from maxband.retiming.engine.lane_costs import Limits

MOST_SATURATION = 0.95
"""No lane group is pushed past this v/c, or past its present one if that is higher."""

ACCEPTED_DELAY = 55.0
"""Seconds, where level of service D ends. A lane group's delay may always rise to this."""

MOST_ADDED_DELAY = 20.0
"""Seconds by which a delay may rise beyond that."""

_MARGIN = 0.0005  # of v/c, since the search settles its flows less finely than a report
# The price of a step beyond a limit must outweigh what that could buy, even in gridlock.
_LEAST_PRICE = 4e4  # seconds of delay an hour
_PRICE_AS_A_SHARE = 0.05  # of the junction's delay
_NO_LIMIT = 1e9


def limits_from(deck: Deck, signal_plans: Iterable[SignalPlan], steps: int) -> Limits:
    """Work out the limits from how each lane group fares under these signal plans.

    A queue that fits its bay must still fit it. A longer one may grow by one vehicle.
    """
    flows = Flows(deck, deck.traffic, signal_plans, steps)
    flows.settle()
    graph, state, is_known = flows.graph, flows.state, flows.is_timed
    saturations = flows.saturations(flows.all_rows, state) * is_known
    queues = queue_95th(state, flows.stop_lines, graph.lanes) * is_known
    bays = np.array([length or _NO_LIMIT for length in graph.storage.bay_lengths])
    is_planned = np.array([deck.signals[group.entry.signal].coordinated for group in graph.groups])
    delay_by_signal = np.bincount(graph.signals, graph.volumes * state.delay)
    limits = Limits(
        saturations=np.maximum(saturations + 1e-5, MOST_SATURATION - _MARGIN),
        delays=np.maximum(state.delay * is_known + MOST_ADDED_DELAY, ACCEPTED_DELAY),
        queues=np.where(queues <= bays, bays, queues + QUEUED_VEHICLE_LENGTH),
        prices=np.maximum(_PRICE_AS_A_SHARE * delay_by_signal[graph.signals], _LEAST_PRICE),
    )
    return Limits._make([np.where(is_planned, each, _NO_LIMIT) for each in limits])
