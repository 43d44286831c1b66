"""Arteries and routes: the paths along which bands run."""

from collections.abc import Mapping, Sequence
from itertools import cycle, pairwise

from maxband.domain.demand.link_volumes import Demand
from maxband.domain.network.artery import Artery, Link, Partition, Path
from maxband.domain.network.movement import is_through
from maxband.domain.network.signal import Signal, SignalMovement
from maxband.domain.problem.sections import ANY_SIZE
from maxband.domain.units import Units
from maxband.input.assembly.artery_movements import ArteryMovements
from maxband.input.assembly.links import build_links, check_link_entries
from maxband.input.document.document import Document, Key, suggest
from maxband.input.document.schema import DeckEntry, PartitionEntry, RouteEntry
from maxband.input.document.validation import Checked


def build_artery(
    document: Document,
    artery_movements: ArteryMovements,
    deck: Checked[DeckEntry],
    signals: Mapping[str, Signal],
    demand: Demand,
) -> Artery | None:
    """Build an artery, or return None after an error. `signals` lacks those that had errors."""
    artery, entry = artery_movements.artery, artery_movements.artery.entry
    check_link_entries(document, artery)
    paths = _build_paths(document, artery_movements, deck, signals)
    names = list(artery_movements.movements)
    has_every_path = len(paths) == len(artery_movements.directions)
    has_every_signal = all(name in signals for name in names)
    if not has_every_path or not has_every_signal:
        return None
    ratio, ratio_is_by_volume = _directional_ratio(document, artery_movements, demand)
    return Artery(
        name=entry.name,
        paths=tuple(paths),
        ratio=ratio,
        weight=entry.weight,
        least_ratios=entry.least_ratio,
        ratio_is_by_volume=ratio_is_by_volume,
        required_widths=_required_widths(entry.shortest_cycle_for, len(paths)),
        partition=_partition(entry.partition, deck.entry.section_band),
        ratio_is_given=entry.ratio is not None,
    )


def _build_paths(
    document: Document,
    artery_movements: ArteryMovements,
    deck: Checked[DeckEntry],
    signals: Mapping[str, Signal],
) -> list[Path]:
    """Build the path of each direction, outbound first. One whose links have errors is left out."""
    artery = artery_movements.artery
    remedy = "Give it a split, or set the artery's `one_way`, `direction` or `movements`."
    paths = []
    for direction in artery_movements.directions:
        movements = artery_movements.in_driving_order(direction)
        _check_greens(document, movements, signals, (*artery.key, "signals"), artery.label, remedy)
        if not artery.is_valid("distances"):
            continue
        names = [movement.signal for movement in movements]
        links = build_links(document, artery, deck, names, direction)
        if links:
            paths.append(Path(f"{artery.entry.name} {direction}", movements, links))
    return paths


def _required_widths(given: Sequence[float], path_count: int) -> tuple[float, ...]:
    """Return the width that each direction needs. A single width holds for both."""
    if len(given) == 1:
        return (given[0],) * path_count
    return tuple(given[:path_count])


def _partition(entry: PartitionEntry | None, band_of_deck: float | None) -> Partition | None:
    if not entry and not band_of_deck:
        return None
    entry = entry or PartitionEntry()
    band = entry.band or band_of_deck or 0.0
    smallest, largest = entry.size
    if band and "size" not in entry.model_fields_set:
        smallest, largest = ANY_SIZE
    return Partition(
        band=band,
        smallest=int(smallest),
        largest=int(largest),
        sections=int(entry.sections) if entry.sections else None,
        common_cycle=entry.common_cycle or bool(band),
        break_after=tuple(entry.break_after),
        no_break_after=tuple(entry.no_break_after),
    )


