"""A sheet of paper to draw on in millimetres. It only lists what is drawn.

`png.py` paints a sheet quickly, and `figure.py` turns it into a matplotlib figure.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from delineate.arrays import Floats
from delineate.report.figures.glyphs import make_drawable, measure_text
from delineate.report.style import COLOURS

WIDTH_MM = 297.0  # A4, landscape
LEFT_MM = 18.5
RIGHT_MM = WIDTH_MM - LEFT_MM
MM_PER_INCH = 25.4
MM_PER_POINT = MM_PER_INCH / 72
PIXELS_PER_MM = 6  # a whole number keeps the grid even

Align = Literal["left", "center", "right"]
_SHARE_BEFORE = {"left": 0, "center": 0.5, "right": 1}


class Label(NamedTuple):
    """Text that starts at `x`, on the baseline `y`. Its size is in points."""

    x: float
    y: float
    text: str
    size: float
    colour: str
    bold: bool


class Curve(NamedTuple):
    """A line through (n, 2) points, broken at NaN. Its width is in points."""

    points: Floats
    colour: str
    width: float


class Rules(NamedTuple):
    """Level or upright lines, each a row of left, top, right and bottom."""

    edges: Floats
    colour: str
    width: float


class Boxes(NamedTuple):
    """Filled rectangles, each a row of left, top, right and bottom."""

    edges: Floats
    colour: str
    alpha: float


@dataclass
class Sheet:
    """`x` runs from the left edge and `y` down from the top. Each list covers those before it."""

    height_mm: float = 0
    all_rules: list[Rules] = field(default_factory=list)
    all_boxes: list[Boxes] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def label(
        self,
        x: float,
        y: float,
        text: str,
        size: float = 8,
        colour: str = "ink",
        *,
        bold: bool = False,
        align: Align = "left",
    ) -> float:
        """Write on a baseline, with no markup, and return the x at which the text ends."""
        text = make_drawable(text)
        width_mm = measure_mm(text, size, bold)
        left = x - _SHARE_BEFORE[align] * width_mm
        if text:
            self.labels.append(Label(left, y, text, size, COLOURS[colour], bold))
        return left + width_mm

    def curve(self, x: ArrayLike, y: ArrayLike, colour: str, width: float) -> None:
        points = np.column_stack([np.asarray(x, float), np.asarray(y, float)])
        self.curves.append(Curve(points, COLOURS[colour], width))

    def rules(self, lines: ArrayLike, colour: str, width: float) -> None:
        if len(edges := np.asarray(lines, float).reshape(-1, 4)):
            self.all_rules.append(Rules(edges, COLOURS[colour], width))

    def boxes(self, boxes: ArrayLike, colour: str, alpha: float = 1) -> None:
        if len(edges := np.asarray(boxes, float).reshape(-1, 4)):
            self.all_boxes.append(Boxes(edges, COLOURS[colour], alpha))


def measure_mm(text: str, size: float, bold: bool = False) -> float:
    """Return the width of a text."""
    return measure_text(text, bold) * size * MM_PER_POINT


def join_edges(left: ArrayLike, top: ArrayLike, right: ArrayLike, bottom: ArrayLike) -> Floats:
    """Return a row for each box or rule, from edges that are arrays or are shared by all."""
    return np.column_stack(np.broadcast_arrays(left, top, right, bottom)).astype(float)


def list_corners(edges: Floats) -> Floats:
    """Return the (n, 4, 2) corners of boxes."""
    return edges[:, [[0, 1], [2, 1], [2, 3], [0, 3]]]
