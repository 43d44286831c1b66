"""The upper bound on an artery's bands, by hand."""

import pytest

from maxband.domain.problem.band_specification import BandGroup
from maxband.domain.problem.cycles import cycle_intervals
from maxband.measure.bands.upper_bound import UpperBound

from support.decks import load, street


def tight_bound(plain_deck, weights):
    deck = load(plain_deck)
    bound = UpperBound(
        deck, BandGroup(deck.arteries[0].paths, weights), next(cycle_intervals(deck))
    )
    while bound.tighten():
        pass
    return bound


def test_the_bands_lose_what_the_round_trip_misses_the_cycle_by():
    assert tight_bound(street([30, 30], [200]), (1, 1)).two_way_sum == pytest.approx(40 / 60)


@pytest.mark.parametrize(("inbound_weight", "seconds"), [(0.3, 12), (0.1 + 0.2, 12), (0.31, 6)])
def test_with_no_two_way_band_the_wider_of_equal_bands_counts(inbound_weight, seconds):
    entry = {"splits": {"EBT": "12s", "EBL": "6s", "WBT": "6s"}}
    bound = tight_bound(street([entry, entry], [150]), (0.3, inbound_weight))
    assert bound.two_way_sum is None
    assert bound.weighted_width == pytest.approx(inbound_weight * seconds / 60)
