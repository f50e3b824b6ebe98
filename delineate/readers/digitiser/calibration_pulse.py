"""Find the calibration pulse, and keep it out of the signal."""

import numpy as np
from scipy import ndimage

from delineate.arrays import Bools, Floats, find_runs
from delineate.readers.digitiser.picture.ink import FAINTEST, Ink
from delineate.readers.digitiser.traced_page import PIXELS_PER_MM as MM
from delineate.readers.digitiser.traced_page import Pulse

GAINS_MM_PER_MV = (5.0, 10.0, 20.0)
_WIDTHS_MM = (1.8, 11.0)  # from 80 ms at 25 mm/s to 200 ms at 50
_LONGEST_FOOT_MM = 5

Patch = tuple[slice, slice]


def cut_pulse(points: Floats) -> tuple[Floats, Pulse | None]:
    """Remove a pulse and its feet from either end of a drawn line of (x, y) millimetres."""
    edges = np.flatnonzero(np.abs(np.diff(points[:, 1])) > 1e-3)
    if len(edges) < 2:
        return points, None
    if pulse := _between(points, edges[0], edges[1]):
        return points[edges[2] + 1 if len(edges) > 2 else len(points) :], pulse
    if pulse := _between(points, edges[-2], edges[-1]):
        return points[: edges[-3] + 1], pulse
    return points, None


def find_pulses(ink: Ink) -> tuple[Pulse | None, list[Patch]]:
    """Return the first pulse in a picture, and the patches that cover the outlines of all."""
    inked = ink.strength > FAINTEST
    across_lines = inked | (ink.dark & ndimage.grey_closing(inked, (MM + 1, 1)))
    upright = ndimage.maximum_filter1d(
        ndimage.minimum_filter1d(across_lines | ink.ruled, 4 * MM + 1, 0), 4 * MM + 1, 0
    )
    strokes = [
        (rows.start, rows.stop, columns.start, columns.stop)
        for rows, columns in ndimage.find_objects(ndimage.label(upright)[0])
        if columns.stop - columns.start <= 1.2 * MM
    ]
    first, patches = None, []
    boxes = np.array(strokes).reshape(-1, 4)
    for top, bottom, left, inner in strokes:
        level = (np.abs(boxes[:, :2] - (top, bottom)) <= 0.6 * MM).all(axis=1)
        for _, _, outer, right in boxes[level & (boxes[:, 2] > inner)]:
            pen = inner - left
            pulse = Pulse((outer + right - left - inner) / 2 / MM, (bottom - top - pen) / MM)
            if (
                not _plausible(pulse)
                or not ink.dark[max(top - 3, 0) : top + pen + 2, inner:outer].any(0).all()
            ):
                continue
            sole = slice(max(bottom - pen - 3, 0), bottom + 3)
            foot = _foot_length(inked[sole, :left]) + 2
            sides = slice(max(top - 4, 0), bottom + 4)
            first = first or pulse
            patches += [
                (sides, slice(max(left - 2, 0), inner + 2)),
                (sides, slice(outer - 2, right + 2)),
                (slice(sides.start, top + pen + 3), slice(left, right)),
                (sole, slice(max(left - foot, 0), left)),
                (sole, slice(right, right + foot)),
            ]
    return first, patches


def _between(points: Floats, rise: int, fall: int) -> Pulse | None:
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = points[[rise, rise + 1, fall, fall + 1]]
    pulse = Pulse(float(x2 + x3 - x0 - x1) / 2, float(y0 - y1))
    square = max(x1 - x0, x3 - x2, abs(y3 - y0), abs(y2 - y1)) < 0.3
    return pulse if square and _plausible(pulse) else None


def _plausible(pulse: Pulse) -> bool:
    return _WIDTHS_MM[0] <= pulse.width_mm <= _WIDTHS_MM[1] and any(
        abs(pulse.height_mm / gain - 1) < 0.12 for gain in GAINS_MM_PER_MV
    )


def _foot_length(before: Bools) -> int:
    starts, ends = find_runs(before.sum(axis=0) > 0)
    touching = len(ends) and ends[-1] >= before.shape[1] - 1
    return min(int(ends[-1] - starts[-1]), _LONGEST_FOOT_MM * MM) if touching else 0
