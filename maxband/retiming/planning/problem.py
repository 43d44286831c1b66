"""A deck as a retiming problem: the cycles that it may take, and a search for each."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import TopologicalSorter
from statistics import mode

from maxband.common.disjoint_sets import DisjointSets
from maxband.domain.problem.cycle_groups import cycle_groups, with_groups_coordinated
from maxband.domain.problem.deck import Deck
from maxband.domain.results.plan import SignalPlan
from maxband.domain.timing.rounding import is_multiple
from maxband.domain.timing.timing import Timing, Timings
from maxband.measure.plans.signal_plans import signal_plans_of, signal_plans_within
from maxband.retiming.engine.blocks import Blocks, Part
from maxband.retiming.engine.descent import Descent
from maxband.retiming.engine.lane_costs import LaneCosts, Limits
from maxband.retiming.engine.timed_network import TimedNetwork
from maxband.retiming.engine.workers import Workers
from maxband.retiming.planning.controller_start import ControllerBrief, Faults, Start, briefs_of
from maxband.retiming.planning.limits import limits_from


@dataclass
class RetimingProblem:
    """What is to be retimed. In its `deck`, every cycle group is coordinated.

    `group_cycles` has the cycle of each controller that is not on the common one. The `held`
    controllers keep their existing timing.
    """

    deck: Deck
    group_cycles: Mapping[str, float]
    stop_penalty: float
    keep_splits: bool
    held: Collection[str] = ()

    def __post_init__(self) -> None:
        self.briefs = briefs_of(self.deck, self.keep_splits, self.held)
        self._first_timings: Timings = {}
        self._limits: dict[int, Limits] = {}
        self._waived: dict[tuple[float, str], Collection[str]] = {}
        self._faults: dict[tuple[float, str], Faults | None] = {}

    def common_cycles(self, cycle: float) -> dict[str, float]:
        """Return the cycle with which each controller keeps in step, if this is the common one."""
        return {name: self.group_cycles.get(name, cycle) for name in self.briefs}

    def starts_at(
        self, cycle: float, like: Mapping[str, Timing] | None = None
    ) -> dict[str, Start] | None:
        """Return each controller's start, or None if one of them cannot run this common cycle."""
        starts = {}
        for name, common_cycle in self.common_cycles(cycle).items():
            start = self._brief_at(cycle, name).start_at(
                common_cycle, like.get(name) if like else None
            )
            if start is None:
                return None
            starts[name] = start
        return starts

    def faults_at(self, cycle: float) -> Faults | None:
        """Add up what no plan can mend at this common cycle. It is None if there is no plan."""
        by_controller = []
        for name in self.briefs:
            if not (faults := self.faults_of(name, cycle)):
                return None
            by_controller.append(faults)
        return Faults(*map(sum, zip(*by_controller, strict=True)))

    def faults_of(self, controller: str, cycle: float) -> Faults | None:
        """Return what no plan can mend at one controller, or None if it cannot run this cycle."""
        if (cycle, controller) not in self._faults:
            start = self._brief_at(cycle, controller).start_at(
                self.group_cycles.get(controller, cycle)
            )
            self._faults[cycle, controller] = start.faults if start else None
        return self._faults[cycle, controller]

    def waived_at(self, cycle: float, controller: str) -> Collection[str]:
        """Return the phases of a controller whose shortfall stays, at this common cycle."""
        return self._waived.get((cycle, controller), ())

    def waive(
        self, descent: Descent, cycle: float, controller: str, phases: Collection[str]
    ) -> None:
        """Let just these phases of a controller keep their shortfall, in this search and later."""
        self._waived[cycle, controller] = phases
        self._faults.pop((cycle, controller), None)
        network = descent.network
        brief = self._brief_at(cycle, controller)
        start = brief.start_at(network.common_cycles[controller], network.timings[controller])
        assert start, "a waiver only lowers the least splits"
        descent.freedoms[controller] = start.freedom

    @cached_property
    def existing_cycle(self) -> float | None:
        """The cycle that most of the controllers on the common one run now."""
        cycles = [
            brief.existing.cycle * brief.rules.controller.repeats
            for name, brief in self.briefs.items()
            if brief.existing and name not in self.group_cycles
        ]
        return mode(cycles) if cycles else None

    def whole_cycles(self, shortest: float, longest: float) -> list[float]:
        """List the cycles in this range that are whole seconds, and in the deck's steps."""
        steps = (self.deck.resolution, self.deck.cycle.step)
        whole = range(math.ceil(shortest), math.floor(longest) + 1)
        return [float(each) for each in whole if all(is_multiple(each, step) for step in steps)]

    def descent_at(
        self,
        cycle: float,
        like: Mapping[str, Timing] | None,
        steps: int,
        strictness: float,
        workers: Workers,
    ) -> Descent:
        """Set up the search at a cycle that has a plan, from the timings nearest to these."""
        starts = self.starts_at(cycle, like)
        assert starts, "only a cycle that every controller can run is searched"
        timings = self._with_locks_kept({name: start.timing for name, start in starts.items()})
        self._first_timings = self._first_timings or timings
        costs = LaneCosts(
            self.stop_penalty, self.deck.traffic.trips, self._limits_at(steps), strictness
        )
        network = TimedNetwork(self.deck, timings, self.common_cycles(cycle), costs, steps)
        freedoms = {name: start.freedom for name, start in starts.items()}
        return Descent(network, self.blocks, freedoms, workers)

    def on_system_clock(self, timings: Mapping[str, Timing]) -> Timings:
        """Shift each part as a whole, so that its master, locks and held signals are in place."""
        return self.blocks.on_first_clock(timings, self._first_timings)

    @property
    def is_tied_to_the_clock(self) -> bool:
        """Whether a master, a lock or a held signal settles where the offsets count from."""
        return bool(self._on_clock(self.briefs))

    @cached_property
    def blocks(self) -> Blocks:
        """The controllers that shift together."""
        deck, in_step = self.deck, DisjointSets()
        for artery in deck.arteries:
            by_cycle: dict[float | None, list[str]] = {}
            for name in deck.controllers_along(artery.paths[0]):
                by_cycle.setdefault(self.group_cycles.get(name), []).append(name)
            for names in by_cycle.values():
                in_step.join(names)
        for name, controller in deck.controllers.items():
            if controller.lock and controller.lock.after:
                in_step.join([name, controller.lock.after])
        groups = in_step.grouped(deck.controllers)
        parts = [Part(names, self._on_clock(names) or names[:1]) for names in groups]
        return Blocks(deck, parts)

    def _limits_at(self, steps: int) -> Limits:
        if steps not in self._limits:
            self._limits[steps] = limits_from(self.deck, self._plans_before, steps)
        return self._limits[steps]

    @cached_property
    def _plans_before(self) -> list[SignalPlan]:
        """The existing timing or, with none, the deck's own splits at its longest cycle."""
        deck = self.deck
        if deck.has_existing_timing:
            return signal_plans_of(deck, deck.existing_timings)
        allowed = reversed(self.whole_cycles(deck.cycle.shortest, deck.cycle.longest + 30))
        cycles = sorted(allowed, key=lambda cycle: cycle > deck.cycle.longest)
        cycle = next(cycle for cycle in cycles if self.faults_at(cycle))
        timings = {name: start.timing for name, start in (self.starts_at(cycle) or {}).items()}
        return signal_plans_within(deck, timings, self.common_cycles(cycle))

    def _brief_at(self, cycle: float, controller: str) -> ControllerBrief:
        return replace(self.briefs[controller], waived=self.waived_at(cycle, controller))

    def _on_clock(self, controllers: Collection[str]) -> list[str]:
        """List those of these controllers whose offsets the user has settled."""
        locks = {name: self.deck.controllers[name].lock for name in controllers}
        locked = [name for name, lock in locks.items() if lock and not lock.after]
        held = [name for name in controllers if name in self.held]
        master = [name for name in controllers if name == self._master and not held]
        return [*held, *locked, *master]

    @property
    def _master(self) -> str | None:
        return self.deck.master_controller.name if self.deck.master else None

    def _with_locks_kept(self, timings: Timings) -> Timings:
        """Put the master at 0, and each locked controller where its lock says."""
        locks = {name: each.lock for name, each in self.deck.controllers.items() if each.lock}
        if self._master and not self.held and self._master not in locks:
            shift = -timings[self._master].offset
            timings = {name: timing.later(shift) for name, timing in timings.items()}
        follows = {name: [lock.after] if lock.after else [] for name, lock in locks.items()}
        for name in TopologicalSorter(follows).static_order():
            if (lock := locks.get(name)) and name not in self.held:
                earlier = timings[lock.after].offset if lock.after else 0.0
                timings[name] = timings[name].with_offset(earlier + lock.seconds)
        return timings


def problem_of(deck: Deck, stop_penalty: float, keep_splits: bool) -> RetimingProblem:
    """Pose a deck's problem, with its cycle groups coordinated and its times in whole seconds."""
    group_cycles = {
        deck.signals[name].controller.name: group.cycle
        for group in cycle_groups(deck)
        for name in group.signals
    }
    step = deck.resolution if deck.resolution >= 1 and deck.resolution % 1 == 0 else 1.0
    deck = replace(with_groups_coordinated(deck), resolution=step)
    return RetimingProblem(deck, group_cycles, stop_penalty, keep_splits)
