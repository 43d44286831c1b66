"""A progression line that may break at a price, by hand and against trying every set of breaks."""

import random
from itertools import product

import pytest

from support.audit import audit
from support.decks import load, solve, street


def link_bands(greens, distances, **settings):
    return street(
        greens, distances, {"ratio": "free"}, model="multiband", weight_power=0, **settings
    )


def brute_force(greens, times, price, cycle):
    """Try every offset. Each direction then takes its best line, in half seconds, or breaks it."""

    def best_line(offsets, greens, times):
        def half_width(index, centre):
            after_start = (centre - offsets[index]) % cycle
            return min(after_start, greens[index] - after_start)

        centres = [step / 2 for step in range(2 * cycle)]
        best = dict.fromkeys(centres, 0.0)
        for index, time in enumerate(times):
            after_break = max(best.values()) - price
            reached = {}
            for centre in centres:
                width = 2 * min(half_width(index, centre), half_width(index + 1, centre + time))
                so_far = max(best[centre], after_break)
                reached[(centre + time) % cycle] = so_far + width if width >= 0 else -1e6
            best = reached
        return max(best.values())

    return max(
        best_line((0, *later), greens, times)
        + best_line((0, *later)[::-1], greens[::-1], times[::-1])
        for later in product(range(cycle), repeat=len(times))
    )


@pytest.mark.parametrize("seed", range(6))
def test_brute_force_finds_no_better_breaks(seed, solver):
    rng = random.Random(seed)
    greens, times = [rng.randint(7, 11) for _ in range(3)], [rng.randint(2, 14) for _ in range(2)]
    price = seed % 3
    plan = solve(
        link_bands(greens, [10 * time for time in times], cycle=14, break_price=price), solver
    )
    expected = brute_force(greens, times, price, 14) / 14 / len(times)
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(expected, abs=2e-5))
    audit(plan)


def test_the_line_breaks_only_while_that_pays():
    # Each link alone leaves 44 s for its two bands. One line through both leaves them less.
    deck = link_bands([30] * 3, [220, 220])
    unbroken, cheap, dear = (solve(deck, break_price=price) for price in (None, 1, 60))
    assert sum(sum(band.design_link_widths) for band in cheap.bands) == pytest.approx(88)
    assert any(band.breaks for band in cheap.bands)
    assert not any("line breaks" in warning for warning in cheap.warnings)
    assert (dear.objective, dear.bands[0].breaks) == (pytest.approx(unbroken.objective), ())
    assert unbroken.objective < cheap.objective < 44 / 60


def test_any_cycle_length_pays_the_same_seconds():
    signals = [{"splits": {"EBT": 0.5, "WBT": 0.5}}] * 3
    deck = link_bands(signals, [220, 220], cycle=[58, 62], resolution=0, break_price=1)
    plan = solve(deck | {"cycle_step": 0})
    at_its_cycle = solve(deck | {"cycle": plan.bands[0].cycle})
    assert any(band.breaks for band in plan.bands)
    assert plan.objective == pytest.approx(at_its_cycle.objective, abs=2e-5)


def test_a_model_with_no_link_bands_says_that_it_ignores_the_price():
    (warning,) = load(street([30, 30], [300]), break_price=5).warnings
    assert "does not use break_price" in warning.cause
