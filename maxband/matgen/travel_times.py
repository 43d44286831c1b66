"""The travel time of each link, which all the bands on that link share."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from maxband.domain.network.artery import Link, Path
from maxband.matgen.program import Linear, Program
from maxband.matgen.timing_variables import TimingVariables


def add_travel_times(
    program: Program, timing_variables: TimingVariables, paths: Iterable[Path]
) -> dict[Link, Linear]:
    """Give each link a travel time, in cycles, that its range of speeds allows."""
    travel_times = {}
    for link in dict.fromkeys(link for path in paths for link in path.links):
        shortest, longest = link.shortest_time, link.longest_time
        if shortest == longest:
            travel_times[link] = timing_variables.in_cycles(shortest)
            continue
        low = shortest / timing_variables.longest_cycle
        high = longest / timing_variables.shortest_cycle
        time = travel_times[link] = program.number("travel_time", low, high)
        if timing_variables.cycle_varies:
            program.require(
                "speed_range",
                time >= timing_variables.in_cycles(shortest),
                time <= timing_variables.in_cycles(longest),
            )
    return travel_times


def limit_speed_changes(
    program: Program,
    timing_variables: TimingVariables,
    paths: Iterable[Path],
    travel_times: Mapping[Link, Linear],
) -> None:
    """Limit the change of speed from each link to the next, where the deck asks for that."""
    for path in paths:
        for previous, link in pairwise(path.links):
            pace_change = link.pace_change_after(previous)
            speeds_are_fixed = previous.slowest == previous.fastest and link.slowest == link.fastest
            if pace_change is None or speeds_are_fixed:
                continue
            time_at_previous_speed = travel_times[previous] * link.distance / previous.distance
            change = travel_times[link] - time_at_previous_speed
            limit = timing_variables.in_cycles(pace_change * link.distance)
            program.require("speed_change", change <= limit, change >= -limit)
