"""The parts of a deck that do not affect each other, and so are solved apart."""

from dataclasses import replace

from maxband.common.disjoint_sets import DisjointSets
from maxband.domain.network.artery import Artery, Path
from maxband.domain.problem.deck import Deck


def parts_of(deck: Deck) -> list[Deck]:
    """Split a deck into sets of arteries that signals, locks, ratios or route bands connect.

    Each part is a deck with a master signal. An artery off the common cycle is in none.
    """
    timed = (artery for artery in deck.arteries if deck.controllers_along(artery.paths[0]))
    deck = replace(deck, arteries=tuple(timed))
    controllers = {artery.name: deck.controllers_along(artery.paths[0]) for artery in deck.arteries}
    connected = DisjointSets()
    for artery in deck.arteries:
        by_ratio = (name for other in artery.least_ratios for name in controllers.get(other, ()))
        connected.join([*controllers[artery.name], *by_ratio])
    for name, controller in deck.controllers.items():
        if controller.lock and controller.lock.after:
            connected.join([name, controller.lock.after])
    if deck.model.has_route_bands:
        for route in deck.routes:
            connected.join(controllers[artery.name][0] for artery in _arteries_used(deck, route))
    groups = connected.grouped(deck.arteries, lambda artery: controllers[artery.name][0])
    return [_part(deck, arteries) for arteries in groups]


def _arteries_used(deck: Deck, route: Path) -> list[Artery]:
    return [artery for artery in deck.arteries if any(map(route.distance_on, artery.paths))]


def _part(deck: Deck, arteries: list[Artery]) -> Deck:
    signals = {name: deck.signals[name] for artery in arteries for name in artery.signals}
    master = deck.master
    if master not in signals:
        coordinated = [signal for signal in signals.values() if signal.coordinated]
        locked_to_clock = (
            signal
            for signal in coordinated
            if signal.controller.lock and not signal.controller.lock.after
        )
        master = next(locked_to_clock, coordinated[0]).name
    routes = tuple(route for route in deck.routes if signals.keys() >= set(route.signals))
    return replace(deck, signals=signals, arteries=tuple(arteries), routes=routes, master=master)
