"""A sheet of paper to draw on in millimetres, with a report's heading and legend."""

import io
import textwrap
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from matplotlib import font_manager, rc_context
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from delineate.arrays import Floats
from delineate.report import style
from delineate.report.files.guard import SIGNATURE
from delineate.report.style import COLOURS

WIDTH_MM = 297.0  # A4, landscape
LEFT_MM = 18.5
RIGHT_MM = WIDTH_MM - LEFT_MM
_MM_PER_INCH = 25.4
_DPI = 6 * _MM_PER_INCH  # whole pixels a millimetre keep the grid even
_FONT = "DejaVu Sans"  # ships with matplotlib
_LINE_MM = 4.6

Box = tuple[float, float, float, float]  # left, top, right, bottom


class Sheet(Figure):
    """A matplotlib figure at true size. `x` runs from its left edge and `y` down from its top."""

    def __init__(self) -> None:
        super().__init__(dpi=_DPI, facecolor="white")
        self._from_top = Affine2D()
        self.millimetres = self._from_top + self.dpi_scale_trans

    def cut(self, height_mm: float) -> None:
        """Set the sheet's height, once it is known."""
        self.set_size_inches(WIDTH_MM / _MM_PER_INCH, height_mm / _MM_PER_INCH)
        self._from_top.clear().translate(0, -height_mm).scale(1 / _MM_PER_INCH, -1 / _MM_PER_INCH)

    def label(
        self, x: float, y: float, text: str, size: float = 8, colour: str = "ink", **options: Any
    ) -> float:
        """Write on a baseline, with no markup, and return the x at which the text ends."""
        text = "".join(char if _can_draw(char) else "\N{REPLACEMENT CHARACTER}" for char in text)
        options |= {"family": _FONT, "parse_math": False, "usetex": False, "size": size}
        artist = Text(x, y, text, color=COLOURS.get(colour, colour), zorder=5, **options)
        artist.set_transform(self.millimetres)
        self.add_artist(artist)
        font = font_manager.get_font(font_manager.findfont(artist.get_fontproperties()))
        font.set_size(size, 720)
        font.set_text(text)
        return x + font.get_width_height()[0] / 64 / 720 * _MM_PER_INCH

    def curve(self, x: ArrayLike, y: ArrayLike, colour: str, width: float) -> None:
        line = Line2D(x, y, color=COLOURS[colour], linewidth=width, solid_joinstyle="round")
        line.set(transform=self.millimetres, zorder=3)
        self.add_artist(line)

    def rules(self, lines: Sequence[Box], colour: str, width: float) -> None:
        segments = [[line[:2], line[2:]] for line in lines]
        rules = LineCollection(segments, colors=COLOURS[colour], linewidths=width, zorder=1)
        rules.set_transform(self.millimetres)
        self.add_artist(rules)

    def boxes(self, boxes: Sequence[Box], colour: str, alpha: float = 1) -> None:
        corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, y0, x1, y1 in boxes]
        shapes = PolyCollection(corners, facecolors=COLOURS[colour], linewidths=0, zorder=2)
        shapes.set(transform=self.millimetres, alpha=alpha)
        self.add_artist(shapes)

    def letters(self, letter: str, x: Floats, y: float) -> None:
        """Repeat a small letter, as one artist, since a text each is slow."""
        glyph = TextPath((0, 0), letter, prop=font_manager.FontProperties(family=_FONT))
        shape = glyph.transformed(Affine2D().translate(*-glyph.get_extents().get_points().mean(0)))
        line = Line2D(x, [y] * len(x), linestyle="", marker=shape, markersize=4, markeredgewidth=0)
        line.set(color=COLOURS["muted"], transform=self.millimetres, zorder=3)
        self.add_artist(line)

    def head(self, summary: dict[str, Any]) -> float:
        """Write the verdict, the figures and the reasons. Return the y below them."""
        label = summary["rhythm"]["label"]
        end = self.label(LEFT_MM, 10, _shorten(summary["name"], 60), 9, weight="bold")
        self.label(end + 3, 10, _shorten(style.describe_source(summary), 80), 9, "muted")
        self.label(LEFT_MM, 20, style.VERDICTS[label], 20, label.lower(), weight="bold")
        x = RIGHT_MM
        for name, value, unit in reversed(style.list_figures(summary)):
            x -= 23 if len(name) > 3 else 21
            self.label(x, 15.2, name, 7, "muted")
            self.label(self.label(x, 20, value, 12, weight="bold") + 1, 20, unit, 7, "muted")
        y = 27.0
        for reason in summary["rhythm"]["reasons"]:
            self.label(LEFT_MM, y, "•", 9, "muted")
            for line in textwrap.wrap(reason, 150):
                self.label(LEFT_MM + 3, y, line, 9)
                y += _LINE_MM
        return round(y)

    def foot(self, y: float, keys: Sequence[tuple[str, str, float]], scale: str) -> None:
        """Write the legend from (name, colour, opacity) keys; opacity 0 stands for a line."""
        x = LEFT_MM
        for name, colour, alpha in keys:
            if alpha:
                self.boxes([(x, y - 2.6, x + 5, y + 0.4)], colour, alpha)
            else:
                self.curve([x, x + 5], [y - 1.1] * 2, colour, 1)
            x = self.label(x + 6.3, y, name) + 5
        self.label(RIGHT_MM, y, scale, ha="right")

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


def _shorten(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


@cache
def _can_draw(char: str) -> bool:
    bold = font_manager.FontProperties(family=_FONT, weight="bold")
    fonts = (font_manager.get_font(font_manager.findfont(face)) for face in (_FONT, bold))
    return char.isprintable() and all(font.get_char_index(ord(char)) for font in fonts)
