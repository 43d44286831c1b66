"""Times traffic signals for green waves. The names here are the public API."""

from maxband.api import evaluate, load, solve
from maxband.domain.deck import Deck
from maxband.domain.errors import InputError, MaxbandError, NoPlanError
from maxband.domain.plan import Plan, Progress

__all__ = [
    "Deck",
    "InputError",
    "MaxbandError",
    "NoPlanError",
    "Plan",
    "Progress",
    "evaluate",
    "load",
    "solve",
]
