"""The steps of the search that change offsets alone."""

import math
import random
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from maxband.domain.timing.timing import Timings
from maxband.measure.delay.queues import Array
from maxband.retiming.engine.band_goal import BARRED
from maxband.retiming.engine.blocks import Block
from maxband.retiming.engine.descent import FULL_REACH, Descent, Move
from maxband.retiming.engine.neighbourhoods import Link
from maxband.retiming.engine.offset_tree import OffsetTree
from maxband.retiming.engine.trials import Trial

_SAMPLES_IN_A_CYCLE = 12
_BETWEEN_SAMPLES = 20
_WIDEST_BORDER = 4  # links. A tail with more is no cut through the network.
_NEAR_SHIFTS = np.array([-14.0, -7.0, -2.5, 0.0, 2.5, 7.0, 14.0])  # seconds
_CAUTIONS = (0.5, 3.0)  # how much a table is raised at its ends, over its own spread


def choose_all_offsets(descent: Descent, rounds: int, staying: Collection[str] = ()) -> None:
    """Choose every offset afresh, with each departure profile held still, and keep the best round.

    Even that may be worse than before, since the profiles then change. It is a start for a climb.
    """
    generator = random.Random(descent.work)
    best, least = descent.timings, math.inf
    for _ in range(rounds):
        tables = _link_tables(descent, staying)
        if descent.workers.is_stopped():
            break
        descent.go_to(_best_by_tables(descent, tables, staying, generator, 0 if staying else 1))
        if descent.total < least:
            best, least = descent.timings, descent.total
    descent.go_to(best)


def refine_all_offsets(descent: Descent) -> None:
    """Move all the offsets a little, by tables that follow each platoon for some signals more.

    Such tables overlap, so they hold only for small shifts, and large ones are made dearer.
    """
    links = list(descent.neighbourhoods.links)
    trials = [
        Trial(descent.neighbourhoods.of_link(link, FULL_REACH), _NEAR_SHIFTS) for link in links
    ]
    samples = dict(zip(links, descent.run(trials), strict=True))
    for caution in _CAUTIONS:
        if descent.workers.is_stopped():
            return
        tables = {}
        for link, costs in samples.items():
            cycle = _cycle_of(descent, link[0])
            shifts = (_all_shifts(descent, link[0]) + cycle / 2) % cycle - cycle / 2
            doubt = caution * costs.std() * (shifts / _NEAR_SHIFTS[-1]) ** 2
            tables[link] = np.interp(shifts, _NEAR_SHIFTS, costs) + doubt
        changes = _best_by_tables(descent, tables, (), random.Random(descent.work), patches=0)
        if not changes or descent.go_if_better(changes):
            return


def cost_of_losing_step(descent: Descent) -> dict[Link, float]:
    """Return what each link would cost more if its two ends ran different cycles."""
    return {
        link: float(table.mean() - table[0]) for link, table in _link_tables(descent, ()).items()
    }


def shift_moves(
    descent: Descent, controllers: Collection[str], seconds: Iterable[float]
) -> list[Move]:
    """List the moves that shift one of these controllers, or its street from there on."""
    blocks, border_of = descent.blocks, descent.neighbourhoods.border_of
    shifts = in_steps(descent, [sign * each for each in seconds for sign in (-1, 1)])
    tails = (block for block in blocks.artery_tails() if len(border_of(block)) <= _WIDEST_BORDER)
    shifted = [block for block in blocks.smallest() if not block.isdisjoint(controllers)]
    for block in tails:
        if any(name in controllers for link in border_of(block) for end in link for name in end):
            shifted.append(block)
    # To shift one side of a cut is the same as to shift the other.
    by_border = {frozenset(border_of(block)) or block: block for block in reversed(shifted)}
    return [Move(block, shifts, {}) for block in reversed(by_border.values())]


def in_steps(descent: Descent, shifts: Iterable[float]) -> Array:
    """Round shifts to the steps in which the deck's offsets go, and drop repeats."""
    step = descent.network.deck.resolution or 0.1
    return np.array(sorted({round(shift / step) * step for shift in shifts}), dtype=float)


def _link_tables(descent: Descent, staying: Collection[str]) -> dict[Link, Array]:
    """Tabulate each link's cost for every shift round the cycle, from a few samples."""
    links = [
        link
        for link in descent.neighbourhoods.links
        if any(end.isdisjoint(staying) for end in link)
    ]
    shares = np.arange(_SAMPLES_IN_A_CYCLE) / _SAMPLES_IN_A_CYCLE
    trials = [
        Trial(descent.neighbourhoods.of_link(link, 0), shares * _cycle_of(descent, link[0]))
        for link in links
    ]
    tables = {}
    fine_shares = np.linspace(0, 1, _SAMPLES_IN_A_CYCLE * _BETWEEN_SAMPLES, endpoint=False)
    for link, samples in zip(links, descent.run(trials), strict=True):
        smooth = np.fft.irfft(np.fft.rfft(samples), len(fine_shares)) * _BETWEEN_SAMPLES
        wanted = _all_shifts(descent, link[0]) / _cycle_of(descent, link[0])
        tables[link] = np.interp(wanted, fine_shares, smooth, period=1)
    return tables


def _best_by_tables(
    descent: Descent,
    tables: Mapping[Link, Array],
    staying: Collection[str],
    generator: random.Random,
    patches: float,
) -> Timings:
    numbers = {block: number for number, block in enumerate(descent.blocks.smallest())}
    own_costs = []
    for block in numbers:
        shifts = _all_shifts(descent, block)
        is_barred = (shifts != 0) & (not block.isdisjoint(staying))
        own_costs.append(descent.bands.independent_costs(block, shifts) + BARRED * is_barred)
    tree = OffsetTree(
        own_costs, {(numbers[a], numbers[b]): each for (a, b), each in tables.items()}
    )
    tree.solve(generator, patches_for_a_block=patches)
    changes: Timings = {}
    for block, steps in zip(numbers, tree.shifts, strict=True):
        if steps:
            shift = float(_all_shifts(descent, block)[steps])
            changes |= {name: descent.network.timings[name].later(shift) for name in sorted(block)}
    return changes


def _cycle_of(descent: Descent, block: Block) -> float:
    return descent.network.common_cycles[min(block)]


def _all_shifts(descent: Descent, block: Block) -> Array:
    """List the shifts round a block's cycle, about a second apart."""
    resolution = descent.network.deck.resolution or 1.0
    step = resolution * math.ceil(1 / resolution - 1e-9)
    return np.arange(round(_cycle_of(descent, block) / step), dtype=float) * step
