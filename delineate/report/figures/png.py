"""A sheet as a PNG, painted straight onto matplotlib's renderer.

An archive draws a picture for every recording, and this is several times quicker than a figure.
"""

import struct
import zlib

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray

from delineate.arrays import Floats
from delineate.report.figures.canvas import (
    MM_PER_INCH,
    MM_PER_POINT,
    PIXELS_PER_MM,
    WIDTH_MM,
    Sheet,
    list_corners,
)
from delineate.report.figures.glyphs import outline_text
from delineate.report.files.guard import SIGNATURE

_DPI = PIXELS_PER_MM * MM_PER_INCH
_MAGIC = b"\x89PNG\r\n\x1a\n"
_RGBA = 6  # PNG's colour type
_COMPRESSION = 3  # the highest of zlib's quick levels


def paint_png(sheet: Sheet) -> bytes:
    """Return the file's bytes. Printed at the resolution that it states, it is at true size."""
    width, height = round(WIDTH_MM * PIXELS_PER_MM), round(sheet.height_mm * PIXELS_PER_MM)
    renderer = RendererAgg(width, height, _DPI)  # type: ignore[no-untyped-call]
    pixels = np.asarray(renderer.buffer_rgba())  # type: ignore[no-untyped-call]
    pixels.fill(255)
    _paint(sheet, renderer, height)
    return _encode(pixels)


def _paint(sheet: Sheet, renderer: RendererBase, height: int) -> None:
    to_pixels = Affine2D().scale(PIXELS_PER_MM, -PIXELS_PER_MM).translate(0, height)

    for rules in sheet.all_rules:
        lines = _join_pieces(rules.edges.reshape(-1, 2, 2))
        renderer.draw_path(_make_pen(renderer, rules.colour, rules.width, True), lines, to_pixels)
    no_outline = _make_pen(renderer, "none", 0, False)
    for boxes in sheet.all_boxes:
        shapes = _join_pieces(list_corners(boxes.edges))
        renderer.draw_path(no_outline, shapes, to_pixels, to_rgba(boxes.colour, boxes.alpha))
    for curve in sheet.curves:
        pen = _make_pen(renderer, curve.colour, curve.width, False)
        renderer.draw_path(pen, Path(curve.points), to_pixels)
    for label in sheet.labels:
        size = label.size * MM_PER_POINT * PIXELS_PER_MM
        x, y = label.x * PIXELS_PER_MM, height - round(label.y * PIXELS_PER_MM)
        place = Affine2D.from_values(size, 0, 0, size, x, y)
        outline = outline_text(label.text, label.bold)
        renderer.draw_path(no_outline, outline, place, to_rgb(label.colour))


def _encode(pixels: NDArray[np.uint8]) -> bytes:
    """Pack RGBA rows unfiltered. Pillow tries every filter on every row, which takes far longer."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # each starts with its filter: 0 is none
    rows[:, 1:] = pixels.reshape(height, -1)
    pixels_per_metre = 1000 * PIXELS_PER_MM
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, _RGBA, 0, 0, 0),
        b"pHYs": struct.pack(">IIB", pixels_per_metre, pixels_per_metre, 1),
        b"tEXt": f"Creator\0{SIGNATURE}".encode(),
        b"IDAT": zlib.compress(rows.data, _COMPRESSION),
        b"IEND": b"",
    }
    return _MAGIC + b"".join(
        struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
        for name, body in chunks.items()
    )


def _make_pen(renderer: RendererBase, colour: str, width: float, snap: bool) -> GraphicsContextBase:
    """A pen that snaps keeps level and upright lines on whole pixels."""
    pen = renderer.new_gc()
    pen.set_foreground(colour)
    pen.set_linewidth(width)
    pen.set_snap(snap)
    return pen


def _join_pieces(pieces: Floats) -> Path:
    """Return one path for (n, points, 2) separate lines or polygons."""
    codes = np.full(pieces.shape[:2], Path.LINETO, Path.code_type)
    codes[:, 0] = Path.MOVETO
    path = Path(pieces.reshape(-1, 2), codes.ravel())
    path.should_simplify = False
    return path
