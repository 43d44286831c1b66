"""A spreadsheet's rows as a deck of one artery."""

import re
from itertools import pairwise
from pathlib import PurePath
from typing import Any, NamedTuple

from maxband.domain.movement import STREETS, street_of
from maxband.input.document import Document, Key, suggest
from maxband.input.sheet.grid import Grid, Row
from maxband.input.sheet.headers import MEANINGS, SYSTEMS, Header, parse_header

_ARTERY = ("arteries", 0)
_SETTINGS: dict[str, Key] = {
    **{key: (key,) for key in ("units", "cycle", "cycle_step", "resolution", "speed", "master")},
    **{key: (key,) for key in ("design_speed", "speed_change", "queue_clearance", "name")},
    **{key: (key,) for key in ("yellow", "all_red", "min_green", "saturation_flow")},
    **{key: (*_ARTERY, key) for key in ("direction", "one_way", "ratio")},
    **{key: (key,) for key in ("offset_reference", "model")},
    "artery": (*_ARTERY, "name"),
}
_OF_A_SIGNAL: dict[str, Key] = {
    **{key: (key,) for key in ("splits", "volumes", "lanes", "sequence", "permitted")},
    **{key: (key,) for key in ("yellow", "all_red", "min_green", "pedestrian_time")},
    **{key: (key,) for key in ("saturation_flow", "peak_hour_factor", "allow_yellow_trap")},
    **{f"existing_{k}": ("existing", k) for k in ("offset", "cycle", "sequence", "reference")},
    "locked_offset": ("offset", "seconds"),
    "locked_after": ("offset", "after"),
}
_WORDS = ("name", "artery", "master", "locked_after", "note")
_NEEDS_A_SUBJECT = ("", "splits", "volumes", "lanes", "sequence", "existing_sequence")
_NO_SPLIT_IS_LONGER = 200


class _Cell(NamedTuple):
    header: Header
    text: str
    line: int
    place: str


def sheet_document(grid: Grid, source: str) -> Document:
    document = Document(source, {"signals": {}, "arteries": [{}]}, {(): grid.header.line})
    headers = _headers(document, grid)
    document.raise_errors()
    for row in grid.above:
        _read_above(document, grid, row)
    rows = [_cells(document, grid, headers, row) for row in grid.rows]
    bare = _meaning_of_bare_movements(document, [cell for row in rows for cell in row])
    names = [
        _add_signal(document, row, cells, bare) for row, cells in zip(grid.rows, rows, strict=True)
    ]
    document.raise_errors()
    document.put((*_ARTERY, "signals"), names, grid.header.line)
    _add_links(document, grid, rows, names)
    _fill_in(document, headers)
    signals, arteries = document.data.pop("signals"), document.data.pop("arteries")
    document.data |= {"signals": signals, "arteries": arteries}
    return document


def _complain(document: Document, line: int, cause: str, remedy: str) -> None:
    document.lines[(line,)] = line
    document.error((line,), cause, remedy)


def _headers(document: Document, grid: Grid) -> dict[int, Header]:
    headers: dict[int, Header] = {}
    for index, text in enumerate(grid.header.cells):
        header = parse_header(text)
        takes_subject = header and (header.meaning in _OF_A_SIGNAL or not header.meaning)
        if not text:
            continue
        if not header or (header.subject and not takes_subject):
            remedy = f"{suggest(text, MEANINGS)} A column headed Notes is passed over."
            document.error((), f"The column {text!r} is not known.", remedy)
        elif header.meaning in _NEEDS_A_SUBJECT and not header.subject:
            document.error(
                (), f"The column {text!r} names no movement.", "Head it as in EBT split."
            )
        elif header.meaning != "note" and any(
            header[:2] == other[:2] for other in headers.values()
        ):
            document.error((), f"Two columns mean {text!r}.", "Keep one.")
        else:
            headers[index] = header
    return headers


def _read_above(document: Document, grid: Grid, row: Row) -> None:
    """A setting and its value, such as cycle and 90, or else a title."""
    first, *rest = filter(None, row.cells)
    header = parse_header(first)
    if header and header.meaning in _SETTINGS and rest:
        cells = [_cell(document, grid, header, text, row.line, first) for text in rest]
        _set(document, cells[0]._replace(text="-".join(cell.text for cell in cells)))
    elif "name" not in document.data and not first.startswith("#"):
        document.put(("name",), " ".join(" ".join([_unguarded(first), *rest]).split()), row.line)
    elif header or (rest and rest[0][0].isdigit()):
        cause = f"{first!r} is no setting, so this row is taken for a title."
        document.lines[(row.line,)] = row.line
        document.warn((row.line,), cause, suggest(first, _SETTINGS))


