"""A sheet as a matplotlib figure, for notebooks, windows, SVG and PDF."""

import io
from pathlib import Path

from matplotlib import rc_context
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from delineate.report.figures.canvas import (
    MM_PER_INCH,
    PIXELS_PER_MM,
    WIDTH_MM,
    Sheet,
    list_corners,
)
from delineate.report.figures.glyphs import FONT
from delineate.report.files.guard import SIGNATURE

_DPI = PIXELS_PER_MM * MM_PER_INCH
_WINDOW_PIXELS = (1400, 900)  # fits a laptop's screen


class SheetFigure(Figure):
    """A figure at true size, which pyplot does not hold on to until it is shown."""

    def __init__(self, sheet: Sheet) -> None:
        width, height = WIDTH_MM / MM_PER_INCH, sheet.height_mm / MM_PER_INCH
        super().__init__((width, height), dpi=_DPI, facecolor="white")
        from_top = Affine2D().scale(1 / MM_PER_INCH, -1 / MM_PER_INCH).translate(0, height)
        millimetres = from_top + self.dpi_scale_trans
        for rules in sheet.all_rules:
            segments = list(rules.edges.reshape(-1, 2, 2))
            lines = LineCollection(segments, colors=rules.colour, linewidths=rules.width)
            lines.set(transform=millimetres, zorder=1)
            self.add_artist(lines)
        for boxes in sheet.all_boxes:
            shapes = PolyCollection(list(list_corners(boxes.edges)), facecolors=boxes.colour)
            shapes.set(transform=millimetres, zorder=2, linewidth=0, alpha=boxes.alpha)
            self.add_artist(shapes)
        for curve in sheet.curves:
            x, y = curve.points.T
            line = Line2D(x, y, color=curve.colour, linewidth=curve.width, solid_joinstyle="round")
            line.set(transform=millimetres, zorder=3)
            self.add_artist(line)
        for label in sheet.labels:
            text = Text(label.x, label.y, label.text, parse_math=False, usetex=False)
            text.set(family=FONT, size=label.size, weight="bold" if label.bold else "normal")
            text.set(color=label.colour, transform=millimetres, zorder=5)
            self.add_artist(text)

    def show(self, warn: bool = True) -> None:
        """Show the figure as `pyplot.show` does: in a window, or in the notebook."""
        from matplotlib import pyplot

        if self.canvas.manager is None:
            size = self.get_size_inches()
            dpi = float(min(_WINDOW_PIXELS / size))
            self.set_dpi(dpi)
            # pyplot makes a window only for a figure of its own making, so it is handed this one.
            pyplot.figure(FigureClass=lambda *_, **__: self)  # type: ignore[arg-type]
        pyplot.show()

    def write(self, path: Path) -> None:
        """Save at true size, in the format that the path ends in."""
        kind = path.suffix[1:]
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind, {})
        with rc_context({"savefig.bbox": None, "svg.hashsalt": SIGNATURE}):
            self.savefig(path, dpi=_DPI, metadata={"Creator": SIGNATURE, **undated})

    def _repr_png_(self) -> bytes:
        """Show in a notebook, whether or not pyplot is in use."""
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()
