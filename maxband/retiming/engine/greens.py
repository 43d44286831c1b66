"""The steps of the search that change one controller's splits, sequences or cycle."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from maxband.domain.timing.ring_diagram import RingDiagram
from maxband.domain.timing.timing import Timing
from maxband.retiming.engine.descent import Descent, Move, Outcome
from maxband.retiming.engine.freedom import SplitChange
from maxband.retiming.engine.offsets import in_steps
from maxband.retiming.engine.trials import Trial

_SHIFTS_FOR_ANOTHER_CYCLE = 10
_SHIFTS_OF_A_LINK = 12
_BEYOND_THE_GREENS = 7.0  # seconds, since a new sequence also moves the platoons that turn in


def improve_splits(
    descent: Descent,
    controllers: Iterable[str],
    seconds: float,
    reach: int,
    is_thorough: bool = False,
) -> list[str]:
    """Move seconds between the phases of these controllers, and return those that changed.

    Each way to move them is tried alone. Those that gain are then tried together, and twice over.
    """
    network = descent.network
    moves, change_of = [], {}
    for name in controllers:
        freedom, timing = descent.freedoms[name], network.timings[name]
        if not freedom.least_splits:
            continue
        saturations = network.phase_saturations(name)
        for change in freedom.split_changes(timing, seconds, saturations, is_thorough):
            if changed := freedom.with_changes(timing, [change]):
                moves.append(move_to(descent, name, changed, is_slight=True))
                change_of[id(changed)] = change
    outcomes = descent.try_out(moves, reach)
    gaining: dict[str, list[SplitChange]] = defaultdict(list)
    for outcome in sorted(_gaining(descent, outcomes), key=lambda outcome: outcome.to_total):
        for name, changed in outcome.move.retimed.items():
            gaining[name].append(change_of[id(changed)])
    joined = (each for name, changes in gaining.items() for each in _joined(descent, name, changes))
    made, _ = descent.make_best([*outcomes, *descent.try_out(joined, reach)])
    return [name for move in made for name in move.retimed]


def sequence_moves(descent: Descent, controllers: Iterable[str]) -> Iterator[Move]:
    """Give the moves to the other sequences of these controllers."""
    for name in controllers:
        timing, saturations = descent.network.timings[name], descent.network.phase_saturations(name)
        for other in descent.freedoms[name].other_sequences(timing, saturations):
            yield move_to(descent, name, other, is_slight=False)


def promising_sequences(descent: Descent, controllers: Iterable[str]) -> list[tuple[str, Timing]]:
    """List the sequences that would gain if each link beside them took its best offset, best first.

    A sequence often pays only with quite other offsets, which no single shift reaches.
    """
    network, neighbourhoods = descent.network, descent.neighbourhoods
    shares = np.arange(_SHIFTS_OF_A_LINK) / _SHIFTS_OF_A_LINK
    changes: list[tuple[str, Timing]] = []
    trials, owners = [], []
    for name in controllers:
        links = neighbourhoods.border_of(descent.blocks.locked_with[name])
        present, freedom = network.timings[name], descent.freedoms[name]
        for other in freedom.other_sequences(present, network.phase_saturations(name)):
            if links and len(network.rows_of[name]) and freedom.is_as_safe(other, present):
                shifts = shares * network.common_cycles[name]
                trials += [
                    Trial(neighbourhoods.of_link(link, 0, name), shifts, (name, other))
                    for link in links
                ]
                owners += [len(changes)] * len(links)
                changes.append((name, other))
    by_itself, by_offsets = np.zeros((2, len(changes)))
    for owner, costs in zip(owners, descent.run(trials), strict=True):
        by_itself[owner] = costs[0]
        by_offsets[owner] += costs.min() - costs[0]
    added = by_itself + by_offsets
    return [changes[place] for place in np.argsort(added, kind="stable") if added[place] < 0]


def cycle_moves(descent: Descent, controllers: Iterable[str]) -> Iterator[Move]:
    """Give the moves of these controllers between the common cycle and half of it."""
    shares = np.arange(_SHIFTS_FOR_ANOTHER_CYCLE) / _SHIFTS_FOR_ANOTHER_CYCLE
    for name in controllers:
        for other in descent.freedoms[name].other_cycles(descent.network.timings[name]):
            shifts = in_steps(descent, shares * other.cycle)
            yield Move(descent.blocks.locked_with[name], shifts, {name: other})


def move_to(descent: Descent, controller: str, timing: Timing, is_slight: bool) -> Move:
    """Make the move to a timing. It tries the shifts that keep the main greens where they are.

    Unless the change `is_slight`, it tries a few more round those.
    """
    hardware = descent.network.deck.controllers[controller]
    old, new = (
        RingDiagram(hardware, each) for each in (descent.network.timings[controller], timing)
    )
    by_barriers = old.start_on_system_clock - new.start_on_system_clock
    shifts = []
    for phase in hardware.coordinated:
        by_start = by_barriers + old.starts[phase] - new.starts[phase]
        shifts += [by_start, by_start + old.timing.splits[phase] - timing.splits[phase]]
    earliest, latest = min(shifts), max(shifts)
    middle = (earliest + latest) / 2
    between = (
        [] if is_slight else [middle, earliest - _BEYOND_THE_GREENS, latest + _BEYOND_THE_GREENS]
    )
    block = descent.blocks.locked_with[controller]
    if len(block) > 1:
        between.append(0.0)
    return Move(
        block, in_steps(descent, [earliest, latest, *between]), {controller: timing}, is_slight
    )


def _gaining(descent: Descent, outcomes: Iterable[Outcome]) -> list[Outcome]:
    least_gain = descent.least_gain
    return [outcome for outcome in outcomes if outcome.to_total < -least_gain]


def _joined(descent: Descent, controller: str, changes: Sequence[SplitChange]) -> Iterator[Move]:
    """Give the moves that make several of these changes, which are listed best first."""
    freedom, timing = descent.freedoms[controller], descent.network.timings[controller]
    together: list[SplitChange] = []
    for change in changes:
        # Only one change is taken for each pair of phases, and only one between barriers.
        is_new = all(
            change.keys() != other.keys() and min(len(change), len(other)) == 2
            for other in together
        )
        if is_new and freedom.with_changes(timing, [*together, change]):
            together.append(change)
    ways = [together[:1] * 2] + ([together, together * 2] if len(together) > 1 else [])
    for way in ways:
        if changed := freedom.with_changes(timing, way):
            yield move_to(descent, controller, changed, is_slight=True)
