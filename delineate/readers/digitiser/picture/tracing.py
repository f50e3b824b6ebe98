"""Recover the rows of a picture: straighten, measure, take out the grid, follow the pen."""

from functools import partial

import numpy as np
from PIL import Image, ImageOps
from scipy import ndimage

from delineate.arrays import Bools, find_runs
from delineate.errors import InputError
from delineate.readers.digitiser.calibration_pulse import find_pulses
from delineate.readers.digitiser.picture import grid
from delineate.readers.digitiser.picture.follow import follow_rows
from delineate.readers.digitiser.picture.heights import measure_pen, read_columns
from delineate.readers.digitiser.picture.ink import favour_colour, separate, whiten
from delineate.readers.digitiser.traced_page import PIXELS_PER_MM, Remarks, Sheet

NO_TRACE = (
    "No ECG trace was found; give the device's own PDF or an upright, sharp picture of it, "
    "or mark the trace with --crop."
)
_MIN_SIDE = 32  # pixels
_MAX_AREA_MM2 = 300_000  # over twice A3
_THICKEST_PEN_MM = 1.4
_TALLEST_ROW_MM = 80
_SLACK_MM = 1.0


class BlankPage(InputError):
    """A page on which no ECG can be read. Other pages of the file may hold one."""


def scan_page(
    image: Image.Image, page: int, pixels_per_mm: float | None, remarks: Remarks
) -> Sheet:
    """Read a page, or raise `BlankPage`."""
    if min(image.size) < _MIN_SIDE:
        raise BlankPage(NO_TRACE)
    if _is_light_on_dark(image):
        image = ImageOps.invert(image)
    lines = grid.enhance_lines(image)
    if np.abs(lines).max() < 2:
        raise BlankPage(NO_TRACE)
    rise, lean = grid.measure_slope(lines), grid.measure_slope(lines.T)
    if abs(rise + lean) > 0.05:  # far from square, so the upright strokes are not the grid's
        lean = -rise
    measured = grid.measure_grid(lines, lean)
    if measured is None:  # the slopes are the trace's own
        rise = lean = 0.0
    doubted = None if pixels_per_mm or not measured or measured.certain else measured
    if pixels_per_mm is None:
        if measured is None:
            raise BlankPage(
                "No ECG grid was found, so the time scale is unknown; if there is a trace, give "
                "--pixels-per-mm, or use a sharper picture taken square on."
            )
        pixels_per_mm = measured.pixels_per_mm
    upright = _straighten(image, rise, lean, pixels_per_mm)

    ink = separate(whiten(upright.convert("L")))
    if ink is None:
        raise BlankPage(NO_TRACE)
    if _runs_downwards(ink.curves):
        raise BlankPage("The trace runs down the picture; turn it upright.")
    pulse, patches = find_pulses(ink)
    if (light := favour_colour(upright, ink)) is not None:
        ink = separate(light) or ink
    for patch in patches:
        ink.strength[patch] = ink.curves[patch] = 0
    ways = [way for way in follow_rows(ink) if measure_pen(way) <= _THICKEST_PEN_MM * PIXELS_PER_MM]
    if not ways:
        raise BlankPage(NO_TRACE)
    if doubted and not pulse:  # a pulse of a usual size bears the scale out
        remarks.doubts.append(
            f"The grid has squares of one size only, taken to be {doubted.spacing_mm} mm; "
            "if they are not, the heart rate is wrong: give --pixels-per-mm."
        )
    rows = [read_columns(way, ink, [other for other in ways if other is not way]) for way in ways]
    return Sheet(page, rows, None, _SLACK_MM, pulse, partial(Image.Image.copy, upright))


def _is_light_on_dark(image: Image.Image) -> bool:
    """Lines are the minority in any patch, so they pull its mean away from its median."""
    grey = np.asarray(image.convert("L"))
    rows, columns = (size // _MIN_SIDE for size in grey.shape)
    patches = grey[: rows * _MIN_SIDE : 2, : columns * _MIN_SIDE : 2]
    patches = patches.reshape(rows, _MIN_SIDE // 2, columns, _MIN_SIDE // 2)
    median = np.median(patches, axis=(1, 3))
    pull = np.clip(patches.mean(axis=(1, 3)) - median, -10, 10)
    return bool(pull[median < 128].sum() > max(-pull[median >= 128].sum(), 0))


def _runs_downwards(curves: Bools) -> bool:
    def longest_mm(axis: int) -> float:
        reached = ndimage.maximum_filter1d(curves.any(axis=axis), 5 * PIXELS_PER_MM)
        starts, ends = find_runs(reached)
        return float((ends - starts).max(initial=0)) / PIXELS_PER_MM

    return longest_mm(1) > max(1.7 * longest_mm(0), _TALLEST_ROW_MM)


def _straighten(image: Image.Image, rise: float, lean: float, pixels_per_mm: float) -> Image.Image:
    """Resample to `PIXELS_PER_MM`, so that lines of slope `rise` and `lean` are on the axes."""
    if image.width * image.height / pixels_per_mm**2 > _MAX_AREA_MM2:
        raise BlankPage(
            "At this scale the picture is larger than any ECG paper; check --pixels-per-mm, "
            "or mark the trace with --crop."
        )
    # The spacing was measured along a row of pixels, which crosses tilted lines obliquely.
    step = pixels_per_mm / PIXELS_PER_MM / (1 - rise * lean)
    if step > 1.3:  # an affine transform alone would skip thin lines
        size = round(image.width / step), round(image.height / step)
        step *= size[0] / image.width
        image = image.resize((max(size[0], 1), max(size[1], 1)), Image.Resampling.HAMMING)
    to_source = step * np.array([[1, lean], [rise, 1]])
    corners = np.linalg.solve(to_source, np.diag(image.size) @ [[0, 0, 1, 1], [0, 1, 0, 1]])
    width, height = np.maximum(np.ptp(corners, axis=1).astype(int), _MIN_SIDE)
    matrix = np.c_[to_source, to_source @ corners.min(axis=1)]
    paper = np.percentile(np.asarray(image)[::8, ::8], 75, axis=(0, 1)).astype(int)
    return image.transform(
        (int(width), int(height)),
        Image.Transform.AFFINE,
        matrix.ravel().tolist(),
        Image.Resampling.BICUBIC,
        fillcolor=tuple(paper.tolist()),
    )
