"""What reports are made of, in a terminal and on a page, and how they write figures."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import rich.table
from rich import box
from rich.cells import cell_len, set_cell_size
from rich.console import JustifyMethod
from rich.text import Text

from maxband.domain.plan import Plan


@dataclass(frozen=True)
class Table:
    """`figures` marks the columns that hold them. Cells are never read as markup, or cut."""

    headers: Sequence[str]
    figures: Sequence[bool]
    rows: Sequence[Sequence[str]]

    def __rich__(self) -> rich.table.Table:
        result = rich.table.Table(
            box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
        )
        for header, figures in zip(self.headers, self.figures, strict=True):
            justify: JustifyMethod = "right" if figures else "left"
            result.add_column(Text(header), justify=justify, no_wrap=figures, overflow="fold")
        for row in self.rows:
            result.add_row(*map(Text, row))
        return result


@dataclass(frozen=True)
class Heading:
    words: str

    def __rich__(self) -> Text:
        return Text.assemble("\n", (self.words, "bold underline"))


Block = Table | Heading | Text


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """A header that starts with > is over figures."""
    figures = [header.startswith(">") for header in headers]
    return Table([header.removeprefix(">") for header in headers], figures, list(rows))


def shortened(label: str, cells: int) -> str:
    """A long name loses its middle, since names on one street often share a start or an end."""
    if cell_len(label) <= cells:
        return label
    if cells < 3:
        return set_cell_size(label, max(cells, 0))
    tail = label[-((cells - 1) // 2) :]
    while cell_len(tail) > (cells - 1) // 2:
        tail = tail[1:]
    return set_cell_size(label, cells - 1 - cell_len(tail)) + "~" + tail


def guarded(text: str) -> str:
    """So that no spreadsheet runs it as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@", "'")) else text


def seconds(time: float) -> str:
    """As a controller takes it: 27, 4.5 or, if unrounded, 27.31."""
    return f"{round(time, 2) + 0.0:g}"


def clock_time(time: float, cycle: float) -> str:
    return seconds(round(time, 2) % round(cycle, 2))


def tenths(number: float) -> str:
    return f"{number:.1f}"


def percent(share: float) -> str:
    return f"{share:.1%}"


def cycle_lengths(plan: Plan) -> str:
    lengths = sorted(artery.cycle for artery in plan.arteries)
    return " to ".join(dict.fromkeys(map(seconds, (lengths[0], lengths[-1]))))


def warning_lines(warnings: Sequence[str]) -> Iterator[Text]:
    if warnings:
        yield Text()
    for warning in warnings:
        yield Text.assemble(("Warning: ", "bold yellow"), warning)