def _cells(document: Document, grid: Grid, headers: dict[int, Header], row: Row) -> list[_Cell]:
    if (
        len(row.cells) <= max(headers)
        and row is grid.rows[-1]
        and len(grid.rows[0].cells) > max(headers)
    ):
        cause = f"This last row has {len(row.cells)} of the {max(headers) + 1} columns."
        _complain(document, row.line, cause, "The file may be cut short: save it again.")
    cells = []
    for index, text in enumerate(row.cells):
        if text and index not in headers:
            cause = f"Column {index + 1} holds {text!r} but has no header."
            _complain(document, row.line, cause, "Head it, or quote a value that holds a comma.")
            break
        if text not in ("", "-"):
            cells.append(
                _cell(document, grid, headers[index], text, row.line, grid.header.cells[index])
            )
    return cells


def _cell(
    document: Document, grid: Grid, header: Header, text: str, line: int, title: str
) -> _Cell:
    place = f"Column {title}"
    if header.meaning in _WORDS:
        return _Cell(header, " ".join(_unguarded(text).split()), line, place)
    number = grid.number(text)
    if number is None:
        cause = f"{place}: in {text}, the mark could be for thousands or for decimals."
        _complain(document, line, cause, "Remove the separator, or add a digit after it.")
    return _Cell(header, number or "1", line, place)


