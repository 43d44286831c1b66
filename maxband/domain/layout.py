"""Where signals lie on a map. A deck has no coordinates, only headings and distances."""

import cmath
import math
from collections import defaultdict, deque
from collections.abc import Iterable
from typing import NamedTuple

from maxband.domain.movement import COMPASS


class Stretch(NamedTuple):
    origin: str
    destination: str
    heading: str
    distance: float


def unit(heading: str) -> complex:
    """Points are complex numbers: east is real, and north is imaginary."""
    return cmath.rect(1, math.pi / 2 - COMPASS.index(heading) * math.pi / 4)


def lay_out(stretches: Iterable[Stretch], margin: float) -> dict[str, complex]:
    """A block that does not close is bent. Unconnected parts lie `margin` apart, west to east."""
    steps: dict[str, list[tuple[str, complex]]] = defaultdict(list)
    for origin, destination, heading, distance in stretches:
        steps[origin].append((destination, unit(heading) * distance))
        steps[destination].append((origin, -unit(heading) * distance))
    places: dict[str, complex] = {}
    east = 0.0
    for root in (name for name in steps if name not in places):
        part, queue = {root: 0j}, deque([root])
        while queue:
            here = queue.popleft()
            for there, step in steps[here]:
                if there not in part:
                    part[there] = part[here] + step
                    queue.append(there)
        west = min(point.real for point in part.values())
        places |= {name: point - west + east for name, point in part.items()}
        east = max(places[name].real for name in part) + margin
    return places
