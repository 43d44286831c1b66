"""Rounds splits to the steps that a controller takes, so that they still fill its cycle."""

import math
from collections.abc import Mapping, Sequence

from maxband.domain.network.controller import Controller
from maxband.domain.timing.green import TOLERANCE
from maxband.domain.timing.splits import ProportionalSplits, Splits


def is_multiple(seconds: float, step: float) -> bool:
    """Tell whether a time is a whole number of steps. A step of 0 allows any time."""
    return not step or abs(math.remainder(seconds, step)) < TOLERANCE


def round_up(seconds: float, step: float) -> float:
    """Return the first whole number of steps that holds a time. A step of 0 leaves it as it is."""
    return round(math.ceil(seconds / step - 1e-6) * step, 9) if step else seconds


def shared_out(
    controller: Controller,
    weights: Mapping[str, float],
    least: Mapping[str, float],
    cycle: float,
    step: float,
) -> Splits | None:
    """Share a cycle's green by weight, in whole steps. Return None if the `least` do not fit."""
    exact = ProportionalSplits(least, weights).at(controller, cycle)
    return exact and round_splits(controller, exact, least, cycle, step)


def round_splits(
    controller: Controller, exact: Splits, least: Mapping[str, float], cycle: float, step: float
) -> Splits | None:
    """Return the splits in whole steps, or None if the `least` ones then do not fit."""
    if not step:
        return exact
    if not is_multiple(cycle, step):
        return None
    # If it can be helped, rounding does not take a green under even a default minimum.
    preferred = dict(least)
    for name, phase in controller.phases.items():
        advised = phase.min_green + phase.clearance
        if least[name] < advised <= exact[name] + TOLERANCE:
            preferred[name] = advised
    rounded = _round(controller, exact, preferred, cycle, step)
    return rounded or _round(controller, exact, least, cycle, step)


def _round(
    controller: Controller, exact: Splits, least: Mapping[str, float], cycle: float, step: float
) -> Splits | None:
    """Round the barriers to fill the cycle, and then each ring to fill its barrier."""
    ideal_steps = {name: split / step for name, split in exact.items()}
    least_steps = {name: math.ceil((split - TOLERANCE) / step) for name, split in least.items()}
    ideal_lengths, least_lengths = [], []
    for barrier in controller.barriers:
        rings = barrier.rings
        ideal_lengths.append(sum(ideal_steps[phase.name] for phase in rings[0]))
        least_lengths.append(max(sum(least_steps[phase.name] for phase in ring) for ring in rings))
    if sum(least_lengths) > round(cycle / step):
        return None
    lengths = _apportion(round(cycle / step), ideal_lengths, least_lengths)
    splits = {}
    for barrier, length in zip(controller.barriers, lengths, strict=True):
        for ring in barrier.rings:
            names = [phase.name for phase in reversed(ring)]  # so that the through wins a tie
            ideal = [ideal_steps[name] for name in names]
            counts = _apportion(length, ideal, [least_steps[name] for name in names])
            for name, count in zip(names, counts, strict=True):
                splits[name] = round(count * step, 9)
    return splits


def _apportion(total: int, ideal: Sequence[float], least: Sequence[int]) -> list[int]:
    """Return whole numbers near `ideal` that sum to `total`, by the largest remainders."""
    counts = [max(fewest, round(amount)) for amount, fewest in zip(ideal, least, strict=True)]
    indices = range(len(counts))

    def shortfall(index: int) -> tuple[float, int]:
        return round(ideal[index] - counts[index], 9), -index

    while sum(counts) < total:
        counts[max(indices, key=shortfall)] += 1
    while sum(counts) > total:
        reducible = (index for index in indices if counts[index] > least[index])
        counts[min(reducible, key=shortfall)] -= 1
    return counts
