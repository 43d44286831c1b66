"""Checks on a plan that read only its printed times."""

from itertools import accumulate, combinations, product

import pytest

from .random_decks import TURNED


def is_green(signal, movement, time):
    greens = signal.greens.get(movement) or signal.greens.get(movement[:2] + "T", ())
    if signal.cycle is None:
        return True
    return any((time - green.start) % signal.cycle <= green.duration for green in greens)


def driven_width(plan, band, step=0.02):
    """Send a car down the band every `step` seconds, and time the longest spell with no stop."""
    signals = {signal.id: signal for signal in plan.signals}
    arrivals = accumulate(band.travel_times, initial=0)
    stops = list(zip(band.signals, band.movements, arrivals, strict=True))
    clear = "".join(
        "1" if all(is_green(signals[s], m, (i + 0.5) * step + t) for s, m, t in stops) else "0"
        for i in range(round(band.cycle / step))
    )
    return min(band.cycle, step * max(map(len, (clear * 2).split("0"))))


def conflict(first, second):
    if first[:2] == second[:2]:
        return False
    return TURNED[first[:2]] != second[:2] or (first[2] == "L") != (second[2] == "L")


def audit(plan, min_green=0.0, whole_seconds=True):
    for band in plan.bands:
        assert band.width == pytest.approx(driven_width(plan, band), abs=0.05)
        assert band.width <= min(band.link_widths) + 1e-3
    for signal in (signal for signal in plan.signals if signal.cycle):
        _audit_clearances(signal, min_green)
        for left in signal.permitted:
            _audit_yellow_trap(signal, left)
        lengths = {}
        for phase in signal.phases:
            rings = lengths.setdefault(phase.barrier, {})
            rings[phase.ring] = rings.get(phase.ring, 0) + phase.split
        for pick in (min, max):
            assert sum(pick(r.values()) for r in lengths.values()) == pytest.approx(signal.cycle)
        if whole_seconds:
            times = (signal.cycle, signal.offset, *(phase.split for phase in signal.phases))
            assert all(time == round(time) for time in times)


def _audit_clearances(signal, min_green):
    shown = [(movement, phase) for phase in signal.phases for movement in phase.movements]
    for movement, phase in shown:
        assert phase.green >= min_green - 1e-6
        assert phase.green + phase.yellow + phase.all_red == pytest.approx(phase.split)
        assert is_green(signal, movement, phase.start + phase.green / 2)
    for (first, one), (second, other) in combinations(shown, 2):
        if conflict(first, second):
            for a, b in product(signal.greens[first], signal.greens[second]):
                gap = (b.start - a.start) % signal.cycle
                assert gap >= a.duration + one.yellow + one.all_red - 1e-5
                assert signal.cycle - gap >= b.duration + other.yellow + other.all_red - 1e-5


def _audit_yellow_trap(signal, left):
    for green in signal.greens[left[:2] + "T"]:
        assert not is_green(signal, TURNED[left[:2]] + "T", green.start + green.duration + 0.01)
