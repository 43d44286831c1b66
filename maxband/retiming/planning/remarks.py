"""What a retimed plan could not do: the overloads that stay, and the promises that it bends."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from maxband.common.wording import first_few
from maxband.domain.problem.deck import Deck
from maxband.domain.problem.delay_objective import cost_of
from maxband.domain.results.plan import Plan
from maxband.domain.results.retiming import CrossingBand, Overload
from maxband.domain.timing.rounding import is_multiple
from maxband.domain.timing.timing import Timing
from maxband.measure.delay.lane_estimates import queue_95th
from maxband.retiming.engine.timed_network import TimedNetwork
from maxband.retiming.planning.least_splits import cycle_that_holds_all, falls_short
from maxband.retiming.planning.limits import MOST_SATURATION
from maxband.retiming.planning.problem import RetimingProblem

_MOST_NAMED = 4
_NOTICEABLE_COST = 0.005
_NOTICEABLE_LOSS = 2.0  # seconds of band
_NOTICEABLE_EXCESS = (0.001, 0.5, 0.5)  # of v/c, in seconds, and in metres


def overloads(deck: Deck, plan: Plan, existing: Plan | None) -> Iterator[Overload]:
    """Find the lane groups over capacity, and what would bring each down to the limit of v/c."""
    groups = {(group.entry.signal, group.movements): group for group in deck.traffic.groups}
    lanes_before = existing.estimate.lane_groups if existing and existing.estimate else ()
    before = {(lane.signal, lane.movements): lane.degree_of_saturation for lane in lanes_before}
    for lane in plan.estimate.lane_groups if plan.estimate else ():
        cycle = plan.signals_by_id[lane.signal].cycle
        if lane.oversaturated and cycle:
            group = groups[lane.signal, lane.movements]
            capacity = lane.volume / lane.degree_of_saturation
            missing = lane.volume / MOST_SATURATION - capacity
            yield Overload(
                signal=lane.signal,
                movement=lane.movements[0],
                degree_of_saturation=lane.degree_of_saturation,
                existing_degree_of_saturation=before.get((lane.signal, lane.movements)),
                more_green=math.ceil(missing / group.saturation_flow * cycle),
                more_lanes=math.ceil(group.lanes * missing / capacity),
                less_volume=math.ceil(missing * MOST_SATURATION),
            )


def cost_warnings(plan: Plan, stop_penalty: float) -> Iterator[str]:
    """Say so if the plan costs more than the existing timing, as a repair can make it."""
    estimate = plan.estimate
    if not estimate or not estimate.existing_delay or estimate.existing_stops is None:
        return
    before = cost_of(estimate.existing_delay, estimate.existing_stops, stop_penalty)
    added = cost_of(estimate.delay, estimate.stops, stop_penalty) / before - 1
    if added > _NOTICEABLE_COST:
        yield (
            f"By the estimate, this plan costs {added:.0%} more than the existing timing. That is "
            "the price of the faults that it mends, or of the cycle that was asked for."
        )


def limit_warnings(network: TimedNetwork) -> Iterator[str]:
    """Name the lane groups that the search could not keep within their limits."""
    flows, limits = network.flows, network.costs.limits
    assert limits, "retiming always has limits"
    queues = queue_95th(flows.state, flows.stop_lines, flows.graph.lanes)
    lines = (
        f"No timing was found that keeps the v/c of {{}} to {MOST_SATURATION:g}, or as it was.",
        "No timing was found that spares {} much more delay.",
        "No timing was found that keeps the queue of {} in its bay, or as short as it was.",
    )
    figures = (network.saturations, flows.state.delay, queues)
    for line, values, most, slack in zip(lines, figures, limits, _NOTICEABLE_EXCESS, strict=False):
        groups = [flows.graph.groups[row] for row in np.flatnonzero(values > most + slack)]
        names = [f"{group.movements[0]} at {group.entry.signal}" for group in groups]
        if names:
            yield line.format(first_few(names, _MOST_NAMED))


def split_warnings(problem: RetimingProblem, timings: Mapping[str, Timing]) -> Iterator[str]:
    """Say why a shortfall stays, and where splits are not in whole seconds."""
    no_room, overloading, in_tenths = [], [], []
    for name, brief in problem.briefs.items():
        timing = timings[name]
        if brief.is_held or brief.keeps_splits:
            continue
        if falls_short(brief.rules.controller, timing.splits):
            needed = cycle_that_holds_all(brief.rules, brief.step)
            if needed > timing.cycle:
                no_room.append(f"{name} ({needed:g} s)")
            else:
                overloading.append(name)
        if brief.has_counts and not all(is_multiple(each, 1.0) for each in timing.splits.values()):
            in_tenths.append(name)
    lines = {
        "A shortfall of the field stays where it takes a longer cycle to make good: {}.": no_room,
        "A shortfall of the field stays where making it good would overload other traffic: {}. "
        "Try a longer --cycle.": overloading,
        "The splits of {} are not whole seconds, since its least times then do not fit the cycle. "
        "Try a longer --cycle.": in_tenths,
    }
    for line, names in lines.items():
        if names:
            yield line.format(first_few(names, _MOST_NAMED))


def crossing_warnings(bands: Sequence[CrossingBand]) -> Iterator[str]:
    """Say which streets outside the deck lose by the plan, and how to spare them."""
    if lost := [band.name for band in bands if band.falls_out_of_step]:
        yield (
            f"The new cycle breaks the coordination of {first_few(lost, _MOST_NAMED)}. Retime "
            "those streets too, or keep the cycle."
        )
    narrowed = [
        band.name
        for band in bands
        if not band.falls_out_of_step
        and max(
            band.width_before - band.width_after, band.link_width_before - band.link_width_after
        )
        > _NOTICEABLE_LOSS
    ]
    if narrowed:
        yield (
            f"The plan narrows the bands of {first_few(narrowed, _MOST_NAMED)}. To leave the "
            "signals that those streets share as they are, give --hold shared."
        )
