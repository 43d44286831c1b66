"""The time-space plot in plain ASCII: time runs right and the outbound direction runs down.

A signal takes two rows, one for the greens and reds of each direction.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby

from rich.cells import cell_len, set_cell_size
from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from maxband.domain.movement import approach, carrier
from maxband.domain.plan import Band, Plan, SignalPlan
from maxband.domain.units import UNITS
from maxband.output.style import heading, seconds, tenths

_OUTBOUND, _INBOUND, _BOTH, _RED, _YELLOW, _GREEN, _FREE = "\\", "/", "X", "#", "=", ".", "?"
_COLOURS = {
    _OUTBOUND: "bright_cyan",
    _INBOUND: "bright_magenta",
    _BOTH: "bright_blue",
    _RED: "red",
    _YELLOW: "yellow",
    _GREEN: "green",
    _FREE: "dim",
}
_ROWS_PER_LINK = 5  # on average
_LEAST_ROWS = 28
_NARROWEST = 40


@dataclass(frozen=True)
class _Stripe:
    """A band as drawn. `leaves` and `arrives` are its front's times at each signal, top down."""

    mark: str
    width: float
    leaves: Sequence[float]
    arrives: Sequence[float]

    def between(self, upper: int, share: float) -> float:
        if self.mark == _OUTBOUND:
            return self.leaves[upper] * (1 - share) + self.arrives[upper + 1] * share
        return self.arrives[upper] * (1 - share) + self.leaves[upper + 1] * share


@dataclass(frozen=True)
class _Axis:
    cycle: float
    columns: int
    cycles: int

    @property
    def step(self) -> float:
        return self.cycle * self.cycles / self.columns

    def times(self) -> Iterator[float]:
        return ((column + 0.5) * self.step for column in range(self.columns))

    def stripe(self, front: float, width: float) -> list[bool]:
        """A band narrower than a column still gets one."""
        spare = max(0.0, self.step - width) / 2
        return [(t - front + spare) % self.cycle < width + 2 * spare for t in self.times()]

    def ruler(self) -> tuple[str, str]:
        """Ticks at round times, far enough apart for their numbers."""
        gap = next((g for g in (5, 10, 20, 30, 60, 120) if g / self.step >= 6), 300)
        numbers, ticks = "", ["-"] * self.columns
        for time in range(0, math.ceil(self.cycle * self.cycles), gap):
            column = int(time / self.step + 1e-9)
            if column + len(str(time)) <= self.columns:
                numbers, ticks[column] = numbers.ljust(column) + str(time), "+"
        return numbers, "".join(ticks)