def build_route(
    document: Document,
    route: Checked[RouteEntry],
    arteries: Sequence[Artery],
    signals: Mapping[str, Signal],
    units: Units,
) -> Path | None:
    """Build a route on the links of the arteries, or return None after an error."""
    entry, key = route.entry, (*route.key, "signals")
    links = _links_by_ends(arteries)
    if len(entry.movements) != len(entry.signals):
        cause = f"{route.label} has {len(entry.signals)} signals but not as many movements."
        document.error((*route.key, "movements"), cause, "Give one for each signal.")
        return None
    for origin, destination in pairwise(entry.signals):
        if (origin, destination) not in links:
            cause = f"{route.label}: no artery leads from {origin!r} to {destination!r}."
            unknown = [name for name in (origin, destination) if name not in signals]
            remedy = suggest(unknown[0], signals) if unknown else "List every signal on the way."
            document.error(key, cause, remedy)
            return None
    movements = tuple(map(SignalMovement, entry.signals, entry.movements))
    _check_greens(document, movements, signals, key, route.label, "Give it a split.")
    route_links = tuple(links[ends] for ends in pairwise(entry.signals))
    if len(entry.dwell) not in (0, 1, len(route_links)):
        cause = (
            f"{route.label} has {len(entry.dwell)} dwell times for {len(entry.signals)} signals."
        )
        document.error(
            (*route.key, "dwell"),
            cause,
            "Give one for all its links, or one for each link between two signals.",
        )
        return None
    has_own_pace = bool(entry.speed or entry.dwell)
    if has_own_pace:
        dwell_times = cycle(entry.dwell or [0.0])
        route_links = tuple(
            _at_own_pace(link, entry, next(dwell_times), units) for link in route_links
        )
    return Path(entry.name, movements, route_links, entry.volume or 0.0, entry.ratio, has_own_pace)


def _at_own_pace(link: Link, route: RouteEntry, dwell: float, units: Units) -> Link:
    """Return a link as a bus or a bicycle drives it, without what is set for the cars' bands."""
    slowest, fastest, design_speed = link.slowest, link.fastest, link.design_speed
    if route.speed:
        slowest, fastest = (speed * units.metres_per_second for speed in route.speed)
        design_speed = (slowest + fastest) / 2
    ends = (link.origin, link.destination)
    return Link(*ends, link.distance, slowest, fastest, design_speed, dwell=dwell)


def _links_by_ends(arteries: Sequence[Artery]) -> dict[tuple[str, str], Link]:
    """Index the links by origin and destination. Of two between the same signals, use the first."""
    links: dict[tuple[str, str], Link] = {}
    for artery in arteries:
        for path in artery.paths:
            for link in path.links:
                links.setdefault((link.origin, link.destination), link)
    return links


def _check_greens(
    document: Document,
    movements: Sequence[SignalMovement],
    signals: Mapping[str, Signal],
    key: Key,
    label: str,
    remedy: str,
) -> None:
    """Report the movements of a path that no phase serves."""
    never_green = []
    for movement in movements:
        signal = signals.get(movement.signal)
        if signal and signal.coordinated and not signal.phases_of(movement.name):
            never_green.append(movement.label)
    if never_green:
        document.error(key, f"{label} finds no green for {', '.join(never_green)}.", remedy)


def _directional_ratio(
    document: Document, artery_movements: ArteryMovements, demand: Demand
) -> tuple[float | None, bool]:
    """Return the directional ratio, and whether it follows the volumes."""
    artery, ratio = artery_movements.artery, artery_movements.artery.entry.ratio
    key = (*artery.key, "ratio")
    if len(artery_movements.directions) == 1:
        if ratio not in (None, "free"):
            document.warn(key, f"{artery.label} is one-way, so it has no ratio.", "Remove it.")
        return None, False
    if ratio == "free":
        return None, False
    if isinstance(ratio, float):
        return ratio, False
    outbound, inbound = _through_volumes(artery_movements, demand)
    if outbound and inbound:
        return min(max(inbound / outbound, 0.001), 1000), True
    if ratio == "volume":
        cause = f"{artery.label}: no signal has through volumes both ways to take a ratio from."
        document.error(key, cause, "Add volumes, or give the ratio as a number or free.")
    return 1.0, False


def _through_volumes(artery_movements: ArteryMovements, demand: Demand) -> tuple[float, float]:
    """Sum the outbound and the inbound through counts, at the signals that have both."""
    outbound_counts, inbound_counts = [], []
    for name, (outbound, inbound) in artery_movements.movements.items():
        counts = demand[name].counts
        if all(is_through(movement) and movement in counts for movement in (outbound, inbound)):
            outbound_counts.append(counts[outbound])
            inbound_counts.append(counts[inbound])
    return sum(outbound_counts), sum(inbound_counts)
