"""A plan from a file, which anyone may have edited, measured on a deck's streets."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product

from maxband.domain.deck import Deck, Signal
from maxband.domain.errors import InputError, Problem
from maxband.domain.movement import MOVEMENTS, carrier, conflicts
from maxband.domain.plan import Plan, SignalPlan
from maxband.domain.sections import with_sections
from maxband.measure.bands import measure_bands
from maxband.measure.plans import measured_plan
from maxband.measure.sheets import free_sheet

_CLOSE = 1e-3  # seconds


def measure_saved(deck: Deck, saved: Plan, source: str) -> Plan:
    """Only the greens and the travel times are believed. Every width is measured afresh."""
    remedy = "Give a plan that was made from this deck."
    if problems := [Problem(source, cause, remedy) for cause in _mismatches(deck, saved)]:
        raise InputError(problems)
    deck = with_sections(deck, [band.signals for band in saved.bands if band.artery])
    signals, warnings = [], []
    for name, signal in deck.signals.items():
        sheet = saved.signals_by_id.get(name) or free_sheet(signal)
        if not _phases_fit_greens(sheet):
            warnings.append(f"{name}: its phases do not match the greens, and are left out.")
            sheet = replace(sheet, phases=())
        if not _offset_is_an_event(sheet):
            warnings.append(f"{name}: its offset does not match the greens, which are believed.")
        if crossing := ", ".join(_crossing_greens(signal, sheet)):
            warnings.append(f"{name}: this plan is unsafe. It gives green at once to {crossing}.")
        signals.append(sheet)
    times = {band.signals: band.travel_times for band in saved.bands}
    travel_times = {
        path.name: times.get(tuple(stop.signal for stop in path.stops), ())
        for path in (*deck.paths.values(), *deck.routes)
    }
    bands = measure_bands(deck, signals, travel_times)
    plan = measured_plan(deck, tuple(signals), bands, warnings)
    return replace(plan, offset_reference=saved.offset_reference)


def _phases_fit_greens(sheet: SignalPlan) -> bool:
    cycle = sheet.cycle
    return not cycle or all(
        any(
            (phase.start - green.start + _CLOSE) % cycle + phase.green < green.duration + 2 * _CLOSE
            for green in sheet.greens.get(movement, ())
        )
        for phase in sheet.phases
        for movement in phase.movements
    )


def _offset_is_an_event(sheet: SignalPlan) -> bool:
    """It is the start or the end of a coordinated green, by any reference."""
    cycle, offset = sheet.cycle, sheet.offset
    own = [phase for phase in sheet.phases if phase.name in sheet.coordinated_phases]
    if not cycle or offset is None or not own:
        return True
    events = (time for phase in own for time in (phase.start, phase.start + phase.green))
    return any((time - offset + _CLOSE) % cycle < 2 * _CLOSE for time in events)


def _crossing_greens(signal: Signal, sheet: SignalPlan) -> Iterator[str]:
    """Unless the deck's own phases run them together, as at a ramp with a lane that never stops."""
    cycle, served = sheet.cycle or 0.0, signal.served_by
    for first, second in combinations((m for m in sheet.greens if m in MOVEMENTS and cycle), 2):
        if (
            conflicts(first, second)
            and not signal.controller.may_overlap(served.get(first, ()), served.get(second, ()))
            and any(
                not a.duration - _CLOSE < (b.start - a.start) % cycle < cycle - b.duration + _CLOSE
                for a, b in product(sheet.greens[first], sheet.greens[second])
            )
        ):
            yield f"{first} and {second}"


def _mismatches(deck: Deck, saved: Plan) -> Iterator[str]:
    sheets = saved.signals_by_id
    if len(sheets) < len(saved.signals):
        yield "The plan times a signal twice."
    for name, signal in deck.signals.items():
        sheet = sheets.get(name)
        if signal.coordinated and not (sheet and sheet.cycle and sheet.offset is not None):
            yield f"The plan does not time the signal {name!r}."
        elif sheet and sheet.cycle is not None:
            greens = [green for windows in sheet.greens.values() for green in windows]
            if sheet.cycle < 1 or not all(0 < g.duration <= sheet.cycle for g in greens):
                yield f"The greens of {name!r} do not fit its cycle."
    for path in deck.paths.values():
        for stop in path.stops:
            sheet = sheets.get(stop.signal)
            if sheet and sheet.cycle and not carrier(stop.movement, sheet.greens):
                yield f"The plan has no green for {stop.movement} at {stop.signal!r}."
    for band in saved.bands:
        if (
            len(band.travel_times) != len(band.signals) - 1
            or min(band.travel_times, default=0) <= 0
        ):
            yield f"The band {band.name!r} needs a positive travel time for each link."
