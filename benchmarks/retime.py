"""Retimed plans in SUMO, on twelve real corridors with cycles of 80 to 140 s allowed.

    python benchmarks/retime.py FOLDER [NODES...]

The folder has tempe.csv and grand_ave_us60.csv. Signals run as the files say, with their actuation
and their bays. The plan is chosen by the estimate alone. Target: on average at least 15% less delay
and 15% fewer stops than the agency's timing, no corridor worse, and less delay and fewer stops on
each than with SUMO's tlsCycleAdaptation.py followed by tlsCoordinator.py.
"""

import sys
from pathlib import Path

import maxband
from maxband.common.progress import ignore_progress
from maxband.domain.results.simulation import Study
from maxband.simulation.study import simulate_plans
from maxband.simulation.sumo import Sumo

from corridors import (
    GRAND_AVE_CORRIDORS,
    MORE_TEMPE_CORRIDORS,
    TEMPE_CORRIDORS,
    change,
    print_mean_changes,
)
from sumo_tools import SPEED_FACTORS, with_adapted_cycle, with_coordinator_offsets

STUDY = Study(seeds=5, minutes=15)
CYCLES = (80, 140)


def corridor(path: Path, nodes: str) -> tuple[float, float, bool]:
    """Simulate one corridor's plans. Return our two changes, and whether we beat both rivals."""
    deck = maxband.load(path, nodes=nodes)
    existing = maxband.evaluate(deck)
    plan = maxband.retime(maxband.load(path, nodes=nodes, cycle=CYCLES))
    adapted = with_adapted_cycle(deck, existing, *CYCLES)
    plans = {"agency": existing, "retimed": plan}
    plans |= {factor: with_coordinator_offsets(deck, adapted, factor) for factor in SPEED_FACTORS}
    agency, ours, *rivals = simulate_plans(Sumo(), deck, plans, STUDY, ignore_progress)

    estimate = plan.estimate
    bands = ", ".join(f"{band.width:.0f}" for band in plan.bands)
    unsafe = sum(finding.severity == "unsafe" for finding in plan.findings)
    print(f"\n{deck.name} {nodes}: agency {agency.delay:.1f} s, {agency.stops:.2f} stops")
    print(
        f"  cycle {plan.retiming.cycle:g}, bands {bands}, unsafe findings {unsafe}, estimate "
        f"{estimate.delay / estimate.existing_delay - 1:+.0%} "
        f"{estimate.stops / estimate.existing_stops - 1:+.0%}"
    )
    for result in (ours, *rivals):
        changes = " ".join(change(result, agency, figure) for figure in ("delay", "stops"))
        failures = f"teleports {result.teleports}, not entered {result.not_entered}"
        print(f"  {result.timing:8} {changes}  {failures}", flush=True)
    is_ahead = all(ours.delay < rival.delay and ours.stops < rival.stops for rival in rivals)
    return ours.delay / agency.delay - 1, ours.stops / agency.stops - 1, is_ahead


def main() -> None:
    """Simulate each corridor, and sum up."""
    folder, *chosen = sys.argv[1:]
    files = dict.fromkeys((*TEMPE_CORRIDORS, *MORE_TEMPE_CORRIDORS), "tempe.csv")
    files |= dict.fromkeys(GRAND_AVE_CORRIDORS, "grand_ave_us60.csv")
    results = [corridor(Path(folder, files[nodes]), nodes) for nodes in chosen or files]
    delays, stops, is_ahead = zip(*results, strict=True)
    print(f"\nAhead of SUMO's tools on {sum(is_ahead)} of {len(results)}.")
    print_mean_changes(delays, stops)


if __name__ == "__main__":
    main()
