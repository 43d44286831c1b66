"""The shortest split that retiming may give to each phase of a controller, at one cycle."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from maxband.domain.network.controller import Controller, Phase
from maxband.domain.timing.green import SAME_TIME, TOLERANCE
from maxband.domain.timing.rounding import is_multiple, round_up, shared_out
from maxband.domain.timing.rules import TimingRules
from maxband.domain.timing.splits import Splits, shortest_cycle

# Where a cycle cannot hold them all, the earlier ones are met first.
_NEEDS: tuple[Callable[[Phase], float], ...] = (
    lambda phase: phase.min_green + phase.clearance,
    lambda phase: (phase.pedestrian_time or 0.0) + phase.clearance,
    lambda phase: phase.min_split,
)


class LeastSplits(NamedTuple):
    """Each phase's least split, in multiples of `step`. Those of the `fixed` phases never change.

    The `unsafe` phases are left without their minimum green or pedestrian time, and those
    `under_min_split` only without the agency's `min_split`.
    """

    cycle: float
    step: float
    splits: Mapping[str, float]
    fixed: Collection[str]
    unsafe: Collection[str]
    under_min_split: Collection[str]


def least_splits(
    rules: TimingRules,
    cycle: float,
    step: float,
    wanted: Mapping[str, float],
    waived: Collection[str],
) -> LeastSplits | None:
    """Raise the least splits that the field keeps to those that it should, as far as they fit.

    A `waived` phase is raised only to its minimum green. Any room that is left goes to the `wanted`
    splits. Return None if even the field's do not fit.
    """
    controller, split_rule = rules.controller, rules.split_rule
    least = {name: round_up(split, step) for name, split in split_rule.least.items()}
    if not is_multiple(cycle, step) or shortest_cycle(controller, least) > cycle + TOLERANCE:
        return None
    needs = [(name, need(phase)) for need in _NEEDS for name, phase in controller.phases.items()]
    min_greens = needs[: len(least)]
    to_meet = [*min_greens, *(need for need in needs if need[0] not in waived), *wanted.items()]
    for name, seconds in to_meet:
        if seconds > least[name]:
            raised = least | {name: round_up(seconds, step)}
            if shortest_cycle(controller, raised) <= cycle + TOLERANCE:
                least = raised
    short = [name if seconds > least[name] + TOLERANCE else None for name, seconds in needs]
    unsafe = set(filter(None, short[: 2 * len(least)]))
    return LeastSplits(
        cycle, step, least, rules.fixed_phases, unsafe, set(filter(None, short)) - unsafe
    )


def cycle_that_holds_all(rules: TimingRules, step: float) -> float:
    """Return the shortest cycle at which no phase falls short."""
    least = {
        name: round_up(max(rules.split_rule.least[name], phase.safe_split), step)
        for name, phase in rules.controller.phases.items()
    }
    return shortest_cycle(rules.controller, least)


def falls_short(controller: Controller, splits: Mapping[str, float]) -> bool:
    """Tell whether these splits cut a minimum green, a pedestrian time or a `min_split`."""
    phases = controller.phases.items()
    return any(phase.safe_split > splits[name] + SAME_TIME for name, phase in phases)


def fitted(controller: Controller, splits: Mapping[str, float], least: LeastSplits) -> Splits:
    """Return splits in the same proportions that fill the cycle, and keep to the least ones."""
    greens = {
        name: max(splits[name] - phase.clearance, 0.0)
        for name, phase in controller.phases.items()
        if name not in least.fixed
    }
    rounded = shared_out(controller, greens, least.splits, least.cycle, least.step)
    assert rounded, "the least splits fit their cycle, in whole steps"
    return rounded
