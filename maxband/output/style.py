"""What every table shares."""

from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from maxband.domain.plan import Plan


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """A header that starts with > is over figures. Cells are never read as markup, or cut."""
    result = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        figures = header.startswith(">")
        result.add_column(
            Text(header.removeprefix(">")),
            justify="right" if figures else "left",
            no_wrap=figures,
            overflow="fold",
        )
    for row in rows:
        result.add_row(*map(Text, row))
    return result


def heading(words: str) -> Text:
    return Text.assemble("\n", (words, "bold underline"))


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
