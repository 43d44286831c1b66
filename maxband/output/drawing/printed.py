"""Drawings as PNG or PDF, through matplotlib."""

import io
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from maxband.output.drawing.shapes import Area, Dot, Drawing, Label, Shape, Stroke

_PER_INCH = 96  # a drawing's pixels
_POINT = 72 / _PER_INCH
_TALLEST = 30_000  # pixels that image viewers can still open
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


def png_file(drawings: Sequence[Drawing]) -> bytes:
    """One below another, at twice the drawing's size unless that is too tall."""
    scale, stream = min(2, _TALLEST / sum(d.height for d in drawings)), io.BytesIO()
    _figure(drawings).savefig(stream, format="png", dpi=_PER_INCH * scale)
    return stream.getvalue()


def pdf_file(drawings: Sequence[Drawing]) -> bytes:
    """A page for each. It is undated, so that the same plan gives the same file."""
    stream = io.BytesIO()
    with PdfPages(stream, metadata={"CreationDate": None}) as pages:
        for drawing in drawings:
            pages.savefig(_figure([drawing]))
    return stream.getvalue()


def _figure(drawings: Sequence[Drawing]) -> Figure:
    width, height = max(d.width for d in drawings), sum(d.height for d in drawings)
    figure, below = Figure(figsize=(width / _PER_INCH, height / _PER_INCH)), height
    for drawing in drawings:
        below -= drawing.height
        axes = figure.add_axes((0, below / height, 1, drawing.height / height))
        axes.set(xlim=(0, width), ylim=(drawing.height, 0))
        axes.set_axis_off()
        for layer, shape in enumerate(drawing.shapes):
            _draw(axes, shape, layer)
    return figure


def _draw(axes: Axes, shape: Shape, layer: int) -> None:
    match shape:
        case Area(points, colour, opacity):
            axes.add_artist(Polygon(points, color=colour, alpha=opacity, lw=0, zorder=layer))
        case Stroke(points, colour, width):
            line = Polygon(points, closed=False, fill=False, ec=colour, lw=width * _POINT)
            axes.add_artist(line).set_zorder(layer)
        case Dot(centre, radius, colour):
            axes.add_artist(Circle(centre, radius, color=colour, lw=0, zorder=layer))
        case Label((x, y), text, size, anchor, colour, bold):
            axes.text(
                x,
                y,
                text,
                size=size * _POINT,
                color=colour,
                weight="bold" if bold else "normal",
                ha=_ALIGNMENTS[anchor],
                zorder=layer,
                parse_math=False,  # a name may hold dollar signs
            )
