"""Timing that is already settled, measured as it stands."""

from collections.abc import Iterator
from dataclasses import replace

from maxband.domain.cycles import spans_of
from maxband.domain.deck import Deck
from maxband.domain.errors import InputError, Problem, refusal
from maxband.domain.movement import carrier
from maxband.domain.parts import parts_of
from maxband.domain.plan import Plan, SignalPlan
from maxband.domain.sections import with_sections
from maxband.domain.solution import Solution
from maxband.domain.timing import existing_timing
from maxband.measure.bands import measure_bands
from maxband.measure.cautions import cautions
from maxband.measure.plans import measured_plan, plan_of
from maxband.measure.sheets import free_sheet, timing_sheet


def measure_deck(deck: Deck) -> Plan:
    """The deck's existing timing or, failing that, the one that its cycle and locks fix."""
    return measure_existing(deck) or plan_of(
        deck, [(part, _locked_solution(part)) for part in parts_of(deck)]
    )


def measure_existing(deck: Deck) -> Plan | None:
    """None unless every coordinated signal has an existing timing."""
    sheets = []
    warnings: list[str] = []
    for signal in deck.signals.values():
        timing = existing_timing(signal.controller, deck.resolution)
        if not signal.coordinated:
            sheets.append(free_sheet(signal))
            continue
        if not timing:
            return None
        order = timing.default_order
        offset = timing.existing_origin + timing.reference(order, deck.offset_reference)
        sheets.append(timing_sheet(deck, signal, timing, order, offset))
        warnings += cautions(signal, timing, order)
    return measured_plan(deck, tuple(sheets), measure_bands(deck, sheets, {}), warnings)


def timing_before(deck: Deck, plan: Plan) -> Plan | None:
    """The existing timing in the plan's sections, unless the plan is that very timing."""
    before = measure_existing(with_sections(deck, [b.signals for b in plan.bands if b.artery]))
    if before and [s.greens for s in before.signals] == [s.greens for s in plan.signals]:
        return None
    return before


def with_existing(plan: Plan, before: Plan | None) -> Plan:
    """Note beside each band and offset what it is now, if the deck says."""
    if before is None:
        return plan
    signals = zip(plan.signals, before.signals, strict=True)
    bands = zip(plan.bands, before.bands, strict=True)
    return replace(
        plan,
        signals=tuple(replace(new, existing_offset=old.offset) for new, old in signals),
        bands=tuple(replace(new, existing_width=old.width) for new, old in bands),
    )


def measure_saved(deck: Deck, saved: Plan, source: str) -> Plan:
    """Only the greens and the travel times are believed. Every width is measured afresh."""
    remedy = "Give a plan that was made from this deck."
    if problems := [Problem(source, cause, remedy) for cause in _mismatches(deck, saved)]:
        raise InputError(problems)
    deck = with_sections(deck, [band.signals for band in saved.bands if band.artery])
    edited = [signal.id for signal in saved.signals if not _phases_fit_greens(signal)]
    sheets = {s.id: replace(s, phases=()) if s.id in edited else s for s in saved.signals}
    warnings = [f"The phases of {', '.join(edited)} do not match the greens, and are left out."]
    signals = tuple(sheets.get(name) or free_sheet(s) for name, s in deck.signals.items())
    times = {band.signals: band.travel_times for band in saved.bands}
    travel_times = {
        path.name: times.get(tuple(stop.signal for stop in path.stops), ())
        for path in (*deck.paths.values(), *deck.routes)
    }
    bands = measure_bands(deck, signals, travel_times)
    plan = measured_plan(deck, signals, bands, warnings if edited else ())
    return replace(plan, offset_reference=saved.offset_reference)


def _phases_fit_greens(signal: SignalPlan) -> bool:
    cycle = signal.cycle
    return not cycle or all(
        any(
            (phase.start - green.start + 1e-4) % cycle + phase.green < green.duration + 1e-3
            for green in signal.greens.get(movement, ())
        )
        for phase in signal.phases
        for movement in phase.movements
    )


def _locked_solution(part: Deck) -> Solution:
    master = part.master_controller.name
    loose = [name for name, c in part.controllers.items() if not c.lock and name != master]
    if loose and any(controller.existing for controller in part.controllers.values()):
        loose = [name for name, c in part.controllers.items() if not c.existing] or loose
    if loose or part.cycle.shortest != part.cycle.longest:
        lacking = f"no offset for {', '.join(loose)}" if loose else "a range of cycles"
        remedy = "Give a plan with --plan, or `existing: {offset: ...}` for each signal."
        raise refusal(part.source, f"The deck has {lacking}, so no timing to measure.", remedy)

    def offset(name: str | None) -> float:
        seconds = 0.0
        while name and (lock := part.controllers[name].lock):
            seconds, name = seconds + lock.seconds, lock.after
        return seconds

    timings = next(spans_of(part)).timings
    orders = {name: ends[0].default_order for name, ends in timings.items()}
    return Solution(part.cycle.shortest, orders, {name: offset(name) for name in timings})


def _mismatches(deck: Deck, saved: Plan) -> Iterator[str]:
    sheets = {signal.id: signal for signal in saved.signals}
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
