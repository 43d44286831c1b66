"""Listing the corridors of a Synchro file, and following both of their directions."""

import re

import pytest

import maxband

from support import synchro
from support.decks import save, shared

TOWN = synchro.text()


def one_way_warnings(deck):
    return [warning.cause for warning in deck.warnings if "one direction" in warning.cause]


def test_corridors_are_listed(town, run):
    listing = run("corridors", town).stdout
    main = "Main St (EB): 6 signals; 4 on 80 s, 1 on 40 s, 1 uncoordinated\n  --nodes 1,2,3,4,5,6\n"
    assert main in listing
    assert "Oak Ave (SB one-way): 2 signals; 2 on 80 s\n  --nodes 2,9" in listing


def test_a_long_list_of_nodes_stays_on_one_line(run, monkeypatch):
    nodes = list(range(10_000, 10_030))
    monkeypatch.setattr(synchro, "MAIN", [101, *nodes, 102])
    monkeypatch.setattr(synchro, "CONTROLLERS", dict.fromkeys(nodes, synchro.CONTROLLERS[1]))
    listing = run("corridors", save(synchro.text(), "long.csv")).stdout
    assert f"  --nodes {','.join(map(str, nodes))}" in listing.splitlines()


def test_every_listed_corridor_of_a_city_can_be_pasted(run):
    path = shared("utdf/tempe.csv")
    listing = run("corridors", path).stdout
    counts = map(int, re.findall(r"\): (\d+) signals", listing))
    lists = re.findall(r"(?m)^  --nodes (\S+)$", listing)
    assert [nodes.count(",") + 1 for nodes in lists] == list(counts)
    assert len(maxband.load(path, nodes=lists[0]).signals) == 34
    assert "--street takes only the 28 that have this name" in listing
    assert len(maxband.load(path, street="Rural Road").signals) == 28


def test_a_street_that_changes_its_name_says_so(run, load_text):
    text = synchro.edited(TOWN, "Links", "Name", 6, EB="County Rd")
    assert "  --street takes only the 5 that" in run("corridors", save(text, "renamed.csv")).stdout
    deck = load_text(text, street="Main St")
    assert len(deck.signals) == 5
    assert "5 of its corridor's 6 signals" in str(deck.warnings)


def divided(text):
    """Send westbound traffic from 3 to 2 by a longer road, which has the bend 17."""
    text = text.replace("7,2,0,0\n", "7,2,0,0\n17,2,0,0\n")
    for record, value in {"Up ID": 3, "Lanes": 2, "Distance": 1320, "Speed": 30}.items():
        text = synchro.edited(text, "Links", record, 17, WB=value)
    text = synchro.edited(text, "Links", "Up ID", 7, WB="")
    text = synchro.edited(text, "Links", "Up ID", 2, WB=17)
    text = synchro.edited(text, "Lanes", "Up Node", 2, WBL=17, WBT=17, WBR=17)
    return synchro.edited(text, "Lanes", "Dest Node", 3, WBT=17, NBL=17, SBR=17)


@pytest.mark.parametrize("nodes", [(), "1,6", "6,1"])
def test_the_two_directions_may_take_different_roads(nodes, load_text):
    deck = load_text(divided(TOWN), nodes=nodes)
    eastbound, westbound = deck.paths["Main St EB"], deck.paths["Main St WB"]
    assert [round(link.design_time) for link in eastbound.links] == [20, 30, 20, 20, 15]
    assert [round(link.design_time) for link in westbound.links] == [15, 20, 20, 40, 20]
    assert not one_way_warnings(deck)


@pytest.mark.parametrize(
    ("section", "record", "cell", "reason"),
    [
        ("Lanes", "Phase1", "WBT", "no movement with a green"),
        ("Lanes", "Up Node", "WBT", "no movement with a green"),
        ("Links", "Up ID", "WB", "no movement with a green leads from node 3 to 2"),
        ("Links", "Lanes", "WB", "no lane leads from node 3 to 2"),
    ],
)
def test_a_lost_direction_is_explained(section, record, cell, reason, load_text):
    deck = load_text(synchro.edited(TOWN, section, record, 2, **{cell: 0}), nodes="1,5")
    assert list(deck.paths) == ["Main St EB"]
    assert reason in one_way_warnings(deck)[0]


def test_a_lost_direction_is_explained_in_a_whole_file(load_text):
    assert one_way_warnings(load_text(synchro.edited(TOWN, "Links", "Up ID", 2, EB=77)))


def test_a_true_one_way_street_earns_no_warning(town):
    assert not one_way_warnings(maxband.load(town))


def test_a_street_that_is_cut_for_want_of_phases_says_so(load_text):
    text = synchro.edited(TOWN, "Lanes", "Phase1", 5, EBT="", WBT="")
    deck = load_text(synchro.edited(text, "Lanes", "Dest Node", 5, NBL="", SBR=""))
    assert "A corridor ends at nodes 4 (towards 5), 5 (towards 4)" in str(deck.warnings)


def test_a_picked_direction_with_no_green_is_explained(load_text):
    with pytest.raises(maxband.InputError, match="No movement with a green leads from node 5 to 6"):
        load_text(synchro.edited(TOWN, "Lanes", "Phase1", 6, EBT=7), nodes="1,6")


def test_a_corridor_in_step_on_another_cycle_is_kept():
    deck = maxband.load(shared("utdf/tempe.csv"), nodes=["33,49,517,63", "101,2,9"])
    assert [len(deck.controllers_along(each.paths[0])) for each in deck.arteries] == [4, 0]


def test_a_corridor_off_the_common_cycle_is_kept_if_its_signals_may_join():
    path, nodes = shared("utdf/tempe.csv"), ["33,49,517", "509,511"]
    (left_out,) = [
        each for each in maxband.load(path, nodes=nodes).warnings if "Left out" in each.cause
    ]
    assert "--coordinate all" in left_out.remedy
    deck = maxband.load(path, nodes=nodes, coordinate="all", cycle=140)
    assert len(deck.arteries) == 2
    assert all(signal.coordinated for signal in deck.signals.values())


@pytest.mark.parametrize(("asked", "is_named"), [((), True), ("6", False), ("all", False)])
def test_a_signal_that_joins_is_not_said_to_run_free(town, asked, is_named):
    deck = maxband.load(town, street="Main St", coordinate=asked)
    assert any("Not on the 80 s cycle" in each.cause for each in deck.warnings) == is_named
