"""What a plan shows to each movement, the turns that have no phase included."""

from typing import NamedTuple

from maxband.domain.deck import Deck, Signal
from maxband.domain.movement import approach, carrier, turn_angle
from maxband.domain.plan import Plan, SignalPlan
from maxband.domain.timing import Green
from maxband.domain.traffic import Traffic
from maxband.domain.wording import some_of


class Indications(NamedTuple):
    """In a `permitted` green, the movement gives way to any that crosses it."""

    protected: tuple[Green, ...]
    permitted: tuple[Green, ...]


def indications(signal: Signal, sheet: SignalPlan, movement: str) -> Indications:
    shown = carrier(movement, (*sheet.greens, *signal.permitted_in)) or movement
    protected, permitted = _greens(signal, sheet, shown), _permitted(signal, sheet, shown)
    if turn_angle(movement) < 0 <= turn_angle(shown):  # a left on its through's green
        return Indications((), protected + permitted)
    return Indications(protected, permitted)


def _greens(signal: Signal, sheet: SignalPlan, movement: str) -> tuple[Green, ...]:
    """A plan that was written by hand may have no yellows, which the deck then supplies."""
    phases = signal.phases_of(movement)
    yellow = signal.controller.phases[phases[0]].yellow if phases and not sheet.phases else 0.0
    greens = sheet.greens.get(movement, ())
    return tuple(Green(green.start, green.duration, green.yellow or yellow) for green in greens)


def _permitted(signal: Signal, sheet: SignalPlan, movement: str) -> tuple[Green, ...]:
    names = signal.permitted_in.get(movement, ())
    if phases := [phase for phase in sheet.phases if phase.name in names]:
        return tuple(Green(phase.start, phase.green, phase.yellow) for phase in phases)
    if not names and movement not in signal.permitted:
        return ()
    beside = [other for other, own in signal.served_by.items() if set(own) <= set(names)]
    return _greens(signal, sheet, [*beside, approach(movement) + "T"][0])


def never_green(deck: Deck, traffic: Traffic, plan: Plan) -> str:
    """Names any movements with traffic that the plan does not serve, as one by hand may not."""
    stops = (stop for stop, volume in traffic.volumes.items() if volume)
    dark = [
        stop.label
        for stop in stops
        if (sheet := plan.signals_by_id[stop.signal]).cycle
        and not any(indications(deck.signals[stop.signal], sheet, stop.movement))
    ]
    return some_of(dark, 4)
