"""Seeded decks for the benchmarks."""

import random


def artery(seed: int, signals: int = 12) -> dict:
    """Protected lefts at every signal, 61 cycles to choose from, and whole seconds."""
    rng = random.Random(seed)
    entries = {}
    for number in range(1, signals + 1):
        street, east_left, west_left = rng.randint(58, 72), rng.randint(13, 18), rng.randint(13, 18)
        splits = {
            "EBL": east_left,
            "WBT": street - east_left,
            "WBL": west_left,
            "EBT": street - west_left,
        }
        entries[f"S{number}"] = {"splits": {name: f"{share}%" for name, share in splits.items()}}
    return {
        "units": "us",
        "cycle": [60, 120],
        "speed": [32, 38],
        "signals": entries,
        "arteries": [
            {
                "name": "Main",
                "direction": "EB",
                "signals": list(entries),
                "distances": [rng.randrange(600, 2000, 10) for _ in range(signals - 1)],
            }
        ],
    }
