"""Fits the widest bands into a sketch's own greens, to judge it without a solver."""

from collections.abc import Mapping
from dataclasses import replace

from maxband.domain.network.artery import Link, Path
from maxband.domain.network.signal import SignalMovement
from maxband.domain.problem.band_specification import BandGroup
from maxband.domain.problem.deck import Deck
from maxband.domain.results.solution import DesignBand, Solution
from maxband.domain.timing.ring_diagram import RingDiagram
from maxband.measure.bands.nonstop import Interval
from maxband.search.large_networks.sketches import Sketch


def is_a_plan(deck: Deck, fitted: Solution) -> bool:
    """Tell whether every band fits, in a deck that has no limit on them that the fit ignores."""
    model = deck.model
    return all(band.width >= 0 for band in fitted.bands.values()) and not (
        model.has_link_bands
        or model.has_own_constraints
        or deck.least_bands
        or any(artery.least_ratios for artery in deck.arteries)
        or any(link.speed_change is not None for p in deck.paths.values() for link in p.links)
        or any(controller.lock for controller in deck.controllers.values())
    )


def fitted_solution(deck: Deck, sketch: Sketch) -> Solution:
    """Round a sketch's offsets, and fit each band by itself.

    One that does not fit is given up if it may be. If not, its width is negative by what it lacks.
    """
    step, diagrams = deck.resolution, {}
    for name, timing in sketch.timings.items():
        offset = round(timing.offset / step) * step if step else timing.offset
        diagrams[name] = RingDiagram(deck.controllers[name], timing.with_offset(offset))
    specification = deck.band_specification
    travel_times = {link: link.design_time for p in deck.paths.values() for link in p.links}
    fitted: dict[str, DesignBand] = {}
    for name, path in specification.paths.items():
        centres = sketch.centres[name].items()
        greens = [_green_met(deck, diagrams, *centre, sketch.cycle) for centre in centres]
        band = _widest_band(path, greens, travel_times)
        if band.width > 0 or not deck.may_give_up(name):
            width = min(band.width, deck.widest_bands.get(name, band.width))
            fitted[name] = DesignBand(band.start % sketch.cycle, width)
    for group in specification.groups:
        fitted |= _in_ratio(group, fitted)
    timings = {name: diagram.timing for name, diagram in diagrams.items()}
    return Solution(sketch.cycle, timings, travel_times, fitted)


def _green_met(
    deck: Deck,
    diagrams: Mapping[str, RingDiagram],
    movement: SignalMovement,
    time: float,
    cycle: float,
) -> Interval:
    """Return the showing of a movement's green that is nearest to this time."""
    signal, showings = deck.signals[movement.signal], []
    if signal.coordinated:
        diagram = diagrams[signal.controller.name]
        period = diagram.timing.cycle
        for green in diagram.greens(signal.phases_of(movement.name)):
            start = diagram.start_on_system_clock + green.start
            start += period * round((time - start - green.duration / 2) / period)
            if not green.fills(period):
                showings.append((start, start + green.duration))
    always_green = (time - cycle / 2, time + cycle / 2)
    return max(showings, key=lambda each: min(time - each[0], each[1] - time), default=always_green)


def _widest_band(path: Path, greens: list[Interval], travel_times: dict[Link, float]) -> DesignBand:
    """Find the widest band through these greens, and set the travel times that it needs."""
    reachable = [greens[0]]  # the earliest front and the latest back at each signal
    for link, (start, end) in zip(path.links, greens[1:], strict=True):
        front, back = (time - link.queue_clearance for time in reachable[-1])
        reachable.append(
            (max(start, front + link.shortest_time), min(end, back + link.longest_time))
        )
    width = min(back - front for front, back in reachable)
    front = (sum(reachable[-1]) - width) / 2
    for link, (earliest, latest_back) in zip(path.links[::-1], reachable[-2::-1], strict=True):
        arrival = front + link.queue_clearance
        front = min(max(arrival - link.design_time, earliest), latest_back - width)
        travel_times[link] = min(max(arrival - front, link.shortest_time), link.longest_time)
    return DesignBand(front, width)


def _in_ratio(group: BandGroup, fitted: Mapping[str, DesignBand]) -> dict[str, DesignBand]:
    """Narrow the heavier of two opposite bands until the lighter has its share."""
    bands = {path.name: fitted[path.name] for path in group.paths if path.name in fitted}
    if len(bands) < 2 or not group.ratio:
        return bands
    (outbound, out), (inbound, back) = bands.items()
    if group.ratio <= 1:
        bands[outbound] = replace(out, width=min(out.width, max(back.width, 0) / group.ratio))
    if group.ratio >= 1:
        bands[inbound] = replace(back, width=min(back.width, max(out.width, 0) * group.ratio))
    return bands
