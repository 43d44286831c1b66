"""A plan is called optimal only if trying every other plan finds none that is better."""

import random
from itertools import accumulate, product

import pytest

from support.decks import counted, solve, street

CYCLE = 18
REFERENCES = ("first-green", "last-green", "yellow", "red")


def street_with_mixed_references(seed):
    """Make three signals whose references are a fraction of a second apart."""
    rng = random.Random(seed)
    signals = []
    for _ in range(3):
        main = rng.randint(8, 13)
        left = rng.choice([0, 3, 4])
        splits = {"EBT": f"{main}s", "WBT": f"{main - left}s"}
        if left:
            splits["EBL"] = f"{left}s"
        reference = rng.choice(REFERENCES)
        signals.append(
            {"splits": splits, "yellow": rng.choice([0.3, 0.5, 1.4]), "offset_reference": reference}
        )
    if seed % 3 == 1:
        signals[2]["offset"] = {"after": "B", "seconds": rng.randrange(CYCLE)}
    if seed % 3 == 2:
        signals[0]["offset"] = rng.randrange(CYCLE)
        signals[2]["offset"] = rng.randrange(CYCLE)
    distances = [rng.randint(40, 300) for _ in range(2)]
    return street(signals, distances, {"ratio": "free"}, cycle=CYCLE)


def greens_by_sequence(entry):
    """List the EB and WB greens under each sequence, timed from the signal's reference."""
    east, west = (int(entry["splits"][name][:-1]) for name in ("EBT", "WBT"))
    choices = []
    for west_start in {0, east - west}:
        first_red = min(east, west_start + west)
        reference = {
            "first-green": 0,
            "last-green": west_start,
            "yellow": first_red - entry["yellow"],
            "red": first_red,
        }[entry["offset_reference"]]
        greens = ((0, east), (west_start, west))
        choices.append([(start - reference, split - entry["yellow"]) for start, split in greens])
    return choices


def band_through(greens):
    """Return the widest band, or None. It starts when one of the greens does."""
    widths = []
    for front, _ in greens:
        left = [length - (front - start + 1e-9) % CYCLE for start, length in greens]
        if min(left) > -1e-6:
            widths.append(min(left))
    return max(widths, default=None)


def allowed_offsets(entries):
    first, _, last = (entry.get("offset") for entry in entries)
    for second, third in product(range(CYCLE), repeat=2):
        if isinstance(last, dict):
            if (third - second) % CYCLE == last["seconds"]:
                yield 0, second, third
        elif last in (None, third):
            yield first or 0, second, third


def brute_force(deck):
    """Return the most bands that can be kept, and their greatest sum in seconds."""
    entries = list(deck["signals"].values())
    times = list(
        accumulate((metres / 10 for metres in deck["arteries"][0]["distances"]), initial=0)
    )
    best = (0, 0.0)
    for chosen, offsets in product(
        product(*map(greens_by_sequence, entries)), allowed_offsets(entries)
    ):
        east, west = [], []
        for (out, back), offset, time in zip(chosen, offsets, times, strict=True):
            east.append((offset + out[0] - time, out[1]))
            west.append((offset + back[0] + time, back[1]))
        kept = [width for width in map(band_through, (east, west)) if width is not None]
        best = max(best, (len(kept), sum(kept)))
    return best


@pytest.mark.parametrize("seed", range(30))
def test_offsets_that_are_round_in_mixed_references_lose_nothing(seed):
    deck = street_with_mixed_references(seed)
    plan = solve(deck)
    kept = [band.width for band in plan.bands if not band.given_up]
    most, widest = brute_force(deck)
    assert (plan.status, len(kept)) == ("optimal", most)
    assert sum(kept) == pytest.approx(widest, abs=1e-3)
    assert plan.objective == pytest.approx(widest / CYCLE, abs=2e-5)
    assert all(each.controller_offset == round(each.controller_offset) for each in plan.signals)


def test_a_street_with_no_two_way_band_costs_no_other_street_its_progression_line():
    # Cross has 10 s greens and a round trip of 30 s. Main has round trips of one cycle.
    deck = street([50, 50, 50], [300, 300], model="multiband", weight_power=0)
    deck["signals"]["D"] = {"splits": {"NBT": "10s", "SBT": "10s"}}
    cross = {"name": "Cross", "direction": "NB", "signals": ["A", "D"], "distances": [150]}
    deck["arteries"].append(cross)
    plan = solve(deck)
    assert sum(band.given_up + len(band.breaks) for band in plan.bands) == 1
    # Main's 600 m are 1.6 times the mean length, and Cross's 150 m are 0.4 times.
    assert (plan.status, plan.objective) == ("optimal", pytest.approx((1.6 * 100 + 0.4 * 10) / 60))


@pytest.mark.parametrize("distances", [[300, 150, 300, 300], [300, 300, 150, 300]])
def test_sections_that_all_fall_back_are_still_cut_at_the_best_place(distances):
    # No signal can clear its queue, so every section is a MAXBAND one. Only the short link costs.
    entries = [counted(30, EBT=1200, WBT=1200)] * 5
    plan = solve(street(entries, distances, model="bandtop"), section_size=(2, 3))
    assert (plan.model, plan.status, plan.objective) == ("maxband", "optimal", pytest.approx(1))


def test_any_cycle_length_allows_for_the_offset_passing_to_another_phase():
    # EBL stays at its minimum while WBL grows past it, so first EBT and then WBT starts first.
    volumes = {"EBT": 500, "WBT": 500, "NBT": 300, "EBL": 20, "WBL": 220}
    entry = {"volumes": volumes, "min_green": {"EBL": 14}, "sequence": {"EW": "lead-lead"}}
    signals = [entry, {"splits": {"EBT": 0.5, "WBT": 0.5}}, entry]
    plan = solve(street(signals, [420, 450], cycle=[60, 130], cycle_step=0, resolution=0, yellow=3))
    assert plan.status == "optimal"
    assert all(band.width >= band.design_width - 1e-3 for band in plan.bands)
