"""The timings that a new plan may give to one controller, at each cycle."""

from dataclasses import dataclass, field

from maxband.domain.network.controller import Controller, ControllerReference
from maxband.domain.network.sequence import PhaseSequence
from maxband.domain.timing.green import TOLERANCE
from maxband.domain.timing.ring_diagram import RingDiagram
from maxband.domain.timing.rounding import round_splits
from maxband.domain.timing.safe_sequences import PermissiveTurn, safe_sequences
from maxband.domain.timing.splits import SplitRule, Splits, WebsterSplits
from maxband.domain.timing.timing import Timing


@dataclass(frozen=True)
class TimingChoices:
    """What one controller may run at one cycle.

    `sequences` lists the choices of each barrier. `default` has the first of each, and offset 0.
    `overloaded` means that its splits come from counts, and cannot carry them.
    """

    default: RingDiagram
    sequences: tuple[tuple[PhaseSequence, ...], ...]
    overloaded: bool


@dataclass(frozen=True)
class TimingRules:
    """How a controller's splits follow from the cycle, and which of its sequences are safe.

    Its splits and its offset are multiples of `resolution`, and the offset refers to `reference`.
    """

    controller: Controller
    split_rule: SplitRule
    permissive_turns: tuple[PermissiveTurn, ...] = ()
    resolution: float = 0.0
    reference: ControllerReference = "first-green"
    # Sections and sweeps ask for the same cycles many times.
    _by_cycle: dict[float, TimingChoices | None] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    @property
    def turns_to_keep_safe(self) -> tuple[PermissiveTurn, ...]:
        """The turns that no sequence may trap. There are none if the deck allows yellow traps."""
        return () if self.controller.allow_yellow_trap else self.permissive_turns

    @property
    def follows_counts(self) -> bool:
        """Whether its splits come from counts, so that a cycle can be too short for them."""
        return isinstance(self.split_rule, WebsterSplits)

    def choices_at(self, common_cycle: float) -> TimingChoices | None:
        """Return what the controller may run, or None if it cannot run this cycle safely."""
        if common_cycle not in self._by_cycle:
            self._by_cycle[common_cycle] = self._choices(common_cycle / self.controller.repeats)
        return self._by_cycle[common_cycle]

    def splits_at(self, cycle: float) -> Splits | None:
        """Return the rounded splits at the cycle that it runs, or None if they do not fit."""
        exact = self.split_rule.at(self.controller, cycle)
        if exact is None:
            return None
        return round_splits(self.controller, exact, self.split_rule.least, cycle, self.resolution)

    def diagram_of(self, cycle: float, splits: Splits) -> RingDiagram:
        """Return the diagram of these splits in the first listed sequences, safe or not."""
        sequences = tuple(barrier.sequences[0] for barrier in self.controller.barriers)
        return RingDiagram(self.controller, Timing(cycle, splits, sequences, 0.0, self.reference))

    def _choices(self, cycle: float) -> TimingChoices | None:
        splits = self.splits_at(cycle)
        if splits is None:
            return None
        diagram = self.diagram_of(cycle, splits)
        turns = self.turns_to_keep_safe
        barriers = range(len(self.controller.barriers))
        sequences = tuple(safe_sequences(diagram, index, turns) for index in barriers)
        if not all(sequences):
            return None
        first_safe = tuple(choices[0] for choices in sequences)
        if first_safe != diagram.timing.sequences:
            diagram = diagram.with_sequences(first_safe)
        return TimingChoices(diagram, sequences, self._is_overloaded(diagram))

    def _is_overloaded(self, diagram: RingDiagram) -> bool:
        return isinstance(self.split_rule, WebsterSplits) and any(
            flow_ratio * diagram.timing.cycle > diagram.green_time(phase) + TOLERANCE
            for phase, flow_ratio in self.split_rule.weights.items()
        )
