"""A deck from a file in any format, which is told by its content."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from maxband.domain.errors import Problem, refusal
from maxband.formats.cards import STANDARD_LAYOUT
from maxband.input.cards.deck import cards_document, pick_problem
from maxband.input.cards.layout import read_layout
from maxband.input.cards.records import card_images, read_problems
from maxband.input.document import Document
from maxband.input.sheet.deck import sheet_document
from maxband.input.sheet.grid import find_grid
from maxband.input.text import read_text
from maxband.input.utdf.deck import utdf_document
from maxband.input.utdf.selection import select
from maxband.input.utdf.streets import Streets
from maxband.input.utdf.tables import is_utdf, read_utdf
from maxband.input.yaml_reader import read_yaml

_STANDARD_CARD = re.compile(
    r"(?:^|\A(?:.{80})*?)(TITLE|CYCLE|ARTRY|SIGNL)(?![:,;\w] )", re.MULTILINE
)
_YAML_KEY = re.compile(r"^\W*(units|signals|arteries)\W?:", re.MULTILINE)


@dataclass(frozen=True)
class Choice:
    """Which part of a file to read, for the formats that can hold more than one deck."""

    nodes: Sequence[str] = ()
    streets: Sequence[str] = ()
    problem: int | None = None
    layout: Path | None = None


def read_document(path: Path, choice: Choice, layout_is_needed: bool = True) -> Document:
    """Unless `layout_is_needed`, a layout may be given for a file that is not cards."""
    warnings: list[Problem] = []
    document = parse_document(read_text(path, warnings), str(path), choice, layout_is_needed)
    document.warnings += warnings
    return document


def parse_document(
    text: str, source: str, choice: Choice, layout_is_needed: bool = True
) -> Document:
    picks = {"--nodes": choice.nodes, "--street": choice.streets}
    card_options = {
        "--problem": choice.problem is not None,
        "--layout": layout_is_needed and choice.layout,
    }
    if is_utdf(text):
        _refuse_unused(card_options, "card decks")
        streets = Streets(read_utdf(text, source))
        return utdf_document(streets, select(streets, choice.nodes, choice.streets))
    _refuse_unused(picks, "Synchro files")
    is_yaml = bool(_YAML_KEY.search(text))
    if not is_yaml and (grid := find_grid(text)):
        _refuse_unused(card_options, "card decks")
        return sheet_document(grid, source)
    if not is_yaml and (choice.layout or _STANDARD_CARD.search(text[:8000])):
        layout = read_layout(choice.layout or STANDARD_LAYOUT)
        problems = read_problems(card_images(text, source), layout, source)
        return cards_document(pick_problem(problems, choice.problem, source), source)
    _refuse_unused(card_options, "card decks")
    return _yaml_document(text, source, is_yaml)


def _yaml_document(text: str, source: str, is_yaml: bool) -> Document:
    hints = {
        ".csv": "A spreadsheet needs a header row with Name, and Distance or Position.",
        ".crd": "If its cards are another site's, describe them with --layout.",
    }
    hint = hints.get(Path(source).suffix.lower()) if text.strip() and not is_yaml else None
    document = None if hint else read_yaml(text, source)
    if not document or not isinstance(document.data, dict):
        remedy = (
            hint or "A deck is YAML with keys such as units and signals; see `maxband example`."
        )
        raise refusal(source, "This is not a deck in any known format.", remedy)
    if "format" in document.data and "bands" in document.data:
        raise refusal(source, "This is a plan, not a deck.", "Give the deck that it was made from.")
    return document


def _refuse_unused(options: Mapping[str, object], formats: str) -> None:
    for option, value in options.items():
        if value:
            raise refusal(option, f"It applies to {formats} only.", "Remove it.")
