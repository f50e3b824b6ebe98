"""Read a PDF report: from its drawing where it has one, otherwise as scanned pages."""

import math
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pypdfium2
from PIL import Image

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.digitiser.options import Box
from delineate.readers.digitiser.pdf.chains import find_rows
from delineate.readers.digitiser.pdf.strokes import Stroke, read_strokes
from delineate.readers.digitiser.picture.grid import enhance_lines, measure_drawn_grid, measure_grid
from delineate.readers.digitiser.picture.image_file import WORKING_PIXELS, check_limits
from delineate.readers.digitiser.traced_page import PIXELS_PER_MM, Remarks, Sheet, Words

POINTS_PER_MM = 72 / 25.4
# PDFium rounds a pattern's tiles up to whole pixels; at this zoom, whole millimetres stay true.
_TILE_ZOOM = 7.998 / POINTS_PER_MM
_WHOLE_PAGE = (0.0, 0.0, 1.0, 1.0)
_PDFIUM = threading.RLock()  # PDFium allows one thread at a time, even on different documents


@contextmanager
def open_pdf(content: bytes) -> Iterator[Any]:
    with _PDFIUM:
        try:
            with pypdfium2.PdfDocument(content) as document:
                check_limits(pages=len(document))
                yield document
        except pypdfium2.PdfiumError as error:
            if error.err_code == pypdfium2.raw.FPDF_ERR_PASSWORD:
                raise InputError("The PDF needs a password; save a copy without one.") from error
            raise InputError("The PDF is damaged or cut short; export it again.") from error


def read_text(document: Any) -> str:
    return "\n".join(page.get_textpage().get_text_bounded() for page in document)


def read_drawn(document: Any, content: bytes, crop: Box | None, remarks: Remarks) -> list[Sheet]:
    """Read the pages whose trace is drawn as lines."""
    sheets: list[Sheet] = []
    for index, page in enumerate(document):
        strokes = _read_upright(page, crop or _WHOLE_PAGE)
        if not _travel(strokes).any():
            continue
        millimetre = _measure_millimetre(page, strokes)
        mm = millimetre or POINTS_PER_MM
        rows, step_mm, pulse = find_rows(strokes, mm, continued=bool(sheets))
        _, top, _, bottom = np.multiply(crop or _WHOLE_PAGE, page.get_height() / mm)
        lines = _bold_lines(strokes) / mm
        rows = [
            replace(row, lines_mm=tuple(lines[np.abs(lines - row.level_mm) < 6].tolist()))
            for row in rows
            if top <= row.level_mm <= bottom
        ]
        if not rows:
            continue
        if millimetre is None:
            remarks.doubts.append(
                "The page has no ECG grid, so it is taken to be at true size; if it was scaled, "
                "the heart rate is wrong: give the speed on the page with --speed."
            )
        elif millimetre != POINTS_PER_MM:
            remarks.notes.append(f"By its grid, the page is at {mm / POINTS_PER_MM:.1%} of size.")
        render = partial(_render_without_text, content, index, page.get_rotation(), mm)
        slack_mm = 2.1 * step_mm if step_mm else 0.2
        sheets.append(Sheet(index + 1, rows, step_mm, slack_mm, pulse, render, _words(page, mm)))
    return sheets


def render_scans(document: Any, crop: Box | None) -> Iterator[tuple[Image.Image, float]]:
    """Yield each page as a picture, with the pixels of its scan to one of the picture's."""
    for page in document:
        scans = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
        scan = max(scans, key=lambda scan: math.prod(scan.get_px_size()), default=None)
        native, finest = None, math.inf
        if scan is not None:
            left, bottom, right, top = scan.get_bounds()
            area = max((right - left) * (top - bottom), 1)
            native = math.sqrt(math.prod(scan.get_px_size()) / area)
            if area > math.prod(page.get_size()) / 2:
                finest = native * (1 - 1e-5)  # pixel for pixel, as sizes are rounded up
        image, zoom = _render(page, crop, finest)
        yield image, (native or zoom) / zoom


def _read_upright(page: Any, crop: Box) -> list[Stroke]:
    """Read the strokes, first turning a page whose trace runs up or down it."""
    strokes = read_strokes(page, _to_screen(page), tuple(np.multiply(crop, page.get_size() * 2)))
    across, down = _travel(strokes)
    if abs(down) <= 3 * abs(across):
        return strokes
    page.set_rotation((page.get_rotation() + (270 if down > 0 else 90)) % 360)
    return read_strokes(page, _to_screen(page), tuple(np.multiply(crop, page.get_size() * 2)))


