"""The widest nonstop band through a row of signals."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from maxband.domain.timing import Green

_TOUCHING = 0.01  # seconds


@dataclass(frozen=True)
class Gate:
    """A signal's greens, which repeat every `period`, and how long after leaving one gets there."""

    signal: str
    arrival: float
    period: float
    greens: Sequence[Green]

    @property
    def always_open(self) -> bool:
        return any(green.duration >= self.period - 1e-6 for green in self.greens)

    def departures(self, earliest: float, latest: float) -> Iterator[tuple[float, float]]:
        """The spells of departure time, whole, that meet a green here and touch this interval."""
        for green in self.greens:
            opens = green.start - self.arrival
            first = math.ceil((earliest - opens - green.duration) / self.period)
            for repeat in range(first, math.floor((latest - opens) / self.period) + 1):
                yield opens + repeat * self.period, opens + repeat * self.period + green.duration


@dataclass(frozen=True)
class Passage:
    """A spell of departures that meets only green, and the signals that its edges touch."""

    start: float | None
    width: float
    front: tuple[str, ...] = ()
    back: tuple[str, ...] = ()


def open_spells(gates: Sequence[Gate], cycle: float) -> list[tuple[float, float]]:
    """The spells of departure time that pass every gate. Some repeat, a cycle apart."""
    spells = list(gates[0].departures(0, cycle))
    for gate in gates[1:]:
        spells = [
            (max(start, opens), min(end, closes))
            for start, end in spells
            for opens, closes in gate.departures(start, end)
        ]
    return spells


def widest_passage(gates: Sequence[Gate], cycle: float) -> Passage:
    gates = [gate for gate in gates if not gate.always_open]
    if not gates:
        return Passage(0.0, cycle)
    spells = open_spells(gates, cycle)
    start, end = max(spells, key=lambda spell: round(spell[1] - spell[0], 6), default=(0, 0))
    if end - start < 1e-4:
        return Passage(None, 0.0)
    middle = (start + end) / 2
    around = [(gate.signal, *next(gate.departures(middle, middle))) for gate in gates]
    return Passage(
        start % cycle,
        end - start,
        tuple(signal for signal, opens, _ in around if start - opens < _TOUCHING),
        tuple(signal for signal, _, closes in around if closes - end < _TOUCHING),
    )
