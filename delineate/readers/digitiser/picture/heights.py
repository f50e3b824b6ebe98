"""Turn the ink along each row's way into one height a column."""

import numpy as np
from scipy import ndimage, signal

from delineate.arrays import Bools, Floats, fill_runs, find_runs
from delineate.readers.digitiser.picture.follow import Way
from delineate.readers.digitiser.picture.ink import FAINTEST, Ink
from delineate.readers.digitiser.traced_page import PIXELS_PER_MM as MM
from delineate.readers.digitiser.traced_page import Row

MAX_BREAK_MM = 1.5  # 60 ms at 25 mm/s: no whole QRS complex fits into it


def measure_pen(way: Way) -> float:
    """Return the trace's thickness in pixels."""
    lengths = way.bottom - way.top
    return float(np.percentile(lengths[lengths > 0], 25))


def read_columns(way: Way, ink: Ink, others: list[Way]) -> Row:
    """Take the middle of the ink in each column, but its far end at the tip of a complex."""
    heights = np.arange(way.top.min(), way.bottom.max())[:, None]
    area = slice(way.top.min(), way.bottom.max()), slice(way.start, way.start + len(way.y))
    weights = np.maximum(ink.strength[area] - FAINTEST / 2, 0.02 * ink.ruled[area])
    weights *= (heights >= way.top) & (heights < way.bottom)
    mass = weights.sum(axis=0)
    known = (mass > 0) & ~_crossed(way, others)
    if not known.any():
        known = mass > 0
    index = np.arange(len(mass))
    y = np.interp(index, index[known], (weights * (heights + 0.5)).sum(axis=0)[known] / mass[known])
    _restore_tips(y, way, known)
    starts, ends = find_runs(mass == 0)
    wide = ends - starts > MAX_BREAK_MM * MM
    y[fill_runs(starts[wide], ends[wide], len(y))] = np.nan
    return Row((way.columns + 0.5) / MM, y / MM)


def _restore_tips(y: Floats, way: Way, known: Bools) -> None:
    """Where the two strokes of a steep complex merge, the middle of the ink is short of its tip."""
    pen = measure_pen(way)
    steep = known & (way.bottom - way.top > 2.5 * pen)
    for sign, edge in ((-1, way.top + pen / 2), (1, way.bottom - pen / 2)):
        outline = sign * np.where(known, edge, y)
        tips, _ = signal.find_peaks(outline)
        sharp = outline - ndimage.grey_opening(outline, 2 * MM) >= 2 * pen
        tips = tips[(steep & sharp)[tips]]
        y[tips] = edge[tips]


def _crossed(way: Way, others: list[Way]) -> Bools:
    """Mark the columns where a complex of another row reaches into this row's ink."""
    crossed = np.zeros(len(way.y), bool)
    for other in others:
        _, mine, theirs = np.intersect1d(way.columns, other.columns, return_indices=True)
        top = ndimage.minimum_filter1d(other.top, 5)[theirs]
        bottom = ndimage.maximum_filter1d(other.bottom, 5)[theirs]
        shared = (way.top[mine] < bottom) & (top < way.bottom[mine])
        crossed[mine] |= shared & (_swing(way)[mine] < _swing(other)[theirs])
    return crossed


def _swing(way: Way) -> Floats:
    swing: Floats = ndimage.maximum_filter1d(np.abs(way.y - np.median(way.y)), MM + 1)
    return swing
