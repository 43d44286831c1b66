"""Finds the controllers that retiming must leave as they are."""

from collections.abc import Iterator, Sequence

from maxband.common.errors import input_error
from maxband.domain.problem.deck import Deck
from maxband.input.document.document import suggest
from maxband.retiming.planning.surroundings import Surroundings

_OPTION = "--hold"
_SHARED, _LOCKED = "shared", "locked"


def held_controllers(
    deck: Deck, asked_for: Sequence[str], surroundings: Surroundings | None
) -> list[str]:
    """List those that `--hold` names: each by itself, as "shared", or as "locked"."""
    held = []
    for words in asked_for:
        for name in _controllers_named(deck, words, surroundings):
            if name in deck.controllers and not deck.existing_timings.get(name):
                cause = f"Signal {name} has no existing timing to hold."
                raise input_error(_OPTION, cause, "Give it `existing`, or leave it out.")
            held.append(name)
    return [name for name in deck.controllers if name in held]


def _controllers_named(deck: Deck, words: str, surroundings: Surroundings | None) -> Iterator[str]:
    known = {signal.node: signal for signal in deck.signals.values()} | dict(deck.signals)
    if words == _LOCKED and words not in known:
        yield from (name for name, each in deck.controllers.items() if each.lock_timings)
        return
    if words == _SHARED and words not in known:
        if not surroundings:
            cause = "No street outside this deck is known, so no signal is shared."
            remedy = "Pick a corridor of a Synchro file, or name the signals to hold."
            raise input_error(_OPTION, cause, remedy)
        yield from surroundings.shared_controllers
        return
    for name in [words] if words in known else words.replace(" ", "").split(","):
        if name not in known:
            remedy = suggest(words, [_SHARED, _LOCKED, *deck.signals])
            raise input_error(_OPTION, f"{words!r} is no signal.", remedy)
        yield known[name].controller.name
