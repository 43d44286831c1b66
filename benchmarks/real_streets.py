"""The band models on a real city: its long streets, its corridors with free splits, and all of it.

Usage: python benchmarks/real_streets.py TEMPE.csv [streets|splits|city]...
"""

import sys
import time
from itertools import pairwise
from statistics import fmean

import maxband

from corridors import TEMPE_CORRIDORS

# Every corridor of 15 signals or more, but Baseline, most of which is on another cycle.
LONG_STREETS = {
    "Rural Road": "3,253",
    "McClintock Drive": "12,240",
    "University Drive": "747,57",
    "Apache Boulevard": "73,537",
    "Priest Drive": "5,156",
    "Broadway Road": "83,303",
    "Southern Ave": "118,138",
    "Elliot": "202,420",
}
LINK_BAND_SETTINGS = (
    {},
    {"model": "multiband"},
    {"model": "multiband", "break_price": 10},
    {"model": "am-band", "break_price": 10},
)
SECONDS = 15


def print_row(*cells: str) -> None:
    """Print one row of a table."""
    print(f"| {' | '.join(cells)} |", flush=True)


def mean_link_band(plan: maxband.Plan) -> float:
    """Return the mean measured band over the links that have a coordinated signal at each end."""
    return fmean(
        width
        for band in plan.bands
        for width, ends in zip(band.link_widths, pairwise(band.signals), strict=True)
        if set(ends).isdisjoint(band.not_assured_at)
    )


def widths(plan: maxband.Plan) -> str:
    """List a plan's end-to-end bands."""
    return ", ".join(f"{band.width:.1f}" for band in plan.bands)


def against_existing(plan: maxband.Plan) -> str:
    """Give the changes in estimated delay and stops from the existing timing."""
    estimate = plan.estimate
    delay, stops = (
        estimate.delay / estimate.existing_delay,
        estimate.stops / estimate.existing_stops,
    )
    return f"{delay - 1:+.1%}, {stops - 1:+.1%}"


def streets(city: str) -> None:
    """Print each long street's mean link band under each setting, and its sections of 15 s."""
    for name, nodes in LONG_STREETS.items():
        plans = [
            maxband.solve(maxband.load(city, nodes=nodes, **settings), time_limit=SECONDS)
            for settings in LINK_BAND_SETTINGS
        ]
        breaks = (sum(len(band.breaks) for band in plan.bands) for plan in plans)
        cells = (f"{mean_link_band(plan):.1f} ({n})" for plan, n in zip(plans, breaks, strict=True))
        cut = maxband.solve(maxband.load(city, nodes=nodes, section_band=15), time_limit=SECONDS)
        in_sections = f"{len(cut.arteries)}, {min(band.width for band in cut.bands):.1f} s"
        print_row(name, widths(plans[0]), *cells, in_sections)


def splits(city: str) -> None:
    """Print each corridor's bands and estimate, with the agency's splits and with free ones."""
    for nodes in TEMPE_CORRIDORS:
        cells = []
        for kind in ("fixed", "free"):
            plan = maxband.solve(maxband.load(city, nodes=nodes, splits=kind), time_limit=SECONDS)
            cells += [widths(plan), against_existing(plan)]
        print_row(nodes, *cells, plan.status)


def whole_city(city: str) -> None:
    """Print the plan for the whole file: as it is, and in sections of 15 s."""
    for settings in ({}, {"section_band": 15}):
        started = time.monotonic()
        plan = maxband.solve(maxband.load(city, **settings))
        seconds = time.monotonic() - started
        bands = [band for band in plan.bands if band.is_coordinated]
        counts = (len(bands), sum(b.given_up for b in bands), sum(b.width > 14.999 for b in bands))
        print_row(
            str(settings),
            *map(str, counts),
            f"{plan.gap:.1%}",
            against_existing(plan),
            f"{seconds:.0f}",
        )
        for name in () if settings else LONG_STREETS:
            print(f"    {name}: {', '.join(f'{band.width:.1f}' for band in plan.bands_of(name))}")


if __name__ == "__main__":
    tables = {"streets": streets, "splits": splits, "city": whole_city}
    for table in sys.argv[2:] or tables:
        tables[table](sys.argv[1])
