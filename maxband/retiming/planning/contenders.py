"""Finished plans: the one that the estimate chooses at a cycle, and those that SUMO may prefer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile

from maxband.domain.network.artery import Artery
from maxband.domain.problem.deck import Deck
from maxband.domain.problem.delay_objective import cost_of
from maxband.domain.results.plan import Plan
from maxband.domain.results.retiming import Retiming, TradeOffPlan
from maxband.measure.bands.bands import measure_bands
from maxband.measure.plans.assessment import assess
from maxband.measure.plans.signal_plans import signal_plans_within
from maxband.measure.plans.solved import measured_plan
from maxband.retiming.planning.band_starts import through_volume, widest_bands
from maxband.retiming.planning.least_cost import LeastCostSearch
from maxband.retiming.planning.remarks import (
    cost_warnings,
    crossing_warnings,
    limit_warnings,
    overloads,
    split_warnings,
)
from maxband.retiming.planning.surroundings import Surroundings
from maxband.retiming.planning.trade_off import Point, TradeOff
from maxband.search.runner import SolverRunner

_ROWS_BEYOND_THE_CHOICE = 3
_STEPS_BETWEEN_SHIFTS = 2


class Finish:
    """The trade-off at one cycle. `points` are a few of its plans, from the least cost upwards.

    Until it is asked to `choose`, the least cost is its only point, and the `chosen` one.

    `existing` is the assessed timing in the field, if the deck has one.
    """

    def __init__(
        self,
        search: LeastCostSearch,
        cycle: float,
        within: float,
        existing: Plan | None,
        runner: SolverRunner,
    ) -> None:
        self.cycle, self._within, self._existing = cycle, within, existing
        problem = self._problem = search.problem
        descent = self._descent = search.finish(cycle)
        self._trade_off = TradeOff(problem, descent, search.effort)
        uses_band_model = search.effort.uses_band_model
        self._trade_off.explore(widest_bands(problem, descent, runner) if uses_band_model else {})
        self.chosen = self._trade_off.frontier[0]
        self.points = [self.chosen]
        self._cheapest_cycle = cycle

    def choose(self, cheapest: "Finish") -> None:
        """Choose its plan, within the tolerance of the cheapest finish, which may be itself."""
        existing_cost = None
        if self._existing and (estimate := self._existing.estimate):
            existing_cost = cost_of(estimate.delay, estimate.stops, self._problem.stop_penalty)
        least = cheapest.points[0]
        self.chosen = self._trade_off.choose(least.cost, self._within, existing_cost)
        self.points = _spread_out(self._trade_off.frontier, self.chosen)
        if cheapest is not self and least.cost < self.points[0].cost:
            self.points = [least, *dropwhile(lambda each: each is not self.chosen, self.points)]
            self._cheapest_cycle = cheapest.cycle

    def plan_at(self, point: Point, surroundings: Surroundings | None) -> Plan:
        """Measure and assess one of its plans."""
        problem, deck, network = self._problem, self._problem.deck, self._descent.network
        timings = problem.on_system_clock(point.timings)
        if surroundings and not problem.is_tied_to_the_clock:
            shifts = range(0, round(self.cycle), _STEPS_BETWEEN_SHIFTS * round(deck.resolution))
            shift = surroundings.kindest_shift(timings, shifts)
            timings = {name: timing.later(shift) for name, timing in timings.items()}
        plan = measured_plan(
            deck, signal_plans_within(deck, timings, network.common_cycles), {}, "solved"
        )
        plan = assess(replace(plan, status="feasible"), deck, self._existing)
        network.go_to(point.timings)
        crossing = tuple(surroundings.bands_under(timings)) if surroundings else ()
        busiest = max(deck.arteries, key=lambda artery: through_volume(deck, artery))
        retiming = Retiming(
            stop_penalty=problem.stop_penalty,
            within=self._within,
            least_cost=round(self.points[0].cost, 4),
            cycle=self.cycle,
            held=tuple(problem.held),
            trade_off_bands=tuple(path.name for path in busiest.paths),
            trade_off=tuple(self._rows(busiest, point)),
            crossing_bands=crossing,
            overloads=tuple(overloads(deck, plan, self._existing)),
        )
        warnings = (
            *cost_warnings(plan, problem.stop_penalty),
            *split_warnings(problem, timings),
            *limit_warnings(network),
            *crossing_warnings(crossing),
        )
        return replace(plan, retiming=retiming, warnings=(*plan.warnings, *warnings))

    def _rows(self, artery: Artery, chosen: Point) -> Iterator[TradeOffPlan]:
        street = _only(self._problem.deck, artery)
        for point in self.points:
            signal_plans = signal_plans_within(street, point.timings, point.common_cycles)
            yield TradeOffPlan(
                cycle=self._cheapest_cycle if point is self.points[0] else self.cycle,
                delay=round(point.cost - self._problem.stop_penalty * point.stops, 2),
                stops=round(point.stops, 3),
                cost=round(point.cost, 2),
                progression=round(point.progression, 4),
                widths=tuple(band.width for band in measure_bands(street, signal_plans, {})),
                is_chosen=point is chosen,
            )


def _only(deck: Deck, artery: Artery) -> Deck:
    signals = {name: deck.signals[name] for name in artery.signals}
    return replace(deck, signals=signals, arteries=(artery,), routes=())


def _spread_out(frontier: Sequence[Point], chosen: Point) -> list[Point]:
    """Pick the least cost, the chosen plan, and a few at even steps from there to the widest."""
    points = [frontier[0], chosen] if frontier[0].cost < chosen.cost else [chosen]
    wider = [
        each
        for each in frontier
        if each.progression > chosen.progression and each.cost > chosen.cost
    ]
    for row in range(1, _ROWS_BEYOND_THE_CHOICE + 1) if wider else ():
        gain = (wider[-1].progression - chosen.progression) * row / _ROWS_BEYOND_THE_CHOICE
        point = min(wider, key=lambda each: abs(each.progression - chosen.progression - gain))
        if point is not points[-1]:
            points.append(point)
    return points
