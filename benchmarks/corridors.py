"""The real corridors on which plans and the estimate are judged. No constant was fitted to them."""

from collections.abc import Sequence
from statistics import correlation, fmean

from maxband.domain.problem.delay_objective import STOP_PENALTY, cost_of
from maxband.domain.results.plan import Estimate
from maxband.domain.results.simulation import Simulation, figure_of

TEMPE_CORRIDORS = ("33,93", "125,132", "29,20", "747,41", "43,53", "85,95", "51,116", "402,208")
GRAND_AVE_CORRIDORS = ("44,31", "13,1")
MORE_TEMPE_CORRIDORS = ("523,532", "152,159")  # Apache and Baseline, the longest streets left


def change(new: Simulation, old: Simulation, figure: str) -> str:
    """Describe the change in a figure as a share of the old mean, with its 95% interval."""
    after, before = getattr(new.groups[0], figure), getattr(old.groups[0], figure)
    pairs = zip(after.by_seed, before.by_seed, strict=True)
    shares = figure_of([(new_value - old_value) / before.mean for new_value, old_value in pairs])
    return f"{shares.mean:+.1%} ±{shares.margin:.1%}"


def print_mean_changes(delays: Sequence[float], stops: Sequence[float]) -> None:
    """Print the mean and the range of the corridors' changes in delay and in stops."""
    for name, changes in (("delay", delays), ("stops", stops)):
        print(f"{name}: mean {fmean(changes):+.1%}, {max(changes):+.1%} to {min(changes):+.1%}")


def rank_correlation(estimates: Sequence[Estimate], simulations: Sequence[Simulation]) -> float:
    """Return Spearman's coefficient of some plans' costs, by the estimate and in SUMO."""

    def ranks(results) -> list[float]:
        costs = [cost_of(result.delay, result.stops, STOP_PENALTY) for result in results]
        return [sum(other < cost for other in costs) + costs.count(cost) / 2 for cost in costs]

    return correlation(ranks(estimates), ranks(simulations))
