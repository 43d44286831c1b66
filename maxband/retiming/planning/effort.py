"""How hard the search works. It goes by counts and not by the clock, so that plans repeat."""

from typing import NamedTuple


class Effort(NamedTuple):
    """The effort for a network of some size.

    `cycle_spacings` are the seconds between the cycles that are tried: first over the whole range,
    and then round the best. `restart_work` counts lane groups worked out. `progression_worths` say
    what a whole cycle of progression is worth at each step of the trade-off, as a multiple of the
    least cost. With `trades_greens`, those steps change splits and sequences too.
    """

    cycle_spacings: tuple[int, ...]
    cycles_climbed: int
    fresh_starts: int
    rounds: int
    restart_work: int
    is_thorough: bool
    progression_worths: tuple[float, ...]
    trades_greens: bool
    uses_band_model: bool


_FEW_SIGNALS = Effort((10, 5, 2, 1), 4, 1, 4, 60_000, True, (0.15, 0.5, 1.5), True, True)
_STRETCH = Effort((10, 4), 2, 1, 2, 40_000, False, (0.3, 1.5), True, True)
_STREET = Effort((15, 6), 2, 1, 2, 0, False, (0.5, 3.0), False, True)
_CITY = Effort((20,), 1, 2, 1, 0, False, (0.5, 3.0), False, False)


def effort_for(controller_count: int) -> Effort:
    """Return the effort for so many controllers."""
    for most, effort in ((4, _FEW_SIGNALS), (14, _STRETCH), (50, _STREET)):
        if controller_count <= most:
            return effort
    return _CITY
