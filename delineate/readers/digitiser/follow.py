"""Find the rows of a picture, and the way of the pen through each."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from delineate.arrays import Bools, Floats, Ints, find_runs
from delineate.readers.digitiser.ink import FAINTEST, Ink
from delineate.readers.digitiser.sheet import MIN_ROW_MM
from delineate.readers.digitiser.sheet import PIXELS_PER_MM as MM

_REACH = 40 * MM  # from a row's level: 2 mV at the highest gain
_ROW_SPACING = 7 * MM  # rows are never closer
_MAX_TRIES = 30
# What a column is worth where the way lands on something other than a curve, which is worth 1.
_ON_STROKE, _ON_BLOT, _ON_RULE = 0.8, 0.5, 0.25
# What a pixel up or down costs.
_OVER_INK, _OVER_PAPER = 0.004, 0.08


@dataclass(frozen=True)
class Way:
    """The pen's height in each column from `start` on, and the ink that it is in there."""

    start: int
    y: Ints
    top: Ints
    bottom: Ints  # exclusive; equal to `top` where there is no ink

    @property
    def columns(self) -> Ints:
        return np.arange(self.start, self.start + len(self.y))


def follow_rows(ink: Ink) -> list[Way]:
    """Take rows one at a time, the fullest first, until the curves that remain make none."""
    seen = np.clip((ink.strength - 0.1) / 0.4, 0, 1)
    worth = seen * np.where(ink.curves, 1, np.where(ink.blots, _ON_BLOT, _ON_STROKE)).astype("f4")
    worth = np.maximum(worth, np.float32(_ON_RULE) * ink.ruled)
    toll = _OVER_INK + _OVER_PAPER * (1 - np.maximum(seen, ink.ruled))
    inked = (ink.strength > FAINTEST) | ink.ruled
    left = ink.curves.copy()
    spent = np.zeros(len(left), bool)
    ways = []
    for _ in range(_MAX_TRIES):
        fullness = ndimage.gaussian_filter1d(left.sum(axis=1, dtype=np.float32), MM) * ~spent
        level = int(fullness.argmax())
        if fullness[level] < 4:
            break
        near = slice(max(level - 2 * MM, 0), level + 2 * MM)
        spent[near] = True
        if left[near].any(axis=0).sum() < MIN_ROW_MM * MM / 2:
            continue
        band = slice(max(level - _REACH, 0), min(level + _REACH, len(left)))
        away = np.abs(np.arange(band.start, band.stop) - level, dtype=np.float32) / _REACH
        y = band.start + _best_way(worth[band] * (1 - away)[:, None], toll[band])
        way = _trim(_spread(y, inked), ink, left)
        if way is None:
            continue
        for x, top, bottom in zip(way.columns, way.top, way.bottom, strict=True):
            left[top:bottom, x] = False
            worth[top:bottom, x] *= 0.3
        if all(abs(np.median(way.y) - np.median(other.y)) > _ROW_SPACING for other in ways):
            ways.append(way)
    return sorted(ways, key=lambda way: float(np.median(way.y)))


def _best_way(worth: Floats, toll: Floats) -> Ints:
    """Return the height in each column of the way with most worth after tolls (Viterbi)."""
    worth, climb = np.ascontiguousarray(worth.T), np.ascontiguousarray(toll.cumsum(axis=0).T)
    scores = np.zeros((len(worth) + 1, worth.shape[1]), np.float32)
    for x, (gain, cost) in enumerate(zip(worth, climb, strict=True)):
        from_above = np.maximum.accumulate(scores[x] + cost) - cost
        from_below = np.maximum.accumulate((scores[x] - cost)[::-1])[::-1] + cost
        scores[x + 1] = np.maximum(from_above, from_below) + gain
    y = np.full(len(worth), scores[-1].argmax())
    for x in range(len(worth) - 1, 0, -1):
        y[x - 1] = (scores[x] - np.abs(climb[x] - climb[x, y[x]])).argmax()
    return y


def _spread(y: Ints, inked: Bools) -> Way:
    """Extend the way up and down to the ends of the ink that it touches."""
    height = len(inked)
    starts, ends = find_runs(np.pad(inked.T, ((0, 0), (0, 1))).ravel())
    origin = np.arange(len(y)) * (height + 1)
    run = np.maximum(np.searchsorted(starts, origin + y, side="right") - 1, 0)
    inside = (starts[run] <= origin + y) & (origin + y < ends[run])
    top, bottom = (np.where(inside, edge[run] - origin, y) for edge in (starts, ends))
    return Way(0, y, top, bottom)


def _trim(way: Way, ink: Ink, unclaimed: Bools) -> Way | None:
    """Cut off the margins and their labels. None where what remains is no row."""
    x = way.columns
    own = unclaimed[way.y, x]
    visible = ink.strength[way.y, x] > FAINTEST
    starts, ends = find_runs(ndimage.binary_closing(np.pad(visible, MM), np.ones(MM // 2))[MM:-MM])
    pieces = [(a, b) for a, b in zip(starts, ends, strict=True) if own[a:b].sum() >= 2 * MM]
    if not pieces or own.sum() < MIN_ROW_MM * MM:
        return None
    first, last = pieces[0][0], pieces[-1][1]
    # The trace may go on in short strokes, where it dips in and out of a ruled line.
    stroke = visible & ~ink.blots[way.y, x]
    on_ink = ndimage.binary_closing(np.pad(way.bottom > way.top, MM), np.ones(MM // 2))[MM:-MM]
    for a, b in zip(*find_runs(on_ink), strict=True):
        marks = a + np.flatnonzero(ndimage.binary_opening(stroke[a:b], np.ones(3)))
        if a < last and b > first and len(marks):
            first, last = min(first, marks[0]), max(last, marks[-1] + 1)
    kept = slice(first, last)
    if (own | ink.ruled[way.y, x])[kept].mean() < 0.5:
        return None
    return Way(int(first), way.y[kept], way.top[kept], way.bottom[kept])
