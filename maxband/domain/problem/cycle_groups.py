"""Signals that keep in step with each other on a cycle that is not the deck's."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from maxband.common.disjoint_sets import DisjointSets
from maxband.domain.problem.deck import Deck
from maxband.domain.results.plan import Plan


class CycleGroup(NamedTuple):
    """Neighbouring signals that all run this cycle, or half of it."""

    cycle: float
    signals: tuple[str, ...]


def cycle_groups(deck: Deck) -> list[CycleGroup]:
    """Find the groups among the signals that the deck leaves off its common cycle.

    A signal by itself is a group too, unless it lies in mid-street. There it counts as free, since
    the platoons of the common cycle partly pass through it.
    """
    cycles = {
        name: free.timing.cycle
        for name, free in deck.free_timings.items()
        if free.keeps_its_cycle and free.signal.controller.control
        if name in deck.signals and not deck.signals[name].coordinated
    }
    neighbours = [pair for artery in deck.arteries for pair in pairwise(artery.signals)]
    neighbours += [(name, deck.signals[name].controller.name) for name in cycles]
    in_step = DisjointSets()
    for pair in neighbours:
        if cycles.keys() >= set(pair):
            shorter, longer = sorted(cycles[name] for name in pair)
            if longer in (shorter, 2 * shorter):
                in_step.join(pair)
    in_mid_street = {name for artery in deck.arteries for name in artery.signals[1:-1]}
    groups = []
    for names in in_step.grouped(cycles):
        cycle = max(cycles[name] for name in names)
        names = [name for name in names if 2 * cycles[name] >= cycle]
        if len(names) > 1 or names[0] not in in_mid_street:
            groups.append(CycleGroup(cycle, tuple(names)))
    return groups


def as_timed_by(deck: Deck, plan: Plan) -> Deck:
    """Return the deck with those of its cycle groups coordinated that a plan times."""
    timed = {signal.id for signal in plan.signals if signal.cycle}
    groups = (group for group in cycle_groups(deck) if timed.issuperset(group.signals))
    return with_signals_coordinated(
        deck, {name: each.cycle for each in groups for name in each.signals}
    )


def with_groups_coordinated(deck: Deck) -> Deck:
    """Return the deck in which a plan may also time each cycle group, on that group's cycle."""
    cycles = {name: group.cycle for group in cycle_groups(deck) for name in group.signals}
    return with_signals_coordinated(deck, cycles)


def with_signals_coordinated(deck: Deck, common_cycles: Mapping[str, float]) -> Deck:
    """Return the deck in which these free signals are coordinated, each on the cycle given."""
    if not common_cycles:
        return deck
    signals, rules = dict(deck.signals), dict(deck.timing_rules)
    existing = dict(deck.existing_timings)
    for name, common_cycle in common_cycles.items():
        free = deck.free_timings[name]
        controller = free.signal.controller
        if free.keeps_its_cycle and 2 * free.timing.cycle == common_cycle:
            controller = replace(controller, coordination="half")
        signals[name] = replace(free.signal, controller=controller, node=deck.signals[name].node)
        rules[controller.name] = replace(free.rules, controller=controller)
        existing[controller.name] = free.timing if free.keeps_its_cycle else None
    return replace(deck, signals=signals, timing_rules=rules, existing_timings=existing)
