"""A rough plan from the coarse clock."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from maxband.domain.network.artery import Link, Path
from maxband.domain.network.signal import SignalMovement
from maxband.domain.problem.deck import Deck
from maxband.domain.results.solution import DesignBand, Solution
from maxband.domain.timing.ring_diagram import RingDiagram
from maxband.domain.timing.timing import Timing
from maxband.search.large_networks.messages import Agreement
from maxband.search.large_networks.streets import TICKS, CoarseNetwork, nearest_to_zero


class Sketch(NamedTuple):
    """Rough timings, and when the centre of each band passes its signals, in seconds.

    `centres` is by band. They may be out by a tick, and so in red.
    """

    cycle: float
    timings: Mapping[str, Timing]
    travel_times: Mapping[Link, float]
    centres: Mapping[str, Mapping[SignalMovement, float]]


def sketch_of(network: CoarseNetwork, agreement: Agreement) -> Sketch:
    """Turn what the streets agreed into timings and bands, with the master's offset at 0."""
    cycle = network.cycle
    timings = _timings(network, agreement)
    on_clock = next(name for name, dial in network.dials.items() if dial.number == 0)
    locked_at = network.dials[on_clock].lag * cycle
    locked_at += network.default_diagram(on_clock).reference_time()
    shift = locked_at - timings[on_clock].offset
    travel_times: dict[Link, float] = {}
    centres = {}
    for number, street in enumerate(network.streets):
        for side, path in enumerate(street.paths):
            in_driving_order = slice(None, None, -1 if side else 1)
            ticks = agreement.band_ticks[number][side, in_driving_order]
            first = ticks[0] / TICKS + street.elapsed[side, in_driving_order][0]
            lateness = nearest_to_zero(np.diff(ticks) / TICKS) * cycle
            for link, late in zip(path.links, lateness.tolist(), strict=True):
                time = (link.shortest_time + link.longest_time) / 2 + late
                travel_times.setdefault(link, min(max(time, link.shortest_time), link.longest_time))
            along_path = _centres(path, float(first) * cycle + shift, travel_times)
            for piece in network.deck.band_specification.pieces[path.name]:
                centres[piece.name] = {each: along_path[each] for each in piece.movements}
    shifted = {name: timing.later(shift) for name, timing in timings.items()}
    return Sketch(cycle, shifted, travel_times, centres)


def sketch_of_solution(deck: Deck, solution: Solution) -> Sketch:
    """Return a plan as a sketch. A band that it gives up passes at no particular time."""
    centres = {}
    for name, path in deck.band_specification.paths.items():
        band = solution.bands.get(name, DesignBand(0.0, 0.0))
        centres[name] = _centres(path, band.start + band.width / 2, solution.travel_times)
    return Sketch(solution.cycle, solution.timings, solution.travel_times, centres)


def _timings(network: CoarseNetwork, agreement: Agreement) -> dict[str, Timing]:
    defaults = {name: network.default_diagram(name).timing for name in network.dials}
    sequences = {name: list(timing.sequences) for name, timing in defaults.items()}
    for number, street in enumerate(network.streets):
        for junction, option in zip(street.junctions, agreement.options[number], strict=True):
            if (name := junction.controller) and option < len(junction.sequences):
                for barrier, sequence in enumerate(junction.sequences[option]):
                    if sequence != defaults[name].sequences[barrier]:
                        sequences[name][barrier] = sequence
    timings = {}
    for name, dial in network.dials.items():
        timing = replace(defaults[name], sequences=tuple(sequences[name]))
        first_barrier = (
            float(agreement.dial_ticks[dial.number]) / TICKS + dial.lag
        ) * network.cycle
        reference = RingDiagram(network.deck.controllers[name], timing).reference_time()
        timings[name] = timing.with_offset(first_barrier + reference)
    return timings


def _centres(
    path: Path, first: float, travel_times: Mapping[Link, float]
) -> dict[SignalMovement, float]:
    times = (travel_times[link] - link.queue_clearance for link in path.links)
    return dict(zip(path.movements, accumulate(times, initial=first), strict=True))
