"""`load`: read a deck from a file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypedDict, Unpack

from maxband.domain.network.controller import OffsetReference
from maxband.domain.problem.deck import Deck
from maxband.domain.units import UnitSystem

if TYPE_CHECKING:
    from maxband.input.deck_file import Choice

FilePath = str | PathLike[str]


class Settings(TypedDict, total=False):
    """Values that replace the deck's keys of the same names. An artery's keys apply to all."""

    units: UnitSystem | None
    cycle: float | tuple[float, float] | None
    speed: float | tuple[float, float] | None
    model: str | None
    ratio: float | str | None
    master: str | None
    offset_reference: OffsetReference | None
    weight_power: float | None
    weight_volumes: str | None
    splits: Literal["fixed", "free"] | None
    max_saturation: float | None
    break_price: float | None
    shortest_cycle_for: float | tuple[float, float] | None
    section_size: int | tuple[int, int] | None
    section_band: float | None
    sections: int | None
    common_cycle: bool
    break_after: Sequence[str]
    no_break_after: Sequence[str]
    coordinate: str | Sequence[str]
    whole_seconds: bool


def load(
    path: FilePath,
    *,
    nodes: str | Sequence[str] = (),
    street: str | Sequence[str] = (),
    problem: int | None = None,
    layout: FilePath | None = None,
    keep_sequence: bool = False,
    **settings: Unpack[Settings],
) -> Deck:
    """Read and check a deck in any format, or raise `InputError` with everything wrong in it.

    `nodes` (as "33,49,517") and `street` pick corridors of a Synchro file; several make a network.
    `problem` and `layout` are for card decks. The `settings` replace those in the file.
    `keep_sequence` holds each street to its existing sequence, or else the first that it may run.
    """
    from maxband.input.text import read_bytes

    check_setting_names("load", settings)
    content = read_bytes(Path(path))
    return load_bytes(
        content, Path(path), nodes, street, problem, layout, keep_sequence, **settings
    )


def load_bytes(
    content: bytes,
    path: Path,
    nodes: str | Sequence[str],
    street: str | Sequence[str],
    problem: int | None,
    layout: FilePath | None,
    keep_sequence: bool,
    **settings: object,
) -> Deck:
    """Load a deck from the content of a file. `path` only names it in messages."""
    from maxband.input.assembly.deck import build_deck
    from maxband.input.deck_file import document_of

    document = document_of(content, path, choice_of(nodes, street, problem, layout, settings))
    deck = build_deck(document, settings, keep_sequence)
    if not nodes and not street:
        return deck
    from maxband.input.surroundings import read_surroundings

    picked = frozenset(signal.node for signal in deck.signals.values())
    return replace(
        deck, read_surroundings=partial(read_surroundings, content, path, picked, deck.units)
    )


def check_setting_names(function: str, settings: Mapping[str, object]) -> None:
    """Raise `TypeError` for a keyword that is not a setting, as Python does for other keywords."""
    unknown = settings.keys() - Settings.__annotations__
    if unknown:
        raise TypeError(f"{function}() got an unexpected keyword argument {min(unknown)!r}")


def choice_of(
    nodes: str | Sequence[str],
    street: str | Sequence[str],
    problem: int | None,
    layout: FilePath | None,
    settings: Mapping[str, object],
) -> "Choice":
    """Gather the keywords that say which part of a file to read."""
    from maxband.input.deck_file import Choice
    from maxband.input.document.overrides import signals_to_coordinate

    layout_path = Path(layout) if layout else None
    joining = signals_to_coordinate(settings)
    return Choice(_as_sequence(nodes), _as_sequence(street), problem, layout_path, joining)


def _as_sequence(one_or_more: str | Sequence[str]) -> Sequence[str]:
    return [one_or_more] if isinstance(one_or_more, str) else one_or_more
