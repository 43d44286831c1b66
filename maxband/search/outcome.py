"""One connected part, searched as its model asks, with open fallbacks where that has no plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pyomo.core import value

from maxband.domain.aims import Aims
from maxband.domain.cycles import Span, span_at, spans_of
from maxband.domain.deck import Deck
from maxband.domain.errors import NoPlanError
from maxband.domain.solution import Solution
from maxband.matgen.formulation import formulate
from maxband.search.runner import Runner
from maxband.search.standings import Report, Standings
from maxband.search.ties import break_ties
from maxband.search.widest import find_widest


@dataclass(frozen=True)
class Outcome:
    """`part` is as it was solved, which after a fallback is not as it was posed."""

    part: Deck
    solution: Solution
    width: float
    bound: float
    proved: bool
    warnings: tuple[str, ...] = ()


def solve_part(part: Deck, runner: Runner, report: Report) -> Outcome:
    if any(artery.required_widths for artery in part.arteries):
        return _at_shortest_cycle(part, runner, report)
    survey = runner.share(3)
    return finish(part, Standings(part, report, hurried=lambda: survey.stopped), runner, report)


def finish(part: Deck, standings: Standings, runner: Runner, report: Report) -> Outcome:
    """Run the search to its end, and choose among the plans that tie."""
    best = find_widest(standings, runner)
    if best is None and part.model == "bandtop":
        return _without_queues(part, standings.proved, runner, report)
    if best is None:
        raise NoPlanError("The solver returned no plan. Try another with --solver.")
    report(best.width, standings.bound)
    break_ties(best.model, runner)
    solution = best.model.solution()
    warnings = tuple(_given_up(part, best.model.aims, solution, standings.could_keep_more))
    return Outcome(part, solution, best.width, standings.bound, standings.proved, warnings)


def _at_shortest_cycle(part: Deck, runner: Runner, report: Report) -> Outcome:
    proved = True
    for span in spans_of(part):
        if runner.stopped:
            proved = False
            break
        cycle, settled = _shortest_in(part, span, runner)
        standings = Standings(part, report, [cycle] if cycle else [])
        if find_widest(standings, runner):
            outcome = finish(part, standings, runner, report)
            return replace(outcome, proved=outcome.proved and proved and settled)
        proved = proved and settled and standings.proved
    arteries = tuple(replace(artery, required_widths=()) for artery in part.arteries)
    outcome = solve_part(replace(part, arteries=arteries), runner, report)
    why = "No cycle in the range gives" if proved else "No cycle was found in time that gives"
    warning = f"{why} the bands asked for, so this is the plan with the widest bands instead."
    return replace(outcome, proved=outcome.proved and proved, warnings=(warning, *outcome.warnings))


def _shortest_in(part: Deck, span: Span, runner: Runner) -> tuple[Span | None, bool]:
    """The one cycle of a span that is worth searching, and whether that is proved."""
    if len(span.cycles) == 1:
        return span, True
    model = formulate(part, span)
    model.program.minimise(-100 * model.clock.in_cycles(span.cycles[0]))
    result = runner.search(model.program.model)
    if not result.solved:
        return None, result.status == "infeasible"
    cycle = min(round(model.clock.solved_cycle() + 1e-4, 6), span.cycles[-1])
    return span_at(part, (cycle,)), result.status == "optimal"


def _without_queues(part: Deck, proved: bool, runner: Runner, report: Report) -> Outcome:
    outcome = solve_part(replace(part, model="maxband"), runner, report)
    why = _blocking_queues(part, outcome.solution, runner) if proved else "none was found in time"
    warning = (
        f"No BANDTOP band: {why}. This is the MAXBAND plan instead, whose bands may meet queues. "
        "Shorter sections (`partition`) or more lanes would help."
    )
    return replace(outcome, proved=outcome.proved and proved, warnings=(warning, *outcome.warnings))


def _blocking_queues(part: Deck, fallback: Solution, runner: Runner) -> str:
    """The fewest queues without which there would be one, at the fallback's cycle."""
    span = span_at(part, (fallback.cycle,))
    if span and len(fallback.bands) == len(part.paths):
        model = formulate(part, span, queues_are_optional=True)
        model.round_offsets()
        queues = {
            passing.stop.label: queue.cleared
            for name, band in model.bands.items()
            for passing, queue in zip(band.passings, model.queues[name], strict=True)
        }
        model.program.minimise(-sum(queues.values()))
        if runner.finish(model.program.model, nodes=5000).solved:
            names = ", ".join(name for name, cleared in queues.items() if not value(cleared))
            return f"the queue of {names} cannot clear ahead of it"
    return "there is no two-way band even without queues" if span else "a queue cannot clear"


def _given_up(part: Deck, aims: Aims, solution: Solution, could_keep_more: bool) -> Iterator[str]:
    bands = ", ".join(name for name in aims.paths if name not in solution.bands)
    breaks = ", ".join(solution.breaks)
    losses = [f"Gave up {bands}"] * bool(bands)
    losses += [f"The progression line breaks for {breaks}"] * bool(breaks)
    locked = any(controller.lock for controller in part.controllers.values())
    for loss in losses:
        if could_keep_more:
            yield f"{loss}: no plan that keeps more was found in time."
        else:
            yield (
                f"{loss}: no plan keeps every band. To win it back, time the street in sections "
                "(`partition`), or allow other cycles, speeds or sequences"
                f"{', or unlock offsets' if locked else ''}."
            )
