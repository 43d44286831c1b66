"""Sums up a controller's sampled cycles as a few kinds of cycle, each with its share of time."""

from typing import NamedTuple

import numpy as np

from maxband.measure.delay.actuation.cycles import Cycles
from maxband.measure.delay.actuation.phases import Flags, PhaseTable
from maxband.measure.delay.queues import Array

CYCLE_KINDS = 3
"""Cycles are told apart by how early they return to the recalled phases: not, somewhat or very."""

_RARE = 1e-6  # the weight of a cycle that counts only where there is no other


class PhaseTimes(NamedTuple):
    """When phases are green in each kind of cycle. `starts` and `greens` are (kinds, phases).

    `shares` is (kinds, controllers), and `cycles` is (controllers,).
    """

    starts: Array
    greens: Array
    shares: Array
    cycles: Array


class LikelyGreens(NamedTuple):
    """The `times` that traffic meets, and two figures for each phase.

    A phase that runs on demand has the same times in every kind: its mean when it does run, since
    a vehicle that waits for it always gets it. `mean_greens` count a skipped phase as 0.
    `spare_greens` are the seconds more that it would get if its traffic asked for them.
    """

    times: PhaseTimes
    mean_greens: Array
    spare_greens: Array


def programmed_times(table: PhaseTable) -> PhaseTimes:
    """Return the one kind of cycle in which every phase runs as programmed."""
    shares = np.ones((1, len(table.cycles)))
    return PhaseTimes(table.starts[None], table.greens[None], shares, table.cycles)


def likely_greens(table: PhaseTable, cycles: Cycles) -> LikelyGreens:
    """Sum up the sampled cycles. Those of a free controller are scaled to their mean length."""
    controllers, lengths = table.controllers, cycles.lengths
    first_rows = np.flatnonzero(np.diff(controllers, prepend=-1))
    rests = _rests(table, cycles)
    time_shares = lengths / lengths.sum(axis=1, keepdims=True)
    mean_cycles = _mean(lengths, time_shares * np.where(rests, _RARE, 1))
    scale = (mean_cycles[:, None] / lengths)[controllers]

    # While a controller rests, its green runs on through what would be the clearance.
    ends = cycles.ends + table.settings.clearances[:, None] * rests[controllers]
    starts, greens = cycles.starts * scale, (ends - cycles.starts) * scale
    shown = greens * cycles.is_served
    in_kind = _kinds(np.add.reduceat(shown * table.settings.is_recalled[:, None], first_rows))
    by_kind = (time_shares * np.where(in_kind, 1, _RARE))[:, controllers]
    when_served = time_shares[controllers] * np.where(cycles.is_served, 1, _RARE)
    weights = np.where(table.settings.is_recalled[:, None], by_kind, when_served)
    shares = (time_shares * in_kind).sum(axis=-1)
    times = PhaseTimes(_mean(starts, weights), _mean(greens, weights), shares, mean_cycles)

    spare = _mean(np.maximum(cycles.latest_ends - ends, 0), when_served)
    # A longer green makes a free controller's cycle longer too.
    cycle, green = mean_cycles[controllers], _mean(greens, when_served)
    spare_if_free = (green + spare) * cycle / (cycle + spare) - green
    spare = np.where(table.runs_free[controllers], spare_if_free, spare)
    return LikelyGreens(times, _mean(shown, time_shares[controllers]), spare)


def _rests(table: PhaseTable, cycles: Cycles) -> Flags:
    """Tell in which cycles a controller stays in the same phases: (controllers, samples)."""
    no_phase = np.zeros_like(cycles.is_served[:1])
    served = np.concatenate([cycles.is_served, no_phase])[table.slots]
    has_one_phase_in_a_ring = (served.sum(axis=(0, 1)) <= 1).all(axis=1)
    has_one_barrier = served.any(axis=(1, 3)).sum(axis=0) <= 1
    rests: Flags = has_one_phase_in_a_ring & has_one_barrier
    return rests


def _kinds(recalled_green: Array) -> Array:
    """Cut the range of each controller's green into equal parts: (kinds, controllers, samples)."""
    least = recalled_green.min(axis=1, keepdims=True)
    spread = recalled_green.max(axis=1, keepdims=True) - least
    kinds = ((recalled_green - least) / (spread + 0.001) * CYCLE_KINDS).astype(int)
    in_kind: Array = kinds == np.arange(CYCLE_KINDS)[:, None, None]
    return in_kind


def _mean(values: Array, weights: Array) -> Array:
    mean: Array = (values * weights).sum(axis=-1) / weights.sum(axis=-1)
    return mean
