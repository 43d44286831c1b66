"""How near `retime --within 0` comes to the best of every cycle, split and offset.

    PYTHONPATH=tests python benchmarks/retime_brute_force.py

Target: within 0.5%.
"""

from concurrent.futures import ProcessPoolExecutor

import maxband

from support.decks import load
from support.least_cost import cost, least_cost, small_street

# The number of signals, the cycles, and the step of splits and offsets. No half cycle fits these.
SIZES = ((2, (36,), 1), (2, (24, 28, 32, 36), 2), (3, (28,), 2))
SEEDS = range(10, 14)


def excess(seed: int, count: int, cycles: tuple[int, ...], step: int) -> float:
    """Return the share by which the retimed plan costs more than the best of all."""
    settings = {"cycle_step": 4} if len(cycles) > 1 else {}
    settings |= {"control": "actuated"} if seed % 2 else {}
    deck = load(small_street(seed, count, [cycles[0], cycles[-1]], step, **settings))
    return cost(maxband.retime(deck, within=0)) / least_cost(deck, cycles) - 1


def main() -> None:
    """Try a few decks of each size, half of them actuated."""
    with ProcessPoolExecutor() as pool:
        for size in SIZES:
            jobs = [pool.submit(excess, seed, *size) for seed in SEEDS]
            print(size, " ".join(f"{job.result():+.2%}" for job in jobs), flush=True)


if __name__ == "__main__":
    main()
