"""Makes a solution from tuned timings, with its design bands where they now fit."""

from collections.abc import Sequence
from dataclasses import replace

from maxband.domain.problem.deck import Deck
from maxband.domain.results.solution import DesignBand, Solution
from maxband.retiming.tuning.kept_bands import KeptBands
from maxband.retiming.tuning.progression_lines import ProgressionLine

_BISECTION_STEPS = 20


def refitted_solution(
    part: Deck, untuned: Solution, kept: KeptBands, lines: Sequence[ProgressionLine]
) -> Solution:
    """Return a part's solution under the tuned timings.

    A line that no longer fits breaks into its bands, and a band that does not fit is given up.
    """
    specification = part.band_specification
    bands: dict[str, DesignBand] = {}
    breaks = list(untuned.breaks)
    for line in lines:
        if not line.is_designed or line.path_name not in specification.pieces:
            continue
        if kept.has_room_for(line):
            bands |= _fitted_bands(line, kept)
            continue
        for band in line.bands:
            alone = replace(line, bands=(band,))
            if kept.has_room_for(alone):
                bands |= _fitted_bands(alone, kept)
        after_first = {band.path.name for band in line.bands[1:]}
        breaks += [each.name for each in specification.continuities if each.after in after_first]
    timings = {name: kept.timings[name] for name in untuned.timings}
    return replace(untuned, timings=timings, bands=bands, breaks=tuple(breaks))


def _fitted_bands(line: ProgressionLine, kept: KeptBands) -> dict[str, DesignBand]:
    """Give a line's bands as much of their design as there is room for, centred in that room."""
    share_regained = _largest_share_that_fits(line, kept)
    room = kept.room_for(line.green_needs(share_regained), line.cycle) or [(0.0, 0.0)]
    earliest, latest = max(room, key=lambda interval: interval[1] - interval[0])
    line_shift = (earliest + latest) / 2
    bands = {}
    for band in line.bands:
        design = band.design
        width = band.width_with(share_regained)
        lost_at_front = (design.width - width) / 2
        start = (design.start + line_shift + lost_at_front) % line.cycle
        leads = {signal: lead + lost_at_front for signal, lead in design.leads.items()}
        bands[band.path.name] = replace(design, start=start, width=width, leads=leads)
    return bands


def _largest_share_that_fits(line: ProgressionLine, kept: KeptBands) -> float:
    if kept.has_room_for(line, 1.0):
        return 1.0
    fits, too_much = 0.0, 1.0
    for _ in range(_BISECTION_STEPS):
        middle = (fits + too_much) / 2
        if kept.has_room_for(line, middle):
            fits = middle
        else:
            too_much = middle
    return fits
