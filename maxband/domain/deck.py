"""The problem as the engineer posed it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from maxband.domain.controller import Controller, OffsetReference
from maxband.domain.errors import Problem
from maxband.domain.movement import approach, carrier
from maxband.domain.units import UnitSystem

MODELS = ("maxband", "multiband", "am-band", "bandtop", "od-band")
LINK_MODELS = ("multiband", "am-band")


@dataclass(frozen=True)
class Signal:
    """One junction. `served_by` names the protected phases of each movement that has any.

    `permitted_in` names the phases in which a movement may go if the way is clear.
    `capacities` are saturation flows of whole lane groups, and `node` is its number in Synchro.

    The models rely on this: however a controller orders its phases, a movement that carries a
    band keeps the same windows, each made of the same phases.
    """

    name: str
    controller: Controller
    served_by: Mapping[str, tuple[str, ...]]
    permitted: tuple[str, ...] = ()
    volumes: Mapping[str, float] = field(default_factory=dict)
    capacities: Mapping[str, float] = field(default_factory=dict)
    node: str | None = None
    permitted_in: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    lanes: Mapping[str, int] = field(default_factory=dict)
    peak_volumes: Mapping[str, float] = field(default_factory=dict)

    @property
    def coordinated(self) -> bool:
        return self.controller.coordination != "free"

    def capacity(self, movement: str) -> float:
        """A turn with no lane of its own has that of its through."""
        return self.capacities.get(movement) or self.capacities[approach(movement) + "T"]

    def phases_of(self, movement: str) -> tuple[str, ...]:
        protected = carrier(movement, self.served_by)
        return self.served_by[protected] if protected else ()


@dataclass(frozen=True)
class Link:
    """One direction of the road between two signals.

    `speed_change` limits the change on entering it, and `queue_clearance` is for its far end.
    `weight` and `ratio` are the user's own, for the models that give each link a band.
    """

    origin: str
    destination: str
    distance: float
    slowest: float
    fastest: float
    design_speed: float
    speed_change: float | None = None
    queue_clearance: float = 0.0
    weight: float | None = None
    ratio: float | None = None

    @property
    def design_time(self) -> float:
        return self.distance / self.design_speed

    def pace_change_after(self, previous: "Link") -> float | None:
        """The limit in seconds a metre, the form in which it is linear.

        It is converted at the highest speeds that the pair can run, so it holds at all lower ones.
        """
        if self.speed_change is None:
            return None
        lower, higher = sorted((previous.fastest, self.fastest))
        top = min(higher, lower + self.speed_change)
        return 1 / (top - self.speed_change) - 1 / top if top > self.speed_change else None


class Stop(NamedTuple):
    signal: str
    movement: str

    @property
    def label(self) -> str:
        return f"{self.movement} at {self.signal}"


@dataclass(frozen=True)
class Path:
    """Where a band runs, in driving order. Only a route has a `volume` of its own."""

    name: str
    stops: tuple[Stop, ...]
    links: tuple[Link, ...]
    volume: float = 0.0


@dataclass(frozen=True)
class Partition:
    """How an artery may be cut. Sizes are in signals; without `sections`, the best number."""

    smallest: int
    largest: int
    sections: int | None = None
    common_cycle: bool = False
    break_after: tuple[str, ...] = ()
    no_break_after: tuple[str, ...] = ()


@dataclass(frozen=True)
class Artery:
    """A street. `paths` holds the outbound direction, then the inbound unless it is one-way.

    `ratio` is the inbound band over the outbound, or None for the widest sum. `least_ratios`
    holds, by the other artery's name, the least ratio of this artery's mean band to that one's.
    With `required_widths`, in seconds, the shortest cycle that gives them is sought.
    `weights`, one for each path, replace those that follow from the ratio.
    """

    name: str
    paths: tuple[Path, ...]
    ratio: float | None = 1.0
    weight: float = 1.0
    least_ratios: Mapping[str, float] = field(default_factory=dict)
    ratio_is_by_volume: bool = False
    required_widths: tuple[float, ...] = ()
    partition: Partition | None = None
    weights: tuple[float, ...] = ()

    def part(self, first: int, last: int) -> "Artery":
        """From one signal to another, by their indices in outbound order."""
        end = len(self.paths[0].links)
        paths = (
            replace(path, stops=path.stops[start : stop + 1], links=path.links[start:stop])
            for path, (start, stop) in zip(
                self.paths, ((first, last), (end - last, end - first)), strict=False
            )
        )
        return replace(self, paths=tuple(paths))

    @property
    def band_weights(self) -> tuple[float, ...]:
        """Scaled so that it does not matter which direction is called outbound."""
        if self.weights:
            return self.weights
        if self.ratio is None or len(self.paths) == 1:
            return (self.weight,) * len(self.paths)
        outbound = 2 * self.weight / (1 + self.ratio)
        return outbound, outbound * self.ratio


@dataclass(frozen=True)
class CycleRange:
    """A `step` of 0 allows any length."""

    shortest: float
    longest: float
    step: float = 1.0


@dataclass(frozen=True)
class Deck:
    """A street or a network to be timed. Get one from `load`; `warnings` has its doubts."""

    name: str
    units: UnitSystem
    cycle: CycleRange
    signals: Mapping[str, Signal]
    arteries: tuple[Artery, ...]
    routes: tuple[Path, ...] = ()
    model: str = "maxband"
    resolution: float = 1.0
    master: str | None = None
    offset_reference: OffsetReference = "first-green"
    weight_power: float = 1.0
    weight_volumes: str = "total"
    asymmetry: float = 2.0
    source: str = field(default="deck", compare=False)
    warnings: tuple[Problem, ...] = field(default=(), compare=False)

    @cached_property
    def controllers(self) -> dict[str, Controller]:
        """The coordinated controllers, by name."""
        signals = self.signals.values()
        return {s.controller.name: s.controller for s in signals if s.coordinated}

    @cached_property
    def derived(self) -> dict[str, Any]:
        """Where `traffic_of` keeps its result, which every plan's estimate asks for."""
        return {}

    @property
    def master_controller(self) -> Controller:
        """Of a connected part, which always has a master."""
        return self.signals[self.master or ""].controller

    @cached_property
    def paths(self) -> dict[str, Path]:
        """Every direction of every artery, by name."""
        return {path.name: path for artery in self.arteries for path in artery.paths}
