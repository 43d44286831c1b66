"""Routes with a speed and dwell times of their own, by hand."""

import pytest

import maxband

from support.audit import audit
from support.decks import counted, load, problems, solve, street


def with_route(model="od-band", **keys):
    route = {"name": "Bus", "signals": ["A", "B"], "movements": ["EBT", "EBT"]} | keys
    entries = [counted(30, EBT=500)] * 2
    return street(entries, [300], {"one_way": True}, model=model, routes=[route])


@pytest.mark.parametrize("keys", [{"dwell": 20}, {"speed": 21.6}, {"speed": 27, "dwell": [10]}])
def test_a_slow_vehicle_gets_half_the_cars_band_beside_it(keys, solver):
    # It takes 20 s longer than the cars, so the two bands sum to 40 s.
    plan = solve(with_route(**keys) | {"resolution": 0}, solver)
    assert [band.width for band in plan.bands] == pytest.approx([80 / 3, 40 / 3], abs=1e-3)
    assert [band.travel_times for band in plan.bands] == [(30,), (pytest.approx(50),)]
    audit(plan, whole_seconds=False)


def test_its_ratio_and_its_range_of_speeds_are_used():
    plan = solve(with_route(speed=[18, 27], ratio=1))
    assert ([band.width for band in plan.bands], plan.bands[1].travel_times) == ([25, 25], (40,))


def test_a_saved_plan_keeps_the_dwell_and_bicycles_add_no_cars():
    deck = load(with_route(dwell=20, volume=900))
    plan = maxband.solve(deck)
    again = maxband.evaluate(deck, plan)
    assert [band.width for band in again.bands] == [band.width for band in plan.bands]
    assert plan.estimate.volume == 500


def test_other_models_measure_it_and_say_so():
    deck = load(with_route("maxband", dwell=20))
    assert "does not widen it" in deck.warnings[0].cause
    assert [band.width for band in maxband.solve(deck).bands] == [30, 10]


def test_dwell_times_must_match_the_links():
    (problem,) = problems(with_route(dwell=[10, 20]))
    assert problem.cause == "Route Bus has 2 dwell times for 2 signals."
