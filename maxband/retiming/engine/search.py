"""The order in which the steps of the search are taken, and its restarts from perturbed timings."""

import random
from collections.abc import Callable, Collection, Iterable, Sequence

import numpy as np

from maxband.domain.timing.timing import Timings
from maxband.retiming.engine.descent import FULL_REACH, Descent, Move
from maxband.retiming.engine.greens import (
    cycle_moves,
    improve_splits,
    promising_sequences,
    sequence_moves,
)
from maxband.retiming.engine.offsets import choose_all_offsets, refine_all_offsets, shift_moves

WIDE_SHIFTS = (2, 6, 13, 24, 38, 54)
"""Seconds each way, which reach all round a usual cycle."""

SMALL_SHIFTS = (1, 2, 4, 8)

_LEAST_FAILURES, _FAILURES_FOR_A_CONTROLLER = 10, 3  # restarts in a row that gain nothing
_MOST_ROUNDS_FOR_LIMITS = 3
_NEAR_ENOUGH = 150  # least gains by which a perturbed controller may lag, to be worth more steps
_LONGEST_STRETCH = 3  # controllers that are perturbed together

Perturbation = Callable[[Descent, random.Random], Timings]


def make_moves(descent: Descent, moves: Iterable[Move], reach: int, rounds: int = 3) -> set[str]:
    """Make those of these moves that gain, and return the controllers on the links that changed."""
    changed: set[str] = set()
    for _ in range(rounds):
        made, moves = descent.make_best(descent.try_out(moves, reach))
        for move in made:
            border = descent.neighbourhoods.border_of(move.block)
            changed.update(move.retimed, *(end for link in border for end in link))
        # A move to other greens is counted from an offset that may have changed since.
        moves = [
            move for move in moves if changed.isdisjoint(move.retimed) or _is_fresh(descent, move)
        ]
    return changed


def climb_offsets(
    descent: Descent, controllers: Collection[str], seconds: Sequence[float], rounds: int
) -> None:
    """Shift blocks at these controllers, and then at those beside each gain."""
    for _ in range(rounds):
        controllers = make_moves(descent, shift_moves(descent, controllers, seconds), FULL_REACH)
        if not controllers:
            return


def climb_splits(
    descent: Descent,
    controllers: Collection[str],
    steps: Iterable[float],
    rounds: int,
    reach: int = 0,
    is_thorough: bool = False,
) -> None:
    """Move so many seconds between phases, and again wherever that gained."""
    for seconds in steps:
        waiting = sorted(controllers)
        for _ in range(rounds):
            waiting = waiting and improve_splits(descent, waiting, seconds, reach, is_thorough)


def climb_sequences(descent: Descent, controllers: Collection[str], reach: int = 1) -> set[str]:
    """Try each other sequence, and the half or whole cycle. Return where anything changed."""
    changed = make_moves(descent, cycle_moves(descent, sorted(controllers)), reach)
    return changed | make_moves(descent, sequence_moves(descent, sorted(controllers)), reach)


def try_bolder_sequences(descent: Descent, most_tries: int) -> None:
    """Force the most promising sequences in turn, and keep each if new offsets make it pay."""
    if not most_tries:
        return
    changed: set[str] = set()
    for name, timing in promising_sequences(descent, descent.timings)[:most_tries]:
        if name not in changed and not descent.workers.is_stopped():
            reordered = descent.network.timings[name].with_sequences(timing.sequences)
            if _climb_from(descent, {name: reordered}):
                changed.add(name)


def climb_to_the_top(descent: Descent, most_rounds: int, is_thorough: bool = False) -> None:
    """Take every small step at every controller, until a round gains next to nothing."""
    everywhere = descent.timings.keys()
    step = descent.network.deck.resolution
    for _ in range(most_rounds):
        before = descent.total
        refine_all_offsets(descent)
        climb_sequences(descent, everywhere)
        climb_splits(descent, everywhere, (3 * step, step), 2, 1, is_thorough)
        climb_offsets(descent, everywhere, SMALL_SHIFTS if step else (0.2, 0.5, 1.5, 4), 2)
        if descent.total > before - descent.least_gain * len(everywhere):
            return


