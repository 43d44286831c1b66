"""The bands of the plan of last resort."""

from maxband.domain.aims import Aims
from maxband.domain.deck import Deck
from maxband.domain.parts import Groups
from maxband.matgen.loops import SYSTEM_CLOCK


def loop_free_bands(deck: Deck, aims: Aims) -> list[str]:
    """Heaviest first, each band that closes no loop with those before it or with the locks."""
    groups = Groups()
    groups.join([SYSTEM_CLOCK, deck.signals[deck.master or ""].controller.name])
    for name, controller in deck.controllers.items():
        if controller.lock:
            groups.join([name, controller.lock.after or SYSTEM_CLOCK])
    chosen = []
    for name in sorted(aims.paths, key=lambda name: -aims.priorities[name]):
        signals = (deck.signals[stop.signal] for stop in aims.paths[name].stops)
        controllers = [signal.controller.name for signal in signals if signal.coordinated]
        if len({id(groups.of(controller)) for controller in controllers}) == len(controllers):
            groups.join(controllers)
            chosen.append(name)
    return chosen
