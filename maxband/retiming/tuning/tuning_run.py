"""The tuning of the widest bands at one cycle, on the engine that retiming uses too."""

import random
from collections.abc import Iterator, Sequence

from maxband.domain.problem.deck import Deck
from maxband.domain.results.solution import Solved
from maxband.domain.timing.ring_diagram import RingDiagram
from maxband.domain.timing.timing import Timings
from maxband.measure.delay.green_profiles import STEPS
from maxband.retiming.engine.blocks import Blocks, Part
from maxband.retiming.engine.descent import Descent
from maxband.retiming.engine.freedom import Freedom
from maxband.retiming.engine.lane_costs import LaneCosts
from maxband.retiming.engine.search import (
    WIDE_SHIFTS,
    Perturbation,
    climb_offsets,
    climb_to_the_top,
    perturbed_stretch,
    restart,
    try_bolder_sequences,
    try_fresh_offsets,
)
from maxband.retiming.engine.timed_network import TimedNetwork
from maxband.retiming.engine.workers import Workers
from maxband.retiming.tuning.kept_bands import KeptBands
from maxband.retiming.tuning.progression_lines import ProgressionLine
from maxband.search.planner import SearchResult

_RESTART_WORK = 150_000  # lane groups worked out
_ATTEMPTS_TO_MOVE_A_LINE = 30  # most attempts find no room
_ROUNDS = 3


