"""Times traffic signals for green waves. The names here are the public API."""

from maxband.api import evaluate, load, simulate, solve
from maxband.domain.deck import Deck
from maxband.domain.errors import InputError, MaxbandError, NoPlanError
from maxband.domain.plan import Plan, Progress
from maxband.domain.simulation import Simulation

__all__ = [
    "Deck",
    "InputError",
    "MaxbandError",
    "NoPlanError",
    "Plan",
    "Progress",
    "Simulation",
    "evaluate",
    "load",
    "simulate",
    "solve",
]
