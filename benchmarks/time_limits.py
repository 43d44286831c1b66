"""How well time limits are kept, and what plan each gives.

Usage: python benchmarks/time_limits.py DECK...
Targets: within 10% from 2 s up, and a band on every street of 225 signals within 5 s.
"""

import json
import sys
from pathlib import Path

from processes import python

LIMITS = (2, 3, 5, 10, 20)


def main() -> None:
    """Solve each deck at each limit, and print one row of a table for it."""
    print(f"| Deck | {' | '.join(f'{limit} s' for limit in LIMITS)} |")
    print("|---" * (1 + len(LIMITS)) + "|")
    for deck in sys.argv[1:]:
        cells = [Path(deck).name]
        for limit in LIMITS:
            run = python("-m", "maxband", "solve", deck, "--time-limit", str(limit), "--json")
            plan = json.loads(run.output)
            given_up = sum(band["given_up"] for band in plan["bands"])
            cells.append(f"{run.seconds:.1f} s: {plan['objective']:.2f}, {given_up}")
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
