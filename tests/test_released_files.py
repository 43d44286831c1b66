"""Files saved by a release open whole in every later one. Add to tests/released; never edit it."""

import json
from pathlib import Path

import pytest

import maxband

RELEASED = Path(__file__).with_name("released")


@pytest.mark.parametrize("name", ["deck-1.yaml", "cards-1.crd"])
def test_a_released_deck_and_its_plan_still_agree(name):
    deck, saved = maxband.load(RELEASED / name), json.loads((RELEASED / "plan-1.json").read_text())
    measured = maxband.evaluate(deck, RELEASED / "plan-1.json")
    assert [band.width for band in measured.bands] == [band["width"] for band in saved["bands"]]
    assert maxband.solve(deck).objective == pytest.approx(saved["objective"], abs=2e-5)
