"""Drawing in millimetres, from the bottom left of a picture."""

from collections.abc import Iterable

import numpy as np
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from delineate.arrays import Floats
from delineate.report.pdf.text import BOLD, FONT, WIDTH, colour_of, make_printable

WIDTH_MM = WIDTH / mm
_STEPS_A_MM = 50  # curves are stored in whole steps, which are shorter than fractions

Corners = tuple[float, float, float, float]  # left, bottom, right, top


class Picture(Flowable):
    """A drawing as wide as the page. A subclass gives `draw`."""

    def __init__(self, height_mm: float) -> None:
        super().__init__()
        self.width, self.height = WIDTH, height_mm * mm

    @property
    def height_mm(self) -> float:
        return self.height / mm

    def label(
        self,
        x: float,
        y: float,
        text: str,
        colour: str = "muted",
        *,
        size: float = 6.5,
        bold: bool = False,
        align: float = 0,
    ) -> None:
        """Write a line. `align` is the share of it that lies left of x."""
        text, font = make_printable(text), BOLD if bold else FONT
        self.canv.setFont(font, size)
        self.canv.setFillColor(colour_of(colour))
        self.canv.drawString(x * mm - align * self.canv.stringWidth(text, font, size), y * mm, text)

    def rules(self, ends: Iterable[Corners], colour: str, width_pt: float = 0.3) -> None:
        self.canv.setStrokeColor(colour_of(colour))
        self.canv.setLineWidth(width_pt)
        self.canv.lines([(x0 * mm, y0 * mm, x1 * mm, y1 * mm) for x0, y0, x1, y1 in ends])

    def boxes(self, corners: Iterable[Corners], colour: str, opacity: float = 1) -> None:
        self.canv.saveState()
        self.canv.setFillColor(colour_of(colour), opacity)
        for left, bottom, right, top in corners:
            width, height = right - left, top - bottom
            self.canv.rect(left * mm, bottom * mm, width * mm, height * mm, stroke=0, fill=1)
        self.canv.restoreState()

    def curve(self, x: Floats, y: Floats, colour: str = "ink", width_pt: float = 0.55) -> None:
        """Draw a line through points. It breaks where y is NaN, and stays within the picture."""
        known = np.isfinite(y)
        if known.sum() < 2:
            return
        continues = (known & np.append(False, known[:-1]))[known]
        points = np.column_stack([x[known], y[known].clip(0, self.height_mm)])
        steps = np.rint(points * _STEPS_A_MM).astype(int).tolist()
        operators = np.where(continues, "l", "m").tolist()  # PDF's "line to" and "move to"
        path = (f"{a} {b} {to}" for (a, b), to in zip(steps, operators, strict=True))
        self.canv.saveState()
        self.canv.scale(mm / _STEPS_A_MM, mm / _STEPS_A_MM)
        self.canv.setStrokeColor(colour_of(colour))
        self.canv.setLineWidth(width_pt * _STEPS_A_MM / mm)
        self.canv.setLineJoin(1)
        self.canv.addLiteral("\n".join(path) + " S")
        self.canv.restoreState()