class TimeSpacePlot:
    def __init__(self, plan: Plan, artery: str) -> None:
        self._artery, self._units = artery, UNITS[plan.units]
        self._bands = plan.bands_of(artery)
        signals = {signal.id: signal for signal in plan.signals}
        self._signals = [signals[name] for name in self._bands[0].signals]
        self._positions = list(accumulate(self._bands[0].distances, initial=0.0))
        self._stripes = [_stripe(band, side) for side, band in enumerate(self._bands)]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        width = max(options.max_width, _NARROWEST)
        places = [
            f"{p / self._units.metres:.0f} {self._units.length_name}" for p in self._positions
        ]
        longest = max(map(cell_len, (*places, *(signal.id for signal in self._signals))))
        margin = min(longest, max(width // 5, len(places[-1])))
        columns = width - margin - len(" EB|") - len("|")
        axis = _Axis(self._bands[0].cycle, columns, cycles=2 if columns < 150 else 3)

        def line(label: str, way: str, marks: str, style: str = "") -> Text:
            row = Text.assemble((_fit(label, margin), style), f" {way:2}|", no_wrap=True)
            for mark, run in groupby(marks):
                row.append("".join(run), _COLOURS.get(mark))
            return row.append("|")

        yield heading(f"Time-space plot: {self._artery}")
        yield from self._legend()
        numbers, ticks = axis.ruler()
        yield Text("seconds".rjust(margin + 3) + " " + numbers, no_wrap=True)
        yield Text(" " * (margin + 4) + ticks, no_wrap=True)
        rows = self._signal_rows()
        for index, signal in enumerate(self._signals):
            yield line(signal.id, *self._signal_marks(axis, index, 0), "bold")
            label = places[index].rjust(margin)
            below = range(rows[index] + 1, rows[index + 1] if index + 1 < len(rows) else 0)
            if len(self._bands) == 2:
                yield line(label, *self._signal_marks(axis, index, 1), "dim")
                label, below = "", below[1:]
            for step, _ in enumerate(below, 1):
                yield line(label, "", self._road_marks(axis, index, step / (len(below) + 1)), "dim")
                label = ""
        yield Text(_fit(label, margin) + " " * 4 + ticks, no_wrap=True)

    def _signal_rows(self) -> list[int]:
        """The first row of each signal: to scale, unless two would overlap."""
        height = max(_LEAST_ROWS, _ROWS_PER_LINK * (len(self._signals) - 1))
        height = min(height, 10 * (len(self._signals) - 1))
        rows = [0]
        for position in self._positions[1:]:
            rows.append(max(rows[-1] + 2, round(position / self._positions[-1] * height)))
        return rows

    def _signal_marks(self, axis: _Axis, index: int, side: int) -> tuple[str, str]:
        signal, stripe = self._signals[index], self._stripes[side]
        movement = self._bands[side].movements[-1 - index if side else index]
        marks = [_aspect(signal, movement, time) for time in axis.times()]
        if stripe:
            covered = axis.stripe(stripe.leaves[index], stripe.width)
            marks = [stripe.mark if on else mark for on, mark in zip(covered, marks, strict=True)]
        return approach(movement), "".join(marks)

    def _road_marks(self, axis: _Axis, upper: int, share: float) -> str:
        marks = [" "] * axis.columns
        for stripe in filter(None, self._stripes):
            for column, on in enumerate(axis.stripe(stripe.between(upper, share), stripe.width)):
                if on:
                    marks[column] = stripe.mark if marks[column] == " " else _BOTH
        return "".join(marks)

    def _legend(self) -> Iterator[Text]:
        keys = []
        for band, stripe, mark in zip(self._bands, self._stripes, "\\/", strict=False):
            way = band.name.removeprefix(f"{self._artery} ")
            way += " (down)" if mark == _OUTBOUND else " (up)"
            kind = "design band" if _jogs(band) else "band"
            keys.append(
                (mark, f"{way} {kind} {tenths(stripe.width)} s" if stripe else f"{way} no band")
            )
        if all(self._stripes) and len(self._stripes) == 2:
            keys.append((_BOTH, "both"))
        yield _keys(keys)
        aspects = [(_RED, "red"), (_YELLOW, "yellow"), (_GREEN, "green")]
        aspects += [(_FREE, "runs free")] * any(signal.cycle is None for signal in self._signals)
        yield _keys(aspects).append(f"   cycle {seconds(self._bands[0].cycle)} s")


def _jogs(band: Band) -> bool:
    return any(band.queue_clearances) and band.design_start is not None


def _stripe(band: Band, side: int) -> _Stripe | None:
    """The measured band or, where queues are cleared, the design band with its jogs."""
    start, width = band.start, band.width
    queues: Sequence[float] = [0.0] * len(band.travel_times)
    if _jogs(band):
        start, width, queues = band.design_start, band.design_width or 0, band.queue_clearances
    if start is None or not width:
        return None
    leaves, arrives = [start], [start]
    for travel, queue in zip(band.travel_times, queues, strict=True):
        arrives.append(leaves[-1] + travel)
        leaves.append(arrives[-1] - queue)
    if side:
        return _Stripe(_INBOUND, width, leaves[::-1], arrives[::-1])
    return _Stripe(_OUTBOUND, width, leaves, arrives)


def _aspect(signal: SignalPlan, movement: str, time: float) -> str:
    if not signal.cycle:
        return _FREE
    for green in signal.greens.get(carrier(movement, signal.greens) or movement, ()):
        elapsed = (time - green.start) % signal.cycle
        if elapsed < green.duration + green.yellow:
            return _GREEN if elapsed < green.duration else _YELLOW
    return _RED


def _keys(keys: Sequence[tuple[str, str]]) -> Text:
    entries = (Text.assemble((mark * 3, _COLOURS[mark]), f" {meaning}") for mark, meaning in keys)
    return Text("   ").join(entries)


def _fit(label: str, cells: int) -> str:
    """A long name loses its middle, since names on one street often share a start or an end."""
    if cell_len(label) > cells:
        tail = label[-((cells - 1) // 2) :]
        while cell_len(tail) > (cells - 1) // 2:
            tail = tail[1:]
        return set_cell_size(label, cells - 1 - cell_len(tail)) + "~" + tail
    return set_cell_size(label, cells)
