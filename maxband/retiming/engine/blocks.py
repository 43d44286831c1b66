"""The sets of controllers whose offsets the search shifts together."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from maxband.common.disjoint_sets import DisjointSets
from maxband.domain.problem.deck import Deck
from maxband.domain.timing.timing import Timing

Block = frozenset[str]
"""The names of some controllers that shift together."""


class Part(NamedTuple):
    """Controllers that keep in step. Those `on_system_clock` must end at their first offsets."""

    controllers: Sequence[str]
    on_system_clock: Collection[str]


class Blocks:
    """Makes blocks that no lock crosses, so that shifting one keeps every lock.

    `locked_with` has the smallest block of each controller. Those of a part that are on the system
    clock make one block. It shifts like any other during the search, and `on_first_clock` shifts
    the whole part back at the end. `arteries` lists the controllers along each artery in a part.
    """

    def __init__(self, deck: Deck, parts: Sequence[Part]) -> None:
        self._parts = parts
        locked_together = DisjointSets()
        for name, controller in deck.controllers.items():
            if controller.lock and controller.lock.after:
                locked_together.join([name, controller.lock.after])
        part_of = {name: index for index, part in enumerate(parts) for name in part.controllers}
        for part in parts:
            locked_together.join(part.on_system_clock)
        self.locked_with = {name: frozenset(map(str, locked_together.of(name))) for name in part_of}
        self.arteries: list[list[str]] = []
        for artery in deck.arteries:
            by_part: dict[int, list[str]] = {}
            for name in dict.fromkeys(deck.controllers_along(artery.paths[0])):
                by_part.setdefault(part_of[name], []).append(name)
            self.arteries += by_part.values()

    def containing(self, controllers: Iterable[str]) -> Block:
        """Return the smallest block that has these controllers."""
        return frozenset().union(*(self.locked_with[name] for name in controllers))

    def smallest(self) -> list[Block]:
        """List the smallest blocks. Each controller is in one of them."""
        return list(dict.fromkeys(self.locked_with.values()))

    def artery_tails(self) -> Iterator[Block]:
        """Make the blocks from some signal to an artery's end. Shifting one retimes one link."""
        for controllers in self.arteries:
            for first in range(1, len(controllers)):
                yield self.containing(controllers[first:])

    def on_first_clock(
        self, timings: Mapping[str, Timing], first: Mapping[str, Timing]
    ) -> dict[str, Timing]:
        """Shift each part as a whole, so that what is on the system clock is where it was first."""
        restored: dict[str, Timing] = {}
        for controllers, on_system_clock in self._parts:
            anchor = min(on_system_clock)
            shift = first[anchor].offset - timings[anchor].offset
            restored |= {name: timings[name].later(shift) for name in controllers}
        return restored
