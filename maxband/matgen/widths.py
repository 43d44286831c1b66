"""Constraints on the widths of bands. Each one lapses when one of its bands is given up."""

from collections.abc import Mapping

from maxband.domain.network.artery import Artery, Path
from maxband.domain.problem.band_specification import BandGroup, BandSpecification
from maxband.domain.problem.deck import Deck
from maxband.matgen.bands import BandVariables
from maxband.matgen.program import Linear, Program
from maxband.matgen.timing_variables import TimingVariables

Bands = Mapping[str, BandVariables]


def hold_directional_ratios(
    program: Program, specification: BandSpecification, bands: Bands
) -> None:
    """Hold each pair of opposite bands to its ratio, if it has one."""
    for group in specification.groups:
        pair = two_way_pair(group, bands)
        if pair and group.ratio is not None:
            outbound, inbound = pair
            hold_ratio(program, "directional_ratio", outbound, inbound, group.ratio)


def hold_ratio(
    program: Program, family: str, base: BandVariables, other: BandVariables, ratio: float
) -> None:
    """Give the lighter of two bands at least its share. At a ratio of 1 they are equal."""
    if ratio <= 1:
        program.require(family, other.width >= ratio * (base.width - (1 - other.kept)))
    if ratio >= 1:
        program.require(family, base.width >= (other.width - (1 - base.kept)) / ratio)


def hold_least_ratios(program: Program, deck: Deck, bands: Bands) -> None:
    """Give an artery's mean band at least the share of another artery's that the deck asks for."""
    arteries = {artery.name: artery for artery in deck.arteries}
    for artery in deck.arteries:
        if not artery.least_ratios:
            continue
        pieces = _band_paths(deck, artery)
        if any(piece.name not in bands for piece in pieces):
            continue
        given_up = sum(1 - bands[piece.name].kept for piece in pieces)
        for other, ratio in artery.least_ratios.items():
            share = ratio * (_mean_width(deck, arteries[other], bands) - given_up)
            program.require("least_ratio", _mean_width(deck, artery, bands) >= share)


def hold_required_widths(
    program: Program, deck: Deck, timing_variables: TimingVariables, bands: Bands
) -> None:
    """Make the bands at least as wide as the deck asks for, in seconds."""
    for name, seconds in deck.least_bands.items():
        program.require("required_width", bands[name].width >= timing_variables.in_cycles(seconds))
    for artery in deck.arteries:
        for path, seconds in zip(artery.paths, artery.required_widths, strict=False):
            if seconds:
                least = timing_variables.in_cycles(seconds)
                program.require("required_width", bands[path.name].width >= least)


def limit_two_way_sums(
    program: Program,
    specification: BandSpecification,
    bands: Bands,
    limits: Mapping[str, float | None],
) -> None:
    """Add cuts which say that no pair of opposite bands is wider in a network than alone.

    `limits` is by band group. A limit of None means that the two bands cannot both be kept.
    """
    for group in specification.groups:
        pair = two_way_pair(group, bands)
        if not pair or group.name not in limits:
            continue
        outbound, inbound = pair
        limit = limits[group.name]
        if limit is None:
            program.require("no_two_way_band", outbound.kept + inbound.kept <= 1)
            continue
        extra_if_alone = max(0, outbound.width.ub - limit) * (1 - inbound.kept)
        extra_if_alone += max(0, inbound.width.ub - limit) * (1 - outbound.kept)
        program.require(
            "two_way_upper_bound", outbound.width + inbound.width <= limit + extra_if_alone
        )


def two_way_pair(group: BandGroup, bands: Bands) -> tuple[BandVariables, BandVariables] | None:
    """Return a group's outbound and inbound bands, if the model has both."""
    present = [bands[path.name] for path in group.paths if path.name in bands]
    return (present[0], present[1]) if len(present) == 2 else None


def _band_paths(deck: Deck, artery: Artery) -> list[Path]:
    pieces = deck.band_specification.pieces
    return [piece for path in artery.paths for piece in pieces[path.name]]


def _mean_width(deck: Deck, artery: Artery, bands: Bands) -> Linear:
    """Return the mean, over the links of an artery, of the widths of their bands."""
    pieces = _band_paths(deck, artery)
    total = sum(
        bands[piece.name].width * len(piece.links) for piece in pieces if piece.name in bands
    )
    return total / sum(len(piece.links) for piece in pieces)
