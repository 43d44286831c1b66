"""Networks, whole process, side by side with the published MILP.

Usage: python benchmarks/networks.py SECONDS DECK...
A DECK may be SIZE:SEED or SIZE:SEED:MISSING for a generated grid.
"""

import json
import sys
import tempfile
from pathlib import Path

import yaml

from processes import python
from streets import grid

BASELINE = str(Path(__file__).with_name("published.py"))


def main() -> None:
    """Solve each deck both ways, and print one row of a table for it."""
    limit, *decks = sys.argv[1:]
    print("| Deck | Total | Bound | Short | Seconds | MB | Baseline total | Status | Seconds |")
    print("|---|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for deck in decks:
            path = Path(deck)
            if not path.exists():
                size, seed, *missing = deck.split(":")
                path = Path(folder) / "generated.yaml"
                path.write_text(yaml.safe_dump(grid(int(seed), int(size), *map(float, missing))))
            run = python("-m", "maxband", "solve", str(path), "--time-limit", limit, "--json")
            plan = json.loads(run.output)
            total = sum(band["width"] / band["cycle"] for band in plan["bands"])
            cells = [Path(deck).name, f"{total:.3f}", f"{plan['bound']:.3f}"]
            cells.append(
                "proved" if plan["status"] == "optimal" else f"{1 - total / plan['bound']:.1%}"
            )
            cells += [f"{run.seconds:.1f}", f"{run.megabytes:.0f}"]
            run = python(BASELINE, str(path), limit)
            result = json.loads(run.output)
            total = "none" if result["objective"] is None else f"{result['objective']:.3f}"
            cells += [total, result["status"], f"{run.seconds:.1f}"]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