def try_fresh_offsets(descent: Descent) -> None:
    """Choose all the offsets again for the present greens, and keep them if they end up better."""
    best, least = descent.timings, descent.total
    choose_all_offsets(descent, rounds=1)
    refine_all_offsets(descent)
    climb_offsets(descent, best.keys(), WIDE_SHIFTS, rounds=3)
    if descent.total > least:
        descent.go_to(best)


def keep_to_limits(descent: Descent) -> None:
    """Work on the controllers with a lane group beyond its limits, while that gains."""
    network, step = descent.network, descent.network.deck.resolution
    for _ in range(_MOST_ROUNDS_FOR_LIMITS):
        before, excesses = network.excess, network.excess_costs
        beyond = {name for name, rows in network.rows_of.items() if excesses[rows].any()}
        climb_splits(descent, beyond, (2 * step, step), rounds=2, is_thorough=True)
        beyond = {name for name in beyond if network.excess_costs[network.rows_of[name]].any()}
        climb_offsets(descent, beyond, (1, 3, 7, 15, 30), rounds=1)
        climb_sequences(descent, beyond)
        if not beyond or network.excess > before - descent.least_gain:
            return


def restart(descent: Descent, most_work: int, perturbations: Sequence[Perturbation]) -> None:
    """Perturb the timings and climb again, and keep what gains. It is seeded."""
    generator, last_work, failures = random.Random(0), descent.work + most_work, 0
    most_failures = _LEAST_FAILURES + _FAILURES_FOR_A_CONTROLLER * len(descent.network.timings)
    while (
        failures < most_failures and descent.work < last_work and not descent.workers.is_stopped()
    ):
        changes = generator.choice(perturbations)(descent, generator)
        failures = 0 if changes and _climb_from(descent, changes) else failures + 1


def perturbed_stretch(descent: Descent, generator: random.Random) -> Timings:
    """Give a few neighbours other sequences, or shift them, as far as the bands allow."""
    network, arteries = descent.network, descent.blocks.arteries
    (artery,) = generator.choices(arteries, [len(each) for each in arteries])
    # Little is to be found at a signal that has only one sequence.
    choices = [sum(map(len, descent.freedoms[name].sequences)) for name in artery]
    (first,) = generator.choices(range(len(artery)), choices)
    stretch = artery[first : first + generator.randint(1, _LONGEST_STRETCH)]
    before, changes = descent.timings, Timings()
    for name in stretch:
        block = descent.blocks.locked_with[name]
        if not block.isdisjoint(changes):
            continue
        freedom, retimed = descent.freedoms[name], {}
        others = freedom.other_sequences(before[name], network.phase_saturations(name))
        if safe := [each for each in others if freedom.is_as_safe(each, before[name])]:
            retimed = {name: generator.choice(safe)}
        step = network.deck.resolution or 1.0
        wanted = step * round(generator.uniform(-0.5, 0.5) * network.common_cycles[name] / step)
        for shift in descent.bands.shifts_near(block, retimed, np.array([wanted])):
            moved = {each: (before | retimed)[each].later(float(shift)) for each in sorted(block)}
            descent.bands.go_to(moved)
            changes |= moved
    descent.bands.go_to({name: before[name] for name in changes})
    return changes


def _climb_from(descent: Descent, changes: Timings) -> bool:
    """Climb round some new timings, and go back unless that gains. Tell whether it does."""
    best, least, perturbed = descent.timings, descent.total, changes.keys()
    on_gain, descent.on_gain = descent.on_gain, lambda: None
    descent.go_to(changes)
    climb_offsets(descent, perturbed, WIDE_SHIFTS, rounds=2)
    if descent.total < least + _NEAR_ENOUGH * descent.least_gain * len(perturbed):
        climb_splits(descent, perturbed, [3 * descent.network.deck.resolution], rounds=2)
        changed = climb_sequences(descent, perturbed)
        climb_offsets(descent, {*perturbed, *changed}, SMALL_SHIFTS, rounds=2)
    descent.on_gain = on_gain
    if descent.total < least - descent.least_gain:
        on_gain()
        return True
    descent.go_to(best)
    return False


def _is_fresh(descent: Descent, move: Move) -> bool:
    present = descent.network.timings
    return all(timing.offset == present[name].offset for name, timing in move.retimed.items())
