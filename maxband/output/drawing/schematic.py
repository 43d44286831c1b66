"""The streets as a map: numbered signals, and each link's band as the width of a line."""

from collections.abc import Iterator
from itertools import pairwise

from maxband.domain.layout import Stretch, lay_out
from maxband.domain.movement import approach
from maxband.domain.plan import Band, Plan
from maxband.output.drawing.shapes import (
    DIRECTION_COLOURS,
    FAINT,
    INK,
    PAGE_WIDTH,
    Area,
    Dot,
    Drawing,
    Label,
    Point,
    Shape,
    Stroke,
    fitted,
)

_MARGIN, _TALLEST = 40.0, 640.0
_PER_LINK = 110.0  # pixels for the mean link, if there is room


def schematic(plan: Plan) -> Drawing:
    """Signals are numbered in the plan's order."""
    bands = [band for band in plan.bands if band.artery]
    stretches = [
        Stretch(*ends, approach(movement), distance)
        for band in bands
        for ends, movement, distance in zip(
            pairwise(band.signals), band.movements[1:], band.distances, strict=True
        )
    ]
    usual = sum(stretch.distance for stretch in stretches) / len(stretches)
    places = lay_out(stretches, usual)
    xs, ys = [p.real for p in places.values()], [-p.imag for p in places.values()]
    wide, high = round(max(xs) - min(xs), 3), round(max(ys) - min(ys), 3)
    scale = min(_PER_LINK / usual, (PAGE_WIDTH - 2 * _MARGIN) / (wide or 1), _TALLEST / (high or 1))
    corner = complex((PAGE_WIDTH - wide * scale) / 2, _MARGIN) - complex(min(xs), min(ys)) * scale
    points = {name: corner + place.conjugate() * scale for name, place in places.items()}
    radius = min(max(usual * scale / 4, 5), 11)
    outbound = {plan.bands_of(artery.name)[0].name for artery in plan.arteries}
    shapes = [s for band in bands for s in _band(band, points, band.name in outbound, radius)]
    for number, signal in enumerate(plan.signals, 1):
        x, y = _point(points[signal.id])
        size = radius * (1 if number < 100 else 0.8)
        shapes.append(Dot((x, y), radius, INK if signal.cycle else FAINT))
        shapes.append(Label((x, y + size * 0.36), str(number), size, "middle", "white"))
    if not wide:  # a street that runs north and south has room for names
        shapes += _names(points, radius)
    shapes.append(Area([(20, 12), (14, 30), (26, 30)], FAINT))
    shapes.append(Label((20, 43), "N", 11, "middle", FAINT))
    return Drawing("Schematic of the streets", PAGE_WIDTH, high * scale + 2 * _MARGIN, shapes)


def _names(points: dict[str, complex], radius: float) -> Iterator[Shape]:
    for name, (x, y) in zip(points, map(_point, points.values()), strict=True):
        yield Label((x + radius + 8, y + 4), fitted(name, PAGE_WIDTH / 2 - _MARGIN, 11), 11)


def _band(band: Band, points: dict[str, complex], outbound: bool, radius: float) -> Iterator[Shape]:
    """On the right of the road, where its traffic drives."""
    for (near, far), width in zip(pairwise(band.signals), band.link_widths, strict=True):
        start, end = points[near], points[far]
        thickness = 0.6 + 1.2 * radius * width / band.cycle
        aside = 1j * (end - start) / (abs(end - start) or 1) * (thickness / 2 + 0.7)
        colour = DIRECTION_COLOURS[not outbound]
        yield Stroke([_point(start + aside), _point(end + aside)], colour, thickness)


def _point(place: complex) -> Point:
    return place.real, place.imag