def _straight_lines(strokes: list[Stroke], axis: int) -> Floats:
    """Return the x (axis 0) of the long upright segments, or the y (axis 1) of the level ones."""
    starts = np.concatenate([stroke.points[:-1] for stroke in strokes])
    steps = np.abs(np.concatenate([stroke.points[1:] for stroke in strokes]) - starts)
    straight = (steps[:, axis] < 1e-3) & (steps[:, 1 - axis] > 10 * POINTS_PER_MM)
    return np.unique(starts[straight, axis])


def _bold_lines(strokes: list[Stroke]) -> Floats:
    """Return the heights of the level lines, without those of a pen that draws every millimetre."""
    by_pen = defaultdict(list)
    for stroke in strokes:
        by_pen[stroke.pen].append(stroke)
    lines = sorted((_straight_lines(same, 1) for same in by_pen.values()), key=len)
    has_fine = len(lines) > 1 and len(lines[-1]) > 3 * len(lines[-2]) > 6
    return np.concatenate(lines[:-1] if has_fine else lines)


def _travel(strokes: list[Stroke]) -> Floats:
    """Sum the slanting segments. Those of a trace cancel out, except along its time axis."""
    steps = np.concatenate([np.zeros((1, 2))] + [np.diff(s.points, axis=0) for s in strokes])
    travel: Floats = steps[(np.abs(steps) > 1e-4).all(axis=1)].sum(axis=0)
    return travel


def _to_screen(page: Any) -> Floats:
    """Return the matrix from PDF space to points from the top left of the page as it is shown."""
    left, bottom, right, top = page.get_bbox()
    matrices = {
        0: [[1, 0, 0], [0, -1, 0], [-left, top, 1]],
        90: [[0, 1, 0], [1, 0, 0], [-bottom, -left, 1]],
        180: [[-1, 0, 0], [0, 1, 0], [right, -bottom, 1]],
        270: [[0, -1, 0], [-1, 0, 0], [top, right, 1]],
    }
    return np.array(matrices[page.get_rotation()], float)


def _measure_millimetre(page: Any, strokes: list[Stroke]) -> float | None:
    """Return the points in a millimetre of the grid: a page may be shrunk to fit its paper."""
    grid, zoom = measure_drawn_grid(_straight_lines(strokes, 0)), 1.0
    if grid is None:  # it may be a pattern, a picture or thin rectangles
        image, zoom = _render(page, None, _TILE_ZOOM)
        grid = measure_grid(enhance_lines(image)) if min(image.size) > 32 else None
    if grid is None:
        return None
    spacing_mm = grid.spacing / zoom / POINTS_PER_MM
    if any(abs(spacing_mm / usual - 1) < 0.003 for usual in (1, 5, 10, 25)):
        return POINTS_PER_MM
    return grid.pixels_per_mm / zoom


def _render(page: Any, crop: Box | None, finest: float) -> tuple[Image.Image, float]:
    """Return a page's picture, and its pixels a point: `finest`, unless that makes too many."""
    left, top, right, bottom = crop or _WHOLE_PAGE
    width, height = page.get_size()
    area = width * height * (right - left) * (bottom - top)
    zoom = min(finest, math.sqrt(WORKING_PIXELS / area), 30_000 / max(width, height))
    margins = left * width, (1 - bottom) * height, (1 - right) * width, top * height
    try:
        return page.render(zoom, crop=margins, may_draw_forms=False).to_pil().convert("RGB"), zoom
    except ValueError as error:
        raise InputError("The page, as cropped, has no area; give a larger --crop.") from error


def _render_without_text(content: bytes, index: int, rotation: int, mm: float) -> Image.Image:
    with open_pdf(content) as document:
        page = document[index]
        page.set_rotation(rotation)
        for text in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT]):
            pypdfium2.raw.FPDFPageObj_SetIsActive(text, False)
        image, zoom = _render(page, None, PIXELS_PER_MM / mm)
    width, height = (min(round(side * PIXELS_PER_MM / mm / zoom), 8000) for side in image.size)
    return image.resize((width, height), Image.Resampling.HAMMING)


def _words(page: Any, mm: float) -> list[Words]:
    text, matrix = page.get_textpage(), _to_screen(page)
    words = []
    for index in range(text.count_rects()):
        left, bottom, right, top = text.get_rect(index)
        x, y, _ = np.array([(left + right) / 2, (bottom + top) / 2, 1]) @ matrix / mm
        words.append(Words(text.get_text_bounded(left, bottom, right, top).strip(), x, y))
    return words
