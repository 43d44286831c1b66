"""Finds out whether some connected sections can all hold their bands, without widening them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from maxband.domain.network.artery import Artery
from maxband.domain.problem.cycles import cycle_intervals
from maxband.domain.problem.deck import Deck
from maxband.domain.problem.parts import parts_of
from maxband.domain.results.solution import Solution
from maxband.measure.bands.upper_bound import UpperBound
from maxband.search.part import new_search
from maxband.search.runner import SolverRunner
from maxband.search.state import ignore_progress
from maxband.search.widest import find_widest

_TOLERANCE = 1e-5  # seconds
_NOT_SOUGHT = 1e-3  # seconds: the band of a street that has none to hold


class Trial(NamedTuple):
    """The sections that fell `short`, and a plan in which the others hold, if there is one.

    With `is_proved`, no plan lets them all hold.
    """

    short: Sequence[Artery]
    plan: Solution | None
    is_proved: bool = True


def try_to_hold(part: Deck, runner: SolverRunner) -> Trial:
    """Bring every section as near to its least band as it can come. The busiest have first call."""
    sections = [artery for artery in part.arteries if artery.least_band]
    if not sections:
        return Trial([], None)
    arteries = tuple(
        replace(artery, least_band=0.0, widest_band=artery.least_band or _NOT_SOUGHT)
        for artery in part.arteries
    )
    capped = replace(part, arteries=arteries, may_give_up_bands=not part.model.fallback)
    state = new_search(capped, runner, ignore_progress)
    find_widest(state, runner)
    if not state.incumbent:
        longest = max(sections, key=lambda artery: len(artery.signals))
        return Trial([longest] if state.is_proved else sections, None, state.is_proved)
    plan = state.incumbent.solution()
    short = [each for each in sections if not holds(part, each, each.least_band, plan)]
    return Trial(short, plan, state.is_proved)


def width_bound(deck: Deck) -> float:
    """Bound the weighted width of a deck that has one artery and one cycle."""
    (part,) = parts_of(deck)
    interval = next(cycle_intervals(part))
    total = 0.0
    # The worth of a band depends on the network round it, so the plain weights are used.
    for group in replace(part, may_give_up_bands=False).band_specification.groups:
        bound = UpperBound(part, group, interval)
        while bound.tighten():
            pass
        total += bound.weighted_width
    return total


def holds(part: Deck, section: Artery, seconds: float, plan: Solution) -> bool:
    """Tell whether a section has unbroken bands of so many seconds each way."""
    specification = part.band_specification
    names = {piece.name for path in section.paths for piece in specification.pieces[path.name]}
    is_broken = any(
        each.after in names and each.name in plan.breaks for each in specification.continuities
    )
    widths = (plan.bands[name].width if name in plan.bands else 0.0 for name in names)
    return not is_broken and min(widths) > seconds - _TOLERANCE
