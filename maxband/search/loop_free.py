"""Chooses bands that close no loop. Those cannot conflict, so a plan for them needs no search."""

from collections.abc import Iterable

from maxband.common.disjoint_sets import DisjointSets
from maxband.domain.network.artery import Artery, Path
from maxband.domain.problem.deck import Deck
from maxband.matgen.loops import SYSTEM_CLOCK


def loop_free_bands(deck: Deck) -> list[str]:
    """Name the bands, highest priority first, that close no loop with earlier ones or locks."""
    specification = deck.band_specification
    paths = sorted(
        specification.paths.values(), key=lambda path: -specification.priorities[path.name]
    )
    return [path.name for path in _loop_free_paths(deck, paths)]


def bands_of_loop_free_arteries(deck: Deck) -> list[str]:
    """Name all the bands and continuities of the heaviest arteries that close no block."""
    arteries = sorted(deck.arteries, key=lambda artery: (-artery.weight, len(artery.signals)))
    by_outbound_path = {artery.paths[0]: artery for artery in arteries}
    names = []
    for path in _loop_free_paths(deck, by_outbound_path):
        names += _bands_and_continuities(deck, by_outbound_path[path])
    return names


def _bands_and_continuities(deck: Deck, artery: Artery) -> list[str]:
    specification = deck.band_specification
    bands = [piece.name for path in artery.paths for piece in specification.pieces[path.name]]
    continuities = [each.name for each in specification.continuities if each.after in bands]
    return bands + continuities


def _loop_free_paths(deck: Deck, paths: Iterable[Path]) -> list[Path]:
    connected = DisjointSets()
    connected.join([SYSTEM_CLOCK, deck.master_controller.name])
    for name, controller in deck.controllers.items():
        if controller.lock:
            connected.join([name, controller.lock.after or SYSTEM_CLOCK])
    chosen = []
    for path in paths:
        controllers = deck.controllers_along(path)
        if controllers and connected.are_apart(controllers):
            connected.join(controllers)
            chosen.append(path)
    return chosen
