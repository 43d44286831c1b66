"""The fewest sections that hold a band, against trying every cut and every offset."""

import random
from itertools import accumulate, combinations, pairwise

import pytest

import maxband

from support.audit import audit
from support.decks import counted, load, problems, shared, solve, street

CYCLE = 60


def sections(plan):
    return [band.signals for band in plan.bands if band.name.endswith(("EB", "NB"))]


def cut_as(plan):
    return " ".join("".join(signals) for signals in sections(plan))


def can_hold(greens, times, band):
    """Try every gap between two bands of this width, and every offset at each signal."""

    def passes(green, time, gap):
        starts = (time, gap - time)
        return any(
            all((start - offset) % CYCLE + band <= green for start in starts)
            for offset in range(CYCLE)
        )

    return any(all(map(passes, greens, times, [gap] * len(greens))) for gap in range(CYCLE))


def best_cuts(greens, distances, traffic, band):
    """Return the fewest cuts, with the least traffic across them, or None if none hold."""
    times = list(accumulate((metres // 10 for metres in distances), initial=0))
    for count in range(len(greens) // 2):
        feasible = [
            cuts
            for cuts in combinations(range(1, len(greens)), count)
            if all(
                end - first > 1 and can_hold(greens[first:end], times[first:end], band)
                for first, end in pairwise((0, *cuts, len(greens)))
            )
        ]
        if feasible:
            return count, min(sum(traffic[cut - 1] for cut in cuts) for cuts in feasible)
    return None


@pytest.mark.parametrize("seed", range(12))
def test_no_other_cut_has_fewer_sections_or_less_traffic_across_it(seed):
    rng = random.Random(seed)
    greens = [rng.randint(26, 38) for _ in range(8)]
    distances = [10 * rng.randint(10, 45) for _ in greens[1:]]
    east, west = ([rng.randrange(100, 500) for _ in greens] for _ in "EW")
    traffic = [one + other for one, other in zip(east[1:], west, strict=False)]
    entries = [counted(g, EBT=e, WBT=w) for g, e, w in zip(greens, east, west, strict=True)]
    model = ("maxband", "multiband", "am-band")[seed % 3]
    plan = solve(street(entries, distances, model=model), section_band=17)
    audit(plan)
    is_short = any(warning.startswith("No cut was found") for warning in plan.warnings)
    if expected := best_cuts(greens, distances, traffic, 17):
        cuts = ["ABCDEFGH".index(signals[-1]) for signals in sections(plan)[:-1]]
        assert (len(cuts), sum(traffic[cut] for cut in cuts)) == expected
        assert (plan.status, is_short) == ("optimal", False)
        assert min(band.width for band in plan.bands) >= 17 - 1e-4
    else:
        assert is_short


def test_with_no_counts_the_widest_of_the_fewest_sections_win(solver):
    # A link of 220 m leaves two bands of 22 s, and two such links in a row leave 14 s.
    plan = solve(street([30] * 5, [300, 220, 240, 300]), solver, section_band=20)
    assert (cut_as(plan), [band.width for band in plan.bands]) == ("AB CDE", [30, 30, 24, 24])


def test_a_street_that_needs_no_cut_keeps_its_name_and_its_optimum():
    deck = street([30] * 3, [280, 320], cycle=[56, 64])
    deck["signals"] = {name: {"splits": {"EBT": 0.5, "WBT": 0.5}} for name in "ABC"}
    plan, whole = solve(deck | {"section_band": 10}), solve(deck)
    assert [band.name for band in plan.bands] == ["Main EB", "Main WB"]
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(whole.objective))


def test_the_cycle_with_the_fewest_sections_is_taken():
    signals = [{"splits": {"EBT": 0.4, "WBT": 0.4}}] * 4
    plan = solve(street(signals, [440] * 3, cycle=[48, 80], cycle_step=16), section_band=15)
    assert (cut_as(plan), plan.bands[0].cycle) == ("ABCD", 80)


@pytest.mark.parametrize(("east", "west", "lag"), [(500, 200, 15), (200, 500, 45)])
def test_the_heavier_direction_runs_on_across_a_cut_inside_a_network(east, west, lag):
    deck = street([counted(20, EBT=east, WBT=west)] * 4, [300, 150, 300], section_band=15)
    deck["signals"]["N"] = counted(20, EBT=50, NBT=100, SBT=100)
    cross = {"name": "Cross", "direction": "NB", "signals": ["D", "N"], "distances": [300]}
    deck["arteries"].append(cross)
    plan = solve(deck)
    offsets = {signal.id: signal.offset for signal in plan.signals}
    assert (plan.status, cut_as(plan), offsets["A"]) == ("optimal", "AB CD DN", 0)
    assert (offsets["C"] - offsets["B"]) % CYCLE == lag


def test_a_block_that_cannot_hold_every_band_is_cut_open():
    # Each street alone has whole greens, but the way round the block is half a cycle out.
    deck = street([30] * 4, [600, 300, 600], section_band=25)
    deck["signals"] |= dict.fromkeys("XY", deck["signals"]["A"])
    for name, direction, signals in (("1", "NB", "BX"), ("2", "EB", "XY"), ("3", "NB", "CY")):
        artery = {
            "name": name,
            "direction": direction,
            "signals": list(signals),
            "distances": [600],
        }
        deck["arteries"].append(artery | {"weight": 10})
    plan = solve(deck)
    assert (plan.status, cut_as(plan)) == ("feasible", "AB CD BX XY CY")
    assert {band.width for band in plan.bands} == {30}
    assert [w for w in plan.warnings if "cut again" in w or "--time-limit" in w] == [
        plan.warnings[0]
    ]


def test_queues_cut_a_street_that_greens_alone_would_not():
    deck = street([counted(30, EBT=400, WBT=400, NBR=40, SBR=40)] * 6, [300] * 5)
    deck |= {"section_band": 12, "speed": [30, 36]}
    assert cut_as(solve(deck)) == "ABCDEF"
    plan = solve(deck, model="bandtop")
    assert (plan.model, plan.status, len(sections(plan)) > 1) == ("bandtop", "optimal", True)
    assert min(band.design_width for band in plan.bands) >= 12 - 1e-4


def test_a_green_that_is_too_short_spoils_only_a_small_section():
    plan = solve(street([30, 30, 30, 10, 30, 30, 30], [300] * 6), section_band=15)
    assert sorted(map(len, sections(plan))) == [2, 2, 3]
    assert sum(band.width < 15 for band in plan.bands) == 2
    assert any(w.startswith("No cut was found that gives 15 s") for w in plan.warnings)


def test_a_saved_plan_is_measured_in_its_sections():
    deck = load(street([17] * 4, [300, 150, 300]), section_band=15)
    plan = maxband.solve(deck)
    assert [(b.name, b.width) for b in maxband.evaluate(deck, plan).bands] == [
        (b.name, b.width) for b in plan.bands
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [({"sections": 2}, "both a band"), ({"section_band": 0}, "--section-band")],
)
def test_a_band_that_makes_no_sense_is_refused(options, words):
    (problem,) = problems(street([30] * 4, [300] * 3), **({"section_band": 15} | options))
    assert words in problem.place + problem.cause


def test_rural_road_has_four_sections_of_15_s():
    plan = maxband.solve(
        maxband.load(shared("utdf/tempe.csv"), street="Rural Road", section_band=15)
    )
    assert (plan.status, len(plan.arteries)) == ("optimal", 4)
    assert min(band.width for band in plan.bands) >= 15


def test_tuning_gives_up_none_of_the_band_that_was_asked_for():
    deck = street([counted(30, EBT=500, WBT=20, NBT=200)] * 2, [200], {"ratio": 1})

    def narrowest(**options):
        plan = maxband.solve(load(deck, **options), tune="delay", give_up=1)
        return min(band.width for band in plan.bands)

    assert narrowest() < 18 <= narrowest(section_band=18)
