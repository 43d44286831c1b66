"""The figures of each lane group, from steady flows."""

from collections.abc import Iterator

import numpy as np

from maxband.domain.demand.traffic import Traffic
from maxband.domain.results.level_of_service import level_of_service
from maxband.domain.results.plan import LaneEstimate
from maxband.measure.delay.flows import Flows
from maxband.measure.delay.queues import Array, Queueing, StopLines
from maxband.measure.delay.storage import QUEUED_VEHICLE_LENGTH

_DECIMALS = 4
_95TH_PERCENTILE = 1.645  # standard deviations above the mean
_ONE_CYCLE_IN_TWENTY = 0.05
_FULLEST_LANE = 0.9  # of its saturation flow, so that the back of a queue stays finite


def lane_estimates(traffic: Traffic, flows: Flows) -> Iterator[LaneEstimate]:
    """Give the figures of each lane group whose signal's timing is known."""
    graph, state, service = flows.graph, flows.state, flows.service
    blocked_delay = flows.blocking.suffered(state)
    displayed_green = (service.displayed_green * service.shares[..., None]).sum(axis=0)
    arrivals = np.where(graph.runs_free[:, None], 1 / graph.steps, flows.arrivals)
    figures = {
        "volume": graph.volumes,
        "delay": state.delay + blocked_delay,
        "stops": state.stops,
        "arrivals_on_green": (arrivals * displayed_green).sum(axis=1),
        "degree_of_saturation": flows.saturations(flows.all_rows, state),
        "arriving_volume": graph.volumes * flows.arriving_shares,
        "blocked_delay": blocked_delay,
        "queue_95th": queue_95th(state, flows.stop_lines, graph.lanes).round(1),
    }
    # Adding 0.0 turns -0.0 into 0.0.
    by_row = (np.array(list(figures.values())).round(_DECIMALS) + 0.0).T.tolist()
    rows = zip(graph.groups, graph.storage.bay_lengths, flows.is_timed, by_row, strict=True)
    for group, bay, is_timed, values in rows:
        if not is_timed:
            continue
        of_group = dict(zip(figures, values, strict=True))
        is_oversaturated = of_group["degree_of_saturation"] > 1
        road = traffic.road_into.get(group.entry)
        yield LaneEstimate(
            signal=group.entry.signal,
            movements=group.movements,
            on_artery=group.entry in traffic.artery_entries,
            oversaturated=is_oversaturated,
            level_of_service=level_of_service(of_group["delay"], is_oversaturated),
            bay_length=round(bay, 1) if bay else None,
            link_length=round(road.link.distance, 1) if road else None,
            **of_group,
        )


def queue_95th(state: Queueing, stop_lines: StopLines, lanes: Array) -> Array:
    """Return the metres of one lane, back to the last vehicle that joins, in 19 cycles of 20."""
    flow_ratios = stop_lines.demand / (stop_lines.saturation_flow * state.queues.shape[-1])
    # Vehicles go on joining the back of a queue while its front leaves.
    growth = 1 / (1 - np.minimum(flow_ratios, _FULLEST_LANE))
    back_of_queue = np.clip(state.queues.max(axis=-1) * growth, 0, stop_lines.demand) / lanes
    # Arrivals are Poisson. What is left over ranges from nothing to about twice its mean.
    variance = np.minimum(back_of_queue * growth**2, stop_lines.demand / lanes)
    overflow = state.overflow / lanes
    spread = np.sqrt(_95TH_PERCENTILE**2 * variance + overflow**2)
    # A turn on red stands at the stop line, even where the even flow has no queue.
    has_a_halt = stop_lines.demand * state.stops > _ONE_CYCLE_IN_TWENTY
    queues: Array = np.maximum(back_of_queue + overflow + spread, has_a_halt)
    return queues * QUEUED_VEHICLE_LENGTH
