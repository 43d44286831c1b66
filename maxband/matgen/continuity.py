"""MULTIBAND and AM-BAND: the bands of successive links lie about one progression line."""

from collections.abc import Collection, Mapping

from maxband.domain.problem.band_specification import BandSpecification
from maxband.domain.problem.deck import Deck
from maxband.matgen.bands import BandVariables
from maxband.matgen.program import Linear, Program
from maxband.matgen.timing_variables import TimingVariables


def add_continuities(
    program: Program,
    deck: Deck,
    timing_variables: TimingVariables,
    bands: Mapping[str, BandVariables],
    included: Collection[str],
    lines_may_break: bool,
) -> dict[str, Linear]:
    """Make each progression line run on from one link's band into the next.

    Return, for each included continuity, 1 or a binary that is 0 where the line breaks.
    """
    specification = deck.band_specification
    if not specification.continuities:
        return {}
    ahead_of_line = {}
    for name, band in bands.items():
        asymmetry = 1 if name in deck.widest_bands else specification.asymmetry
        with program.owned_by(specification.paths[name]):
            ahead = ahead_of_line[name] = _width_ahead_of_line(program, band, asymmetry)
        if name in deck.least_bands and asymmetry > 1:  # so that it holds from end to end
            half = timing_variables.in_cycles(deck.least_bands[name] / 2)
            program.require("required_width", ahead >= half, band.width - ahead >= half)
    holds_by_name = {}
    for continuity in specification.continuities:
        if continuity.name not in included:
            continue
        before, after = bands[continuity.before], bands[continuity.after]
        may_break = lines_may_break or continuity.name in specification.break_prices
        may_break = may_break and continuity.after not in deck.least_bands
        with program.owned_by(specification.paths[continuity.after]):
            holds = program.binary("line_holds") if may_break else 1
        holds_by_name[continuity.name] = holds
        program.require("line_needs_its_bands", holds <= before.kept, holds <= after.kept)
        if _meet_at_a_timed_signal(before, after):
            line_arrives = before.at_signals[-1].front + ahead_of_line[continuity.before]
            line_leaves = after.at_signals[0].front + ahead_of_line[continuity.after]
            jump = line_leaves - line_arrives
            low, high = program.value_range(jump)
            program.require("one_line", jump >= low * (1 - holds), jump <= high * (1 - holds))
    return holds_by_name


def price_breaks(
    program: Program,
    timing_variables: TimingVariables,
    specification: BandSpecification,
    holds_by_name: Mapping[str, Linear],
) -> Linear:
    """Return the price of the breaks, in cycles. It is exact once it has been minimised."""
    prices = []
    for continuity in specification.continuities:
        seconds = specification.break_prices.get(continuity.name)
        if not seconds:
            continue
        holds = holds_by_name.get(continuity.name, 0)
        most = seconds / timing_variables.shortest_cycle
        if not timing_variables.cycle_varies:
            prices.append(most * (1 - holds))
            continue
        prices.append(program.number("break_price", 0, most))
        due = timing_variables.in_cycles(seconds) - most * holds
        program.require("break_is_paid_for", prices[-1] >= due)
    return sum(prices)


def _meet_at_a_timed_signal(before: BandVariables, after: BandVariables) -> bool:
    if not before.at_signals or not after.at_signals:
        return False
    return before.at_signals[-1].movement == after.at_signals[0].movement


def _width_ahead_of_line(program: Program, band: BandVariables, asymmetry: float) -> Linear:
    if asymmetry == 1:
        return band.width / 2
    ahead = program.number("half_ahead", 0, band.width.ub)
    behind = band.width - ahead
    program.require("halves_within_ratio", ahead <= asymmetry * behind, behind <= asymmetry * ahead)
    return ahead