class TuningRun:
    """Moves the offsets and sequences of a search's plan, and leaves room for the `kept` lines.

    `lines` are all of the plan's, whether kept or not.
    """

    def __init__(
        self,
        search: SearchResult,
        lines: Sequence[ProgressionLine],
        kept: Sequence[ProgressionLine],
        stop_penalty: float,
        workers: Workers,
    ) -> None:
        self.search, self.lines = search, lines
        deck, solved = search.original_deck, search.solved
        self._first = {
            name: each for _, solution in solved for name, each in solution.timings.items()
        }
        cycles = {name: solution.cycle for _, solution in solved for name in solution.timings}
        network = TimedNetwork(
            deck, self._first, cycles, LaneCosts(stop_penalty, deck.traffic.trips), STEPS
        )
        self._bands = KeptBands(search.deck, self._first, cycles, kept)
        freedoms = dict(_freedoms(solved, set(self._in_one_showing())))
        self._descent = Descent(network, Blocks(search.deck, _parts_of(solved)), freedoms, workers)
        self._descent.bands, self._descent.on_gain = self._bands, self._report
        self._report()

    @property
    def cost(self) -> float:
        """The delay and the stop penalty of one trip, at the best timings so far."""
        return self._descent.network.cost

    def climb_from_known_timings(self) -> None:
        """Climb from the solver's plan and, if it has room for the bands, the existing timing."""
        descent = self._descent
        self._climb()
        best, least = descent.timings, descent.total
        if existing := self._with_existing_offsets(descent.network.deck):
            descent.go_to(existing)
            if self._bands.cost == 0:
                self._climb()
            if descent.total >= least:
                descent.go_to(best)

    def climb_from_perturbations(self) -> None:
        """Perturb the best timings and climb again, until that stops gaining."""
        perturbations: list[Perturbation] = [perturbed_stretch]
        if self._bands.lines:
            perturbations.append(self._with_a_line_moved)
        restart(self._descent, _RESTART_WORK, perturbations)
        climb_to_the_top(self._descent, _ROUNDS)

    def final_bands(self) -> KeptBands:
        """Return the room for bands at the best timings, with the masters where they were."""
        self._bands.go_to(self._descent.blocks.on_first_clock(self._descent.timings, self._first))
        return self._bands

    def _climb(self) -> None:
        climb_offsets(self._descent, self._first.keys(), WIDE_SHIFTS, _ROUNDS)
        try_fresh_offsets(self._descent)
        if not self._bands.lines:
            try_bolder_sequences(self._descent, len(self._first))
        climb_to_the_top(self._descent, _ROUNDS)

    def _report(self) -> None:
        workers = self._descent.workers
        workers.least_cost = min(self.cost, workers.least_cost or self.cost)

    def _in_one_showing(self) -> Iterator[str | None]:
        """Give the controllers at which a line must stay in one showing of a green."""
        needs = (need for line in self.lines for need in line.green_needs())
        return (self._bands.controller_of(need) for need in needs if need.showing)

    def _with_existing_offsets(self, deck: Deck) -> Timings:
        """Return the existing offsets with the default sequences, or none if the cycle differs."""
        timings = {}
        for block in self._descent.blocks.smallest():
            name = min(block)
            existing, planned = deck.existing_timings.get(name), self._first[name]
            if not existing or existing.cycle != planned.cycle:
                return {}
            offset = RingDiagram(deck.controllers[name], existing).offset_from(planned.reference)
            shift = offset - planned.offset
            if deck.resolution:
                shift = round(shift / deck.resolution) * deck.resolution
            for each in block:
                sequences = tuple(choices[0] for choices in self._descent.freedoms[each].sequences)
                timings[each] = self._first[each].with_sequences(sequences).later(shift)
        return timings

    def _with_a_line_moved(self, descent: Descent, generator: random.Random) -> Timings:
        """Move the lines of one path against the others, and fit the signals to them."""
        bands = self._bands
        for _ in range(_ATTEMPTS_TO_MOVE_A_LINE):
            moved = generator.choice(bands.lines)
            seconds = round(generator.uniform(1, moved.cycle - 1))
            positions = {
                number: bands.position_of(number) + seconds * (line.path_name == moved.path_name)
                for number, line in enumerate(bands.lines)
            }
            on_path = (line for line in bands.lines if line.path_name == moved.path_name)
            needs = (need for line in on_path for need in line.green_needs())
            changes: Timings = {}
            for name in filter(None, map(bands.controller_of, needs)):
                if name not in changes:
                    changes |= self._fitted_to(positions, name)
                    if name not in changes:
                        break
            else:
                return changes
        return {}

    def _fitted_to(self, positions: dict[int, float], controller: str) -> Timings:
        """Shift a controller's block as little as it takes to pass the lines, if it can."""
        descent, present = self._descent, self._descent.network.timings
        block, saturations = (
            descent.blocks.locked_with[controller],
            descent.network.phase_saturations(controller),
        )
        others = descent.freedoms[controller].other_sequences(present[controller], saturations)
        for timing in [present[controller], *others]:
            rooms = self._bands.rooms_at(block, {controller: timing}, positions)
            if shifts := self._bands.allowed_shifts(block, rooms).tolist():
                shift = min(shifts, key=abs)
                return {
                    name: (timing if name == controller else present[name]).later(shift)
                    for name in sorted(block)
                }
        return {}


def _freedoms(solved: Solved, keeping_sequences: set[str | None]) -> Iterator[tuple[str, Freedom]]:
    for part, solution in solved:
        for name, timing in solution.timings.items():
            choices = part.timing_rules[name].choices_at(solution.cycle)
            assert choices, "a solution's cycle is one that every controller can run"
            sequences = choices.sequences
            if name in keeping_sequences:
                sequences = tuple((sequence,) for sequence in timing.sequences)
            yield name, Freedom(part.controllers[name], sequences)


def _parts_of(solved: Solved) -> list[Part]:
    """Gather the controllers by their master. That is on the system clock, as locks may be."""
    controllers: dict[str | None, list[str]] = {}
    on_system_clock: dict[str | None, set[str]] = {}
    for part, _ in solved:
        controllers.setdefault(part.master, []).extend(part.controllers)
        on_clock = on_system_clock.setdefault(part.master, set())
        if part.master in part.signals:
            on_clock.add(part.master_controller.name)
        on_clock.update(
            name for name, each in part.controllers.items() if each.lock and not each.lock.after
        )
    return [Part(names, on_system_clock[master]) for master, names in controllers.items()]
