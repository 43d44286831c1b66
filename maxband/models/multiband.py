"""MULTIBAND: one band for each link and direction, all centred on one progression line."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean
from typing import TypeVar

from maxband.domain.demand.link_volumes import fill_gaps, link_flow_ratios, link_volumes
from maxband.domain.network.artery import Artery, Path
from maxband.domain.problem.band_model import BandModel, ModelProblem, setting
from maxband.domain.problem.band_specification import BandGroup, BandSpecification, Continuity
from maxband.domain.problem.deck import Deck
from maxband.models.missing_counts import warn_of_uncounted_links

Item = TypeVar("Item")

NEVER = 1000.0
"""The price, in seconds, at which a progression line breaks only where it must."""


@dataclass(frozen=True)
class Multiband(BandModel):
    """Widens each link's band by as much as its traffic is worth."""

    name = "multiband"
    has_link_bands = True

    weight_power: float = setting(
        1.0, (0, 4), "Link bands weigh volume over saturation flow to this power."
    )
    weight_volumes: str = setting(
        "total", ("total", "through"), "Which counts weigh a link's band."
    )
    break_price: float = setting(
        NEVER,
        (0, NEVER),
        "Link bands: the line may break where that gains these seconds of band. Default: never.",
    )

    def specify_bands(self, deck: Deck) -> BandSpecification:
        """Give each link a band, and join the bands of each direction into one line."""
        groups: list[BandGroup] = []
        pieces: dict[str, tuple[Path, ...]] = {}
        priorities: dict[str, float] = {}
        continuities: list[Continuity] = []
        prices: dict[str, float] = {}
        for artery in deck.arteries:
            link_groups = list(self._link_groups(deck, artery))
            groups += link_groups
            for side, path in enumerate(artery.paths):
                bands = _reversed_if_inbound([group.paths[side] for group in link_groups], side)
                joins = [
                    Continuity(f"{path.name} at {after.signals[0]}", before.name, after.name)
                    for before, after in pairwise(bands)
                ]
                pieces[path.name] = tuple(bands)
                continuities += joins
                names = [band.name for band in bands] + [join.name for join in joins]
                priorities |= dict.fromkeys(names, artery.band_weights[side])
                if self.break_price < NEVER:
                    price = self.break_price * artery.weight / len(path.links)
                    prices |= {join.name: price for join in joins}
        return BandSpecification(
            tuple(groups), pieces, priorities, tuple(continuities), break_prices=prices
        )

    def check(self, deck: Deck) -> Iterator[ModelProblem]:
        """Warn where a link is weighed by a count that is missing."""
        if not self.weight_power:
            return
        for index, artery in enumerate(deck.arteries):
            paths = [path for path in artery.paths if not _has_user_weights(path)]
            yield from warn_of_uncounted_links(
                deck, index, paths, self._through_only, "weigh the same"
            )

    def reason_to_skip(self, deck: Deck) -> str | None:
        """Skip a deck that has nothing to tell its links apart by."""
        if deck.has_traffic or any(map(_has_user_weights, deck.paths.values())):
            return None
        return f"{self.name} has no counts to weigh the links by."

    @property
    def _through_only(self) -> bool:
        return self.weight_volumes == "through"

    def _link_groups(self, deck: Deck, artery: Artery) -> Iterator[BandGroup]:
        """Make the bands of each link. They keep their width through a signal with no red."""
        weights, volumes = [], []
        for side, path in enumerate(artery.paths):
            weights.append(_reversed_if_inbound(self._link_weights(deck, path), side))
            counted = link_volumes(deck.demand, path, self._through_only)
            volumes.append(fill_gaps(_reversed_if_inbound(counted, side), 0.0))
        for first, last in pairwise(_band_ends(deck, artery)):
            paths = tuple(
                replace(path, name=f"{path.name} from {path.signals[0]} to {path.signals[-1]}")
                for path in artery.part(first, last).paths
            )
            band_weights = tuple(
                artery.weight * sum(link_weights[first:last]) / len(link_weights)
                for link_weights in weights
            )
            band_volumes = [sum(by_link[first:last]) for by_link in volumes]
            yield BandGroup(paths, band_weights, _ratio(artery, paths, band_volumes))

    def _link_weights(self, deck: Deck, path: Path) -> list[float]:
        """Return weights that average 1. Where the user weighs any link, the others count 1."""
        if _has_user_weights(path):
            weights = [link.weight or 1.0 for link in path.links]
        else:
            flow_ratios = link_flow_ratios(deck.demand, path, self._through_only)
            weights = [flow_ratio**self.weight_power for flow_ratio in flow_ratios]
        mean = fmean(weights)
        return [weight / mean for weight in weights]


def _band_ends(deck: Deck, artery: Artery) -> list[int]:
    """List the indices of the signals at which the width may change, and of the artery's ends."""
    by_side = [
        _reversed_if_inbound(list(path.movements), side) for side, path in enumerate(artery.paths)
    ]
    with_red = [
        index
        for index, movements in enumerate(zip(*by_side, strict=True))
        if all(deck.signals[signal].can_stop(name) for signal, name in movements)
    ]
    return [0, *with_red[1:-1], len(artery.paths[0].links)]


def _ratio(artery: Artery, paths: tuple[Path, ...], volumes: list[float]) -> float | None:
    """Return a link's inbound to outbound ratio: the user's, its volumes', or its artery's."""
    if len(paths) == 1:
        return None
    given = [link.ratio for path in paths for link in path.links if link.ratio]
    if given:
        return given[0]
    if artery.ratio_is_by_volume and all(volumes):
        outbound, inbound = volumes
        return inbound / outbound
    return artery.ratio


def _has_user_weights(path: Path) -> bool:
    return any(link.weight for link in path.links)


def _reversed_if_inbound(values: list[Item], side: int) -> list[Item]:
    """Change between driving order and outbound order, which differ on the inbound side."""
    return values[::-1] if side else values
