"""Chooses bands that close no loop. Those cannot conflict, so a plan for them needs no search."""

from collections.abc import Iterable

from maxband.common.disjoint_sets import DisjointSets
from maxband.domain.network.artery import Path
from maxband.domain.problem.deck import Deck
from maxband.domain.problem.locks import fixed_offsets


def loop_free_bands(deck: Deck) -> list[str]:
    """Name the bands, highest priority first, that close no loop with earlier ones or locks."""
    specification = deck.band_specification
    paths = sorted(
        specification.paths.values(), key=lambda path: -specification.priorities[path.name]
    )
    return [path.name for path in _loop_free_paths(deck, paths)]


def _loop_free_paths(deck: Deck, paths: Iterable[Path]) -> list[Path]:
    connected = DisjointSets()
    for earlier, later, _ in fixed_offsets(deck):
        connected.join([earlier, later])
    chosen = []
    for path in paths:
        controllers = deck.controllers_along(path)
        if controllers and connected.are_apart(controllers):
            connected.join(controllers)
            chosen.append(path)
    return chosen
