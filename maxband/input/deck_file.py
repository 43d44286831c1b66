"""A deck from a file, with the caller's options in place of the file's own settings."""

from collections.abc import Mapping
from pathlib import Path

from maxband.domain.deck import Deck
from maxband.domain.errors import Problem, refusal
from maxband.input.deck_builder import build_deck
from maxband.input.document import Document
from maxband.input.text import read_text
from maxband.input.yaml_reader import read_yaml


def read_deck(path: Path, options: Mapping[str, object], keep_sequence: bool) -> Deck:
    warnings: list[Problem] = []
    document = read_yaml(read_text(path, warnings), str(path))
    document.warnings += warnings
    if not isinstance(document.data, dict):
        remedy = "A deck is YAML with keys such as units and signals; see `maxband example`."
        raise refusal(path, "This is not a deck.", remedy)
    if "format" in document.data and "bands" in document.data:
        raise refusal(path, "This is a plan, not a deck.", "Give the deck that it was made from.")
    for name, value in options.items():
        if value is not None:
            _override(document, name, str(value))
    return build_deck(document, keep_sequence)


def _override(document: Document, name: str, value: str) -> None:
    option = "--" + name.replace("_", "-")
    if name != "ratio":
        document.override((name,), value, option)
        return
    arteries = document.data.get("arteries")
    for index, artery in enumerate(arteries if isinstance(arteries, list) else ()):
        if isinstance(artery, dict):
            document.override(("arteries", index, name), value, option)