def _unguarded(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    return re.sub(r"^'(?=['=+@-])", "", text)


def _meaning_of_bare_movements(document: Document, cells: list[_Cell]) -> str:
    bare = [cell for cell in cells if not cell.header.meaning]
    numbers = [float(cell.text) for cell in bare if re.fullmatch(r"\d+\.?\d*", cell.text)]
    if max(numbers, default=0) > _NO_SPLIT_IS_LONGER:
        return "volumes"
    if max(numbers, default=0) > 1:
        cause = f"{bare[0].place} could hold counts, seconds or percents."
        document.error((), cause, "Head such columns as in EBT count, EBT (s) or EBT (%).")
    return "splits"


def _add_signal(document: Document, row: Row, cells: list[_Cell], bare: str) -> str:
    name = next((cell.text for cell in cells if cell.header.meaning == "name"), "")
    if not name or name in document.data["signals"]:
        cause = f"{name!r} is on an earlier row too." if name else "This row has no signal name."
        _complain(document, row.line, cause, "Give each signal one row and a name of its own.")
        return name
    document.put(("signals", name), {}, row.line)
    for cell in cells:
        (meaning, subject, unit), value = cell.header, cell.text
        meaning = meaning or bare
        if meaning == "cycle" and value.casefold() in ("common", "half", "free"):
            document.put(("signals", name, "cycle"), value, cell.line, cell.place)
        elif meaning == "movements":
            document.put((*_ARTERY, meaning, name), value.split(), cell.line, cell.place)
        elif meaning in _OF_A_SIGNAL:
            if meaning == "splits" and re.fullmatch(r"[0.]+ *[%s]?", value):
                continue
            value += unit if meaning == "splits" and unit and value[-1].isdigit() else ""
            listed = meaning in ("permitted", "sequence")
            by_movement = meaning in ("yellow", "all_red", "min_green", "pedestrian_time")
            by_movement |= meaning in ("saturation_flow", "peak_hour_factor")
            below = (subject or "*",) if subject or by_movement else ()
            key = ("signals", name, *_OF_A_SIGNAL[meaning], *below)
            document.put(
                key, re.split(r"[ ,;]+", value) if listed else value, cell.line, cell.place
            )
        elif meaning in _SETTINGS and meaning not in ("name", "speed"):
            _set(document, cell)
    return name


def _set(document: Document, cell: _Cell) -> None:
    key = _SETTINGS[cell.header.meaning]
    value = _ranged(cell.text) if cell.header.meaning in ("cycle", "speed") else cell.text
    holder = document.data["arteries"][0] if len(key) > 1 else document.data
    if str(holder.get(key[-1], value)).casefold() != str(value).casefold():
        cause = f"{cell.place} is {cell.text} here, but differs on line {document.lines[key]}."
        _complain(document, cell.line, cause, "The whole street has one.")
    elif key[-1] not in holder:
        document.put(key, value, cell.line, cell.place)
    if cell.header.unit in SYSTEMS:
        _set(
            document,
            cell._replace(header=Header("units", None, None), text=SYSTEMS[cell.header.unit]),
        )


def _ranged(text: str) -> list[str]:
    return re.split(r"(?<=\d) *(?:-|to) *", text)


def _add_links(document: Document, grid: Grid, rows: list[list[_Cell]], names: list[str]) -> None:
    placings = ("distance", "from previous", "to next", "position")
    placed = [[cell for cell in row if cell.header.meaning in placings] for row in rows]
    meanings = {cell.header.meaning for row in placed for cell in row}
    if len(meanings) != 1 or len(rows) < 2:
        document.error(
            (),
            "An artery needs two signals or more, and one column that places them.",
            "Give a distance or a position for each.",
        )
        document.raise_errors()
    meaning = meanings.pop()
    cells = [
        own[0] if own else _Cell(Header(meaning, None, None), "", row.line, "Distance")
        for own, row in zip(placed, grid.rows, strict=True)
    ]
    first, last = (not cell.text.strip("0.") for cell in (cells[0], cells[-1]))
    leads_here = meaning in ("position", "from previous") or (meaning == "distance" and first)
    if meaning != "position" and not (first if leads_here else last):
        cause = "Every signal has a distance, so one is left over."
        document.error((), cause, "Leave the first or the last empty, or head the column Position.")
    on_link = slice(1, None) if leads_here else slice(-1)
    lengths = _differences(document, cells) if meaning == "position" else cells[on_link]
    document.raise_errors()
    document.put((*_ARTERY, "distances"), [], grid.header.line)
    for index, cell in enumerate(lengths):
        document.put((*_ARTERY, "distances", index), cell.text, cell.line, cell.place)
    if meaning == "distance" and first and len(cells) > 3 and _rise_steadily(cells[1:]):
        cause = "The distances only grow, as positions do; each is taken from the signal before."
        document.warn((), cause, "If they are from the first signal, head the column Position.")
    _add_speeds(document, rows, on_link, names)


def _differences(document: Document, cells: list[_Cell]) -> list[_Cell]:
    positions = []
    for cell in cells:
        if re.fullmatch(r"-?\d{1,9}\.?\d*", cell.text):
            positions.append(float(cell.text))
        else:
            _complain(document, cell.line, f"{cell.place} is {cell.text!r}.", "Give a number.")
    document.raise_errors()
    sign = 1 if positions[-1] > positions[0] else -1
    steps = zip(cells[1:], pairwise(positions), strict=True)
    return [cell._replace(text=f"{sign * (far - near):.12g}") for cell, (near, far) in steps]


def _rise_steadily(cells: list[_Cell]) -> bool:
    numbers = [float(cell.text) for cell in cells if re.fullmatch(r"\d+\.?\d*", cell.text)]
    return len(numbers) == len(cells) and all(far > near for near, far in pairwise(numbers))


def _add_speeds(
    document: Document, rows: list[list[_Cell]], on_link: slice, names: list[str]
) -> None:
    """A row's speed is that of the same link as its distance."""
    speeds = [next((c for c in row if c.header.meaning == "speed"), None) for row in rows]
    if "speed" not in document.data and (usual := next(filter(None, speeds), None)):
        _set(document, usual)
    links: list[Any] = []
    for pair, cell in zip(pairwise(names), speeds[on_link], strict=True):
        if cell and _ranged(cell.text) != document.data["speed"]:
            document.put((*_ARTERY, "links"), links, cell.line)
            link = {"between": list(pair), "speed": _ranged(cell.text)}
            document.put((*_ARTERY, "links", len(links)), link, cell.line, cell.place)


def _likely_direction(signals: dict[str, Any]) -> str:
    """That of the street whose throughs have the most traffic, or the longest splits."""
    totals = dict.fromkeys(STREETS, 0.0)
    for entry in signals.values():
        for movement, text in (entry.get("volumes") or entry.get("splits", {})).items():
            if movement[2:] == "T" and (number := re.match(r"\d+\.?\d*", text)):
                totals[street_of(movement)] += float(number[0])
    return STREETS[max(totals, key=totals.__getitem__)][0]


def _fill_in(document: Document, headers: dict[int, Header]) -> None:
    """The units from the headers, the street's name from the title, and its direction."""
    line, artery = document.lines[()], document.data["arteries"][0]
    for header in headers.values():
        if header.unit in SYSTEMS:
            _set(
                document, _Cell(Header("units", None, None), SYSTEMS[header.unit], line, "The unit")
            )
    if "direction" not in artery:
        artery["direction"] = _likely_direction(document.data["signals"])
        cause = f"No direction is given, so the rows are taken to run {artery['direction']}."
        document.warn(
            (), cause, "If they do not, add a row such as `direction,SB` above the header."
        )
    name = artery.pop("name", None) or document.data.get("name") or PurePath(document.source).stem
    document.data["arteries"][0] = {"name": name} | artery
