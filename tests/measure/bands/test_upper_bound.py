"""The upper bound on an artery's bands, by hand."""

from dataclasses import replace

import pytest

from maxband.domain.problem.band_specification import BandGroup
from maxband.domain.problem.cycles import cycle_intervals
from maxband.measure.bands.upper_bound import UpperBound

from support.decks import load, street


def tight_bound(plain_deck, weights, may_give_up_bands=False):
    deck = replace(load(plain_deck), may_give_up_bands=may_give_up_bands)
    bound = UpperBound(
        deck, BandGroup(deck.arteries[0].paths, weights), next(cycle_intervals(deck))
    )
    while bound.tighten():
        pass
    return bound


def test_the_bands_lose_what_the_round_trip_misses_the_cycle_by():
    assert tight_bound(street([30, 30], [200]), (1, 1)).two_way_sum == pytest.approx(40 / 60)


@pytest.mark.parametrize(
    ("inbound_weight", "seconds"), [(0.3, 0.3 * 12), (0.59, 0.3 * 12), (0.7, 0.7 * 6)]
)
def test_with_no_two_way_band_the_one_of_most_worth_counts(inbound_weight, seconds):
    entry = {"splits": {"EBT": "12s", "EBL": "6s", "WBT": "6s"}}
    bound = tight_bound(street([entry, entry], [150]), (0.3, inbound_weight), True)
    assert bound.two_way_sum is None
    assert bound.weighted_width == pytest.approx(seconds / 60)


def test_the_separations_are_those_that_the_whole_street_leaves():
    # Two 15 s bands may be 15 s apart either way in a 30 s green, and the link adds 40 s.
    first, second = tight_bound(street([30, 30], [200]), (1, 1)).separations_for(30 / 60)
    assert [60 * end for each in first for end in each] == pytest.approx([5, 15])
    assert [60 * end for each in second for end in each] == pytest.approx([-15, -5])


@pytest.mark.parametrize(("seconds", "last"), [(20, 2), (21, 1), (31, -1)])
def test_a_band_runs_as_far_as_greens_and_round_trips_let_it(seconds, last):
    bound = tight_bound(street([30, 30, 30], [300, 200]), (1, 1))
    assert bound.farthest_signal(0, seconds / 60) == last
