"""Drawings as SVG, with no ids, styles or links, so that any number can share a page."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from maxband.output.drawing.shapes import Area, Dot, Drawing, Label, Point, Shape, Stroke


def svg_of(drawings: Sequence[Drawing]) -> Element:
    """One below another."""
    width, height = max(d.width for d in drawings), sum(d.height for d in drawings)
    root = _element("svg", width=width, height=height, font_family="sans-serif", role="img")
    root.set("xmlns", "http://www.w3.org/2000/svg")
    root.set("viewBox", f"0 0 {width:g} {height:g}")
    SubElement(root, "title").text = "; ".join(drawing.title for drawing in drawings)
    root.append(_element("rect", width=width, height=height, fill="white"))
    top = 0.0
    for drawing in drawings:
        group = SubElement(root, "g", transform=f"translate(0 {top:g})")
        group.extend(map(_shape, drawing.shapes))
        top += drawing.height
    return root


def svg_file(drawings: Sequence[Drawing]) -> bytes:
    content: bytes = tostring(svg_of(drawings), encoding="utf-8", xml_declaration=True)
    return content


def _shape(shape: Shape) -> Element:
    match shape:
        case Area(points, colour, opacity):
            faded = {"fill_opacity": opacity} if opacity < 1 else {}
            return _element("polygon", points=_listed(points), fill=colour, **faded)
        case Stroke(points, colour, width):
            return _element(
                "polyline", points=_listed(points), fill="none", stroke=colour, stroke_width=width
            )
        case Dot((x, y), radius, colour):
            return _element("circle", cx=x, cy=y, r=radius, fill=colour)
        case Label((x, y), text, size, anchor, colour, bold):
            label = _element("text", x=x, y=y, font_size=size, text_anchor=anchor, fill=colour)
            label.text = text
            if bold:
                label.set("font-weight", "bold")
            return label
    raise AssertionError(shape)


def _element(tag: str, **values: str | float) -> Element:
    texts = (value if isinstance(value, str) else _short(value) for value in values.values())
    return Element(tag, dict(zip((name.replace("_", "-") for name in values), texts, strict=True)))


def _listed(points: list[Point]) -> str:
    return " ".join(f"{_short(x)},{_short(y)}" for x, y in points)


def _short(number: float) -> str:
    return f"{number:.2f}".rstrip("0").rstrip(".")
