"""The widths that the streets ask for, which differ from one sketch of a plan to the next."""

import random
from collections.abc import Mapping

import numpy as np

from maxband.measure.bands.upper_bound import Widths
from maxband.search.large_networks.messages import Aim
from maxband.search.large_networks.streets import CoarseNetwork, Street

_LEAST_FIRMNESS, _MOST_FIRMNESS = 0.3, 2.0
_FIRMNESS_IF_GIVEN_UP = 0.05
_FIRMNESS_OF_LINK_BANDS = (0.1, 0.2, 0.4)
_CHANCES_OF_A_PRICED_BREAK = (0.0, 0.001, 0.02)
_MODEST_SHARES = (0.05, 0.1, 0.1, 0.2, 0.3)
_JUST_UNDER = 0.98  # of a sum of widths, so that rounding cannot rule it out


def plain_aims(network: CoarseNetwork) -> list[Aim]:
    """Let each street ask for the bands that it would have alone."""
    return [_aim(network, street, _best_alone(network, street, 0.5)) for street in network.streets]


def varied_aims(network: CoarseNetwork, generator: random.Random) -> list[Aim]:
    """Let each street ask for its own best bands or somewhat less, and insist on some of that."""
    most_yielded = generator.choice((0.0, 0.0, 0.3))
    most_waived = generator.choice((None, 0.1, 0.3, 0.6))
    lean_by_heading: dict[str, float] = {}
    firmness = generator.choice(_FIRMNESS_OF_LINK_BANDS)
    chance_of_break = generator.choice(_CHANCES_OF_A_PRICED_BREAK)
    aims = []
    for street in network.streets:
        heading = street.paths[0].movements[0].name
        lean = lean_by_heading.setdefault(heading, generator.choice((0.0, 0.5, 1.0)))
        widths = _best_alone(network, street, lean)
        share = 1 - most_yielded * generator.random()
        least_sum = None
        if most_waived is not None:
            least_sum = sum(widths) * _JUST_UNDER * (1 - most_waived * generator.random() ** 2)
        widths = tuple(share * width for width in widths)
        aims.append(_aim(network, street, widths, least_sum, firmness, chance_of_break))
    return aims


def modest_aims(network: CoarseNetwork, generator: random.Random) -> list[Aim]:
    """Let each street ask for a small share of its best bands, so that all may get some."""
    share = generator.choice(_MODEST_SHARES)
    return [
        _aim(network, street, tuple(share * width for width in _best_alone(network, street, 0.5)))
        for street in network.streets
    ]


def bolder_aims(
    network: CoarseNetwork, best_widths: Mapping[str, float], generator: random.Random
) -> list[Aim]:
    """Let most streets ask for what they have in the best plan, and a few for something else."""
    share_of_bold = generator.choice((0.05, 0.15, 0.4))
    aims = []
    for street in network.streets:
        widths = tuple(max(best_widths.get(path.name, 0.0), 0.0) for path in street.paths)
        if generator.random() < share_of_bold:
            widths = generator.choice(_choices_alone(network, street, generator.random()))
        elif not street.bound.may_give_up:
            widths = tuple(max(width, 1e-3) for width in widths)
        aims.append(_aim(network, street, widths, sum(widths) * _JUST_UNDER))
    return aims


def _choices_alone(network: CoarseNetwork, street: Street, lean: float) -> list[Widths]:
    bound = street.bound
    choices = [] if bound.two_way_sum is None else [bound.two_way_widths(lean)]
    if bound.may_give_up or not choices:
        return choices + bound.one_way_widths
    return [tuple(max(width, 1e-3) for width in choices[0])]


def _best_alone(network: CoarseNetwork, street: Street, lean: float) -> Widths:
    return max(_choices_alone(network, street, lean), key=street.bound.weigh)


def _aim(
    network: CoarseNetwork,
    street: Street,
    widths: Widths,
    least_sum: float | None = None,
    firmness_of_link_bands: float = _FIRMNESS_OF_LINK_BANDS[1],
    chance_of_break: float = 0.0,
) -> Aim:
    """Make the aim for these widths. Heavier bands are firmer, and one with no width is let go."""
    firmness = np.ones(2)
    firmness[: len(widths)] = np.sqrt(np.array(street.bound.group.weights) / network.mean_weight)
    firmness = firmness.clip(_LEAST_FIRMNESS, _MOST_FIRMNESS)
    deck = network.deck
    first_band = deck.band_specification.pieces[street.paths[0].name][0].name
    least_band = (
        deck.widest_bands.get(first_band) or deck.least_bands.get(first_band, 0.0)
    ) / network.cycle
    if deck.model.has_link_bands and least_band:
        widths, least_sum = (least_band,) * len(widths), least_band * len(widths) * _JUST_UNDER
    elif deck.model.has_link_bands:  # each of those is worth as much green as it can get
        half_greens = np.array([each.room.max(axis=(1, 2)) for each in street.junctions]).T
        if deck.band_specification.break_prices:
            return Aim(half_greens, list(firmness * firmness_of_link_bands), None, chance_of_break)
        return Aim(half_greens, list(firmness * firmness_of_link_bands), 0.0)
    half_widths = np.full((2, len(street.junctions)), 0.5)
    for side, width in enumerate(widths):
        half_widths[side] = width and max(width, least_band) / 2
        if not width:
            firmness[side] = _FIRMNESS_IF_GIVEN_UP
    is_two_way = len(widths) == 2 and all(widths)
    return Aim(half_widths, list(firmness), least_sum if is_two_way else None)
