"""Offsets must agree all round every loop: of a link's two directions, a block, or locks."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from maxband.matgen.program import Linear, Program, extent

SYSTEM_CLOCK = ""
"""Stands among the controllers for time zero. No controller has an empty name."""

_SLACK = 1e-7


class Tie(NamedTuple):
    """The offset of `later` is that of `earlier` plus `shift`, give or take whole cycles."""

    earlier: str
    later: str
    shift: Linear


class Loop(NamedTuple):
    """The place of a loop's integer, by the controller that closes it."""

    closed_at: str


_Graph = dict[str, dict[str, Linear]]


def close_loops(program: Program, ties: Sequence[Tie]) -> list[Tie]:
    """Give each independent loop an integer, and return the spanning tree, roots first.

    Ties join the graph outward from the master, and each that closes a loop takes the shortest way
    back. So loops are short, and, as each has a tie of its own, they imply all the others.
    """
    graph: _Graph = {}
    tree = []
    for tie in _outward(ties):
        if tie.later in graph or tie.later == tie.earlier:
            loop = tie.shift + _shortest_way(graph, tie.later, tie.earlier)
            with program.placing(Loop(tie.later)):
                cycles = whole_number(program, "cycles_round_loop", loop)
            program.require("loop_closes", loop == cycles)
        else:
            tree.append(tie)
        if tie.later == tie.earlier:  # one controller runs both ends of the link
            continue
        graph.setdefault(tie.earlier, {}).setdefault(tie.later, tie.shift)
        graph.setdefault(tie.later, {}).setdefault(tie.earlier, -tie.shift)
    return tree


def whole_number(program: Program, family: str, expression: Linear) -> Linear:
    low, high = extent(expression)
    return program.integer(family, math.ceil(low - _SLACK), math.floor(high + _SLACK))


def _outward(ties: Sequence[Tie]) -> Iterator[Tie]:
    """In breadth-first order, each pointing at the controller that was reached last."""
    touching: dict[str, list[Tie]] = {}
    for tie in ties:
        touching.setdefault(tie.later, []).append(tie)
        if tie.later != tie.earlier:
            touching.setdefault(tie.earlier, []).append(Tie(tie.later, tie.earlier, -tie.shift))
    reached: set[str] = set()
    for root in (SYSTEM_CLOCK, *touching):
        queue = deque([root])
        while queue:
            if (controller := queue.popleft()) in reached:
                continue
            reached.add(controller)
            for tie in touching.get(controller, ()):
                if tie.earlier in reached:
                    yield tie
                else:
                    queue.append(tie.earlier)


def _shortest_way(graph: _Graph, start: str, goal: str) -> Linear:
    came_from = {start: start}
    queue = deque([start])
    while goal not in came_from:
        here = queue.popleft()
        for there in graph[here]:
            if there not in came_from:
                came_from[there] = here
                queue.append(there)
    total = 0
    while goal != start:
        total, goal = total + graph[came_from[goal]][goal], came_from[goal]
    return total
