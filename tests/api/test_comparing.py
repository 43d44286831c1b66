"""Plans side by side, and the one that is recommended."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import maxband
from maxband.comparison.recommendation import recommend
from maxband.domain.results.comparison import ComparedPlan

from support.decks import DECKS, counted, load, save, street
from support.least_cost import small_street


def timed_badly():
    signals = [counted(38, EBT=300, WBT=200, NBT=200) | {"existing": o} for o in (0, 50, 10)]
    return street(signals, [280, 300], yellow=3, all_red=1)


def test_every_model_is_tried_and_the_best_is_saved(run):
    deck = save(timed_badly(), "deck.yaml")
    data = json.loads(
        run("compare", deck, "--json", "--save-best", "best.json", "--csv", "s.csv").stdout
    )
    plans = {entry["name"]: entry for entry in data["plans"]}
    assert list(plans) == [
        *("existing", "maxband", "maxband, tuned"),
        *("maxband, tuned, give up 25%", "maxband, tuned, give up 100%"),
        *(m + tuned for m in ("multiband", "am-band", "bandtop") for tuned in ("", ", tuned")),
        "retimed",
    ]
    assert data["skipped"] == ["od-band has no routes to give bands to."]
    best = json.loads(Path("best.json").read_text())
    assert best == plans[data["recommended"]]["plan"]
    assert f"C,,C,60,{best['signals'][2]['offset']:g}," in Path("s.csv").read_text()
    estimates = [entry["plan"]["estimate"] for entry in plans.values()]
    least = min(estimate["delay"] + 20 * estimate["stops"] for estimate in estimates)
    measured = maxband.evaluate(maxband.load(deck), "best.json").estimate
    assert measured.delay + 20 * measured.stops <= 1.01 * least
    assert f"{1 - measured.delay / estimates[0]['delay']:.0%} less delay" in data["reason"]


def test_close_cycles_give_the_one_plan_that_retime_gives():
    deck = load(small_street(0, 2, cycle=[50, 54], resolution=2))
    plans = maxband.compare(deck, other_models=False).plans
    (retimed,) = [each.plan for each in plans if each.name == "retimed"]
    assert retimed.signals == maxband.retime(deck).signals


def test_a_simulated_row_is_what_simulate_gives(run):
    deck, quick = save(timed_badly(), "deck.yaml"), ("--seeds", 2, "--minutes", 3)
    words = ("compare", deck, "--model", "maxband", "--simulate", *quick)
    data = json.loads(run(*words, "--json", "--save-best", "best.json").stdout)
    row = next(entry for entry in data["plans"] if entry["name"] == data["recommended"])
    alone = json.loads(run("simulate", deck, "--plan", "best.json", *quick, "--json").stdout)
    assert (len(data["plans"]), row["simulation"]["groups"]) == (6, alone["groups"])
    text = " ".join(run(*words).stdout.split())
    assert f"{alone['delay']:.1f} +/-" in text
    assert f"Recommended: {data['recommended']}. In SUMO" in text


def test_a_model_with_no_plan_is_named_and_not_listed(run):
    signals = [counted(30, EBT=1200, WBT=300, NBT=200) for _ in "AB"]
    data = json.loads(run("compare", save(street(signals, [200]), "d.yaml"), "--json").stdout)
    assert "bandtop has no plan for this deck." in data["skipped"]
    assert [entry["name"] for entry in data["plans"]][-3:-1] == ["am-band", "am-band, tuned"]


def test_signals_on_different_cycles_get_no_credit_for_a_band(run):
    signals = [
        {"splits": {"EBT": 0.5, "WBT": 0.5}, "existing": {"offset": 0, "cycle": c}}
        for c in (60, 70)
    ]
    text = " ".join(run("compare", save(street(signals, [150]), "d.yaml")).stdout.split())
    assert "existing 60 0.0% 0.0% maxband * 60 25.0%" in text
    assert "signals on another cycle: B (" in text


def test_with_no_counts_it_goes_by_the_bands(run):
    text = " ".join(run("compare", DECKS / "elm-street.yaml").stdout.split())
    assert "Recommended: maxband. It has the widest bands." in text
    assert "multiband has no counts" in text


@pytest.mark.parametrize(
    ("others", "winner"),
    [
        ({"a": (40, 1.0, 9), "b": (30, 1.0, 5)}, "b"),
        ({"a": (30.4, 1.0, 9), "b": (30, 1.0, 5)}, "a"),  # within 1%, and wider
        ({"a": (20, 2.1, 9), "b": (45, 1.9, 5)}, "b"),  # a costs less, but stops more than now
        ({"a": (51, 0.1, 9)}, "existing"),
    ],
)
def test_the_recommendation_follows_its_rule(others, winner):
    plan = maxband.evaluate(load(timed_badly()))

    def compared_plan(name, delay, stops, width):
        bands = tuple(replace(band, width=width) for band in plan.bands)
        estimate = replace(plan.estimate, delay=delay, stops=stops)
        return ComparedPlan(name, replace(plan, bands=bands, estimate=estimate))

    plans = [
        compared_plan(name, *figures)
        for name, figures in ({"existing": (50, 2, 0)} | others).items()
    ]
    assert recommend(plans, 20)[0].name == winner


def test_mistakes_are_refused_before_any_work(refused):
    deck = save(timed_badly(), "deck.yaml")
    assert "never overwritten" in refused("compare", deck, "--save-best", deck)
    assert "Add --simulate" in refused("compare", deck, "--seeds", 3)
    assert "no counts" in refused("compare", DECKS / "elm-street.yaml", "--simulate")


def test_from_python_it_needs_only_the_deck_and_counts_its_plans():
    counts = []
    deck = load(timed_badly())  # its file is already deleted
    comparison = maxband.compare(deck, give_up=1, on_progress=lambda *count: counts.append(count))
    names = [compared.name for compared in comparison.plans]
    assert names[:5] == [
        "existing",
        "maxband",
        "maxband, tuned",
        "maxband, tuned, give up 100%",
        "multiband",
    ]
    assert counts == [("plans", done, len(names) - 1) for done in range(len(names) - 1)]
    assert comparison.best.plan.estimate.delay < comparison.plans[0].plan.estimate.delay
    multiband = maxband.solve(load(timed_badly(), model="multiband"))
    assert comparison.plans[4].plan == multiband


def test_without_other_models_it_keeps_to_that_of_the_deck():
    comparison = maxband.compare(load(timed_badly(), model="am-band"), other_models=False)
    assert {compared.plan.model for compared in comparison.plans} == {"am-band"}
    assert comparison.skipped == ()
