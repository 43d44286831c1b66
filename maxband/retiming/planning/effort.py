"""How hard the search works. It goes by counts and not by the clock, so that plans repeat."""

from typing import NamedTuple

from maxband.measure.delay.green_profiles import STEPS


class Effort(NamedTuple):
    """The effort for a network of some size.

    `cycle_spacings` are the seconds between the cycles that are tried: first over the whole range,
    and then round the best. With no range, up to `cycles_for_advice` are tried each way. A climb
    makes `fresh_starts` from new offsets, forces up to so many `bolder_sequences`, and takes
    up to `climbs` rounds of every step. `rounds` is how often a single step is repeated, and
    `restart_work` counts lane groups worked out.

    Until the finish, a profile has so many `steps`. If it `judges_exactly`, cycles are still
    compared on the reported estimate.

    `progression_worths` say what a whole cycle of progression is worth at each step of the
    trade-off, as a multiple of the least cost. With `trades_greens`, the last step changes splits
    and sequences too.
    """

    cycle_spacings: tuple[int, ...]
    steps: int = STEPS // 2
    judges_exactly: bool = True
    cycles_climbed: int = 2
    cycles_for_advice: int = 12
    fresh_starts: int = 1
    bolder_sequences: int = 3
    climbs: int = 1
    rounds: int = 2
    restart_work: int = 0
    is_thorough: bool = False
    progression_worths: tuple[float, ...] = (0.4, 1.5, 6.0)
    trades_greens: bool = True
    uses_band_model: bool = True


_FEW_SIGNALS = Effort(
    (10, 5, 2, 1), steps=STEPS, cycles_climbed=4, rounds=4, restart_work=60_000, is_thorough=True
)
_STRETCH = Effort((14, 6), restart_work=30_000)
_STREET = Effort((14, 6), cycles_for_advice=2, trades_greens=False)
_CITY = Effort(
    (20,),
    judges_exactly=False,
    cycles_climbed=1,
    cycles_for_advice=1,
    fresh_starts=2,
    bolder_sequences=0,
    climbs=2,
    rounds=1,
    progression_worths=(0.8, 6.0),
    trades_greens=False,
    uses_band_model=False,
)


def effort_for(controller_count: int) -> Effort:
    """Return the effort for so many controllers."""
    for most, effort in ((4, _FEW_SIGNALS), (14, _STRETCH), (50, _STREET)):
        if controller_count <= most:
            return effort
    return _CITY
