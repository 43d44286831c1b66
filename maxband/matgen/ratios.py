"""Rows between the widths of bands. Each lapses when one of its bands is given up."""

from collections.abc import Mapping

from maxband.domain.deck import Artery, Deck
from maxband.matgen.bands import BandModel
from maxband.matgen.program import Linear, Program

Bands = Mapping[str, BandModel]


def hold_directional_ratios(program: Program, deck: Deck, bands: Bands) -> None:
    """The lighter direction gets at least its share; at a ratio of 1 the two are equal."""
    for artery in deck.arteries:
        if artery.ratio is not None and (pair := two_way(artery, bands)):
            outbound, inbound = pair
            if artery.ratio <= 1:
                share = artery.ratio * (outbound.width - (1 - inbound.kept))
                program.require("directional_ratio", inbound.width >= share)
            if artery.ratio >= 1:
                share = (inbound.width - (1 - outbound.kept)) / artery.ratio
                program.require("directional_ratio", outbound.width >= share)


def hold_least_ratios(program: Program, deck: Deck, bands: Bands) -> None:
    arteries = {artery.name: artery for artery in deck.arteries}
    for artery in deck.arteries:
        if all(path.name in bands for path in artery.paths):
            given_up = sum(1 - bands[path.name].kept for path in artery.paths)
            for other, ratio in artery.least_ratios.items():
                share = ratio * (_mean_width(arteries[other], bands) - given_up)
                program.require("least_ratio", _mean_width(artery, bands) >= share)


def cap_two_way_sums(
    program: Program, deck: Deck, bands: Bands, sums: Mapping[str, float | None]
) -> None:
    """Cuts: no artery does better in a network than alone. None rules out keeping both bands."""
    for artery in deck.arteries:
        if artery.name in sums and (pair := two_way(artery, bands)):
            outbound, inbound = pair
            if (cap := sums[artery.name]) is None:
                program.require("no_two_way_band", outbound.kept + inbound.kept <= 1)
                continue
            alone = max(0, outbound.width.ub - cap) * (1 - inbound.kept)
            alone += max(0, inbound.width.ub - cap) * (1 - outbound.kept)
            program.require("artery_ceiling", outbound.width + inbound.width <= cap + alone)


def two_way(artery: Artery, bands: Bands) -> tuple[BandModel, BandModel] | None:
    present = [bands[path.name] for path in artery.paths if path.name in bands]
    return (present[0], present[1]) if len(present) == 2 else None


def _mean_width(artery: Artery, bands: Bands) -> Linear:
    widths = [bands[path.name].width for path in artery.paths if path.name in bands]
    return sum(widths) / len(artery.paths)
