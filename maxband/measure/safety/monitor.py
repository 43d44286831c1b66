"""The conflict monitor, which judges every timing that is printed or written, whoever made it.

Like the one in a cabinet, it looks only at what each movement is shown. It never asks how the
timing was made, or whether the deck allows it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from maxband.domain.network.movement import approach
from maxband.domain.problem.deck import Deck
from maxband.domain.results.finding import Finding
from maxband.domain.results.plan import SignalPlan
from maxband.measure.plans.signal_plans import signal_plan_of
from maxband.measure.safety.movements import check_movements
from maxband.measure.safety.pedestrians import check_side_street_crossings
from maxband.measure.safety.phases import (
    ShownPhase,
    check_phase_times,
    shown_phases,
)
from maxband.measure.safety.yellows import check_yellows


def monitor(deck: Deck, signal_plans: Iterable[SignalPlan]) -> Iterator[Finding]:
    """Find what is unsafe or doubtful in the timings of these signals."""
    speeds = _approach_speeds(deck)
    checked_phases: dict[str, set[ShownPhase]] = defaultdict(set)
    for signal_plan in signal_plans:
        name = signal_plan.id
        signal = deck.signals[name]
        if not signal_plan.cycle:
            yield from _check_free_signal(deck, name)
            continue
        yield from check_movements(signal, deck.demand[name], signal_plan)
        phases = shown_phases(signal, signal_plan).values()
        yield from check_yellows(signal, phases, speeds[name])
        yield from check_side_street_crossings(signal, signal_plan, speeds[name].keys())
        # A controller that runs several junctions has each of its faults reported once.
        checked = checked_phases[signal.controller.name]
        yield from check_phase_times(signal, [phase for phase in phases if phase not in checked])
        checked.update(phases)


def _check_free_signal(deck: Deck, name: str) -> Iterator[Finding]:
    """Find what is unsafe when each written phase of a free signal runs to its longest."""
    if name not in deck.free_timings:
        return
    signal, timing, *_ = deck.free_timings[name]
    signal_plan = signal_plan_of(signal, timing, deck.offset_reference, master=None)
    findings = list(check_movements(signal, deck.demand[name], signal_plan))
    if signal.controller.name == name:
        findings += check_phase_times(signal, shown_phases(signal, signal_plan).values())
    for finding in findings:
        if finding.severity == "unsafe" or finding.kind == "allowed-yellow-trap":
            yield finding


def _approach_speeds(deck: Deck) -> dict[str, dict[str, float]]:
    """Return, by signal, the design speed of each direction in which an artery arrives."""
    speeds: dict[str, dict[str, float]] = defaultdict(dict)
    for path in deck.paths.values():
        for movement, link in zip(path.movements, (path.links[0], *path.links), strict=True):
            speeds[movement.signal].setdefault(approach(movement.name), link.design_speed)
    return speeds
