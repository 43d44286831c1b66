"""What each band is worth, where no plan keeps them all."""

from collections.abc import Iterable
from dataclasses import replace
from statistics import fmean

from maxband.domain.demand.link_volumes import Demand, fill_gaps, link_volumes
from maxband.domain.network.artery import Path
from maxband.domain.problem.band_specification import BandSpecification


def weighted_by_worth(
    specification: BandSpecification, paths: Iterable[Path], demand: Demand
) -> BandSpecification:
    """Multiply each weight by the traffic and the length that its path serves, over their mean."""
    served = _vehicle_metres(paths, demand)
    mean = fmean(served.values())
    factors = {
        piece.name: served[path] / mean
        for path, pieces in specification.pieces.items()
        for piece in pieces
    }
    factors |= {each.name: factors[each.after] for each in specification.continuities}
    groups = []
    for group in specification.groups:
        pairs = zip(group.paths, group.weights, strict=True)
        weights = tuple(weight * factors[path.name] for path, weight in pairs)
        groups.append(replace(group, weights=weights))
    prices = specification.break_prices
    return replace(
        specification,
        groups=tuple(groups),
        priorities={name: each * factors[name] for name, each in specification.priorities.items()},
        break_prices={name: price * factors[name] for name, price in prices.items()},
    )


def _vehicle_metres(paths: Iterable[Path], demand: Demand) -> dict[str, float]:
    """Sum the through traffic times the length of each path. One with no count has the mean."""
    volumes = {path: link_volumes(demand, path, through_only=True) for path in paths}
    counted = [volume for by_link in volumes.values() for volume in by_link if volume]
    usual = fmean(counted) if counted else 1.0
    return {
        path.name: sum(
            volume * link.distance
            for volume, link in zip(fill_gaps(by_link, usual), path.links, strict=True)
        )
        for path, by_link in volumes.items()
    }
