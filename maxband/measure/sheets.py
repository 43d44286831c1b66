"""Each signal's timing on the system clock, from the decisions of a solution."""

from maxband.domain.deck import Deck, Signal
from maxband.domain.plan import PhasePlan, SignalPlan
from maxband.domain.timing import Green, Order, Timing


def free_sheet(signal: Signal) -> SignalPlan:
    return SignalPlan(id=signal.name, cycle=None, offset=None, greens={}, coordination="free")


def timing_sheet(
    part: Deck, signal: Signal, timing: Timing, order: Order, offset: float
) -> SignalPlan:
    controller = signal.controller
    origin = offset - timing.reference(order, part.offset_reference)

    def on_the_clock(seconds: float) -> float:
        wrapped = _tidy(seconds % timing.cycle)
        return 0.0 if wrapped > timing.cycle - 1e-5 else wrapped

    starts = timing.starts(order)
    phases = (
        PhasePlan(
            name=phase.name,
            movements=tuple(m for m, names in signal.served_by.items() if phase.name in names),
            barrier=barrier,
            ring=ring,
            start=on_the_clock(origin + starts[phase.name]),
            split=_tidy(timing.splits[phase.name]),
            green=_tidy(timing.green_time(phase.name)),
            yellow=phase.yellow,
            all_red=phase.all_red,
            yellow_given=phase.yellow_given,
            all_red_given=phase.all_red_given,
        )
        for barrier, sequence in enumerate(order, 1)
        for ring, names in enumerate(sequence.rings, 1)
        for phase in map(controller.phases.__getitem__, names)
    )
    return SignalPlan(
        id=signal.name,
        cycle=_tidy(timing.cycle),
        offset=on_the_clock(offset),
        greens={
            movement: tuple(
                Green(on_the_clock(origin + green.start), _tidy(green.duration), green.yellow)
                for green in timing.greens(names, order)
            )
            for movement, names in signal.served_by.items()
        },
        coordination=controller.coordination,
        master=part.master,
        locked=controller.lock is not None,
        coordinated_phases=controller.coordinated,
        sequence={
            barrier.name: sequence.name
            for barrier, sequence in zip(controller.barriers, order, strict=True)
            if set(sequence.name.split("-")) != {"none"}
        },
        permitted=signal.permitted,
        phases=tuple(phases),
    )


def _tidy(seconds: float) -> float:
    return round(seconds, 7) + 0.0
