"""Check HiGHS and CBC against each other. For a longer run than the tests make:

PYTHONPATH=tests python -m support.solver_agreement FIRST_SEED COUNT
"""

import sys

import maxband
from maxband.domain.results.plan import count_bands_lost

from support.decks import load
from support.mixed_decks import mixed_deck

TOLERANCE = 1e-4  # cycles
SECONDS = 120


def disagreement(deck):
    """Solve a deck with both solvers, and describe how their claims conflict, if they do."""
    highs = maxband.solve(deck, solver="highs", time_limit=SECONDS)
    cbc = maxband.solve(deck, solver="cbc", time_limit=SECONDS)
    if _disproves(highs, cbc) or _disproves(cbc, highs):
        return f"HiGHS: {_summary(highs)}. CBC: {_summary(cbc)}."
    return None


def _disproves(plan, other):
    """Tell whether a plan is better than the other plan's status and bound say is possible."""
    if _kind(plan) != _kind(other):
        return other.status == "optimal"
    return plan.objective > other.bound + TOLERANCE


def _kind(plan):
    """Return what must be the same in two plans for their objectives to be comparable."""
    if any(band.given_up for band in plan.bands):
        return plan.model, "by worth"
    return plan.model, count_bands_lost(plan)


def _summary(plan):
    lost = count_bands_lost(plan)
    return f"{plan.model}, {plan.status} at {plan.objective}, bound {plan.bound}, {lost} lost"


def main(first_seed, count):
    failures = 0
    for seed in range(first_seed, first_seed + count):
        try:
            found = disagreement(load(mixed_deck(seed)))
        except maxband.MaxbandError as error:
            found = str(error)
        if found:
            failures += 1
            print(f"seed {seed}: {found}", flush=True)
    print(f"{count - failures} of {count} decks agree.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
