"""Find the rows of a picture, and the way of the pen through each."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from delineate.arrays import Bools, Floats, Ints, fill_runs, find_runs
from delineate.readers.digitiser.picture.ink import FAINTEST, Ink
from delineate.readers.digitiser.traced_page import MIN_ROW_MM
from delineate.readers.digitiser.traced_page import PIXELS_PER_MM as MM

_REACH = 40 * MM  # from a row's level: 2 mV at the highest gain
_ROW_SPACING = 7 * MM  # rows are never closer
_WIDEST_COMPLEX = 3 * MM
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
    rows: dict[float, tuple[Way, tuple[int, int]]] = {}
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
        y = band.start + _follow(worth[band] * (1 - away)[:, None], toll[band], ink.ruled[band])
        way = _spread(y, inked)
        if (extent := _extent(way, ink, left, toll, away[y - band.start])) is None:
            continue
        tops, bottoms = (
            ndimage.minimum_filter1d(way.top, 5),
            ndimage.maximum_filter1d(way.bottom, 5),
        )
        for x in range(*extent):
            left[tops[x] : bottoms[x], x] = False
            worth[way.top[x] : way.bottom[x], x] *= 0.3
        middle = float(np.median(y[slice(*extent)]))
        if all(abs(middle - other) > _ROW_SPACING for other in rows):
            rows[middle] = way, extent
    return _trim([rows[middle] for middle in sorted(rows)]) if rows else []


def _follow(worth: Floats, toll: Floats, ruled: Bools) -> Ints:
    """Find the way, then look harder where it crosses a short break.

    A fast pen leaves little ink, so a faded complex is a break with its tip some way off.
    """
    y = _best_way(worth, toll)
    x = np.arange(len(y))
    starts, ends = find_runs((worth[y, x] < 0.6) & ~ruled[y, x])
    short = (ends - starts >= 3) & (ends - starts <= _WIDEST_COMPLEX)
    if not short.any():
        return y
    breaks = fill_runs(starts[short] - 2, ends[short] + 2, len(y))
    return _best_way(worth * np.where(breaks, 4, 1).astype("f4"), toll)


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


def _extent(
    way: Way, ink: Ink, unclaimed: Bools, toll: Floats, away: Floats
) -> tuple[int, int] | None:
    """Return the columns that hold the row, without margins and labels, if there is a row."""
    here = way.y, way.columns
    ruled = ink.ruled[here]
    visible = ink.strength[here] > np.where(ruled, 2 * FAINTEST, FAINTEST)
    own = visible & unclaimed[here]
    stroke = visible & ~ink.curves[here] & ~ink.blots[here]
    credit = np.select([own & ruled, own, ruled, stroke], [0.3, 1, -0.3, 0.5], -0.5)
    credit = np.minimum(credit, 2 - 3.5 * away)  # that far off, the ink is another row's
    for x in np.flatnonzero(np.abs(np.diff(way.y)) > MM) + 1:
        credit[x] -= 8 * (toll[slice(*sorted(way.y[x - 1 : x + 1])), x] - _OVER_INK).sum()
    total = np.r_[0, credit.cumsum()]
    stop = int((total - np.minimum.accumulate(total)).argmax())
    start = int(total[: stop + 1].argmin())
    if own[start:stop].sum() < MIN_ROW_MM * MM:
        return None
    # What is left of a ruled line is level, whatever ticks and digits it leads past.
    heights = way.y[start:stop][own[start:stop]]
    bends = np.abs(heights - ndimage.median_filter(heights, 10 * MM, mode="nearest")) > MM / 2
    return (start, stop) if bends.mean() > 0.02 or ruled[start:stop].mean() < 0.5 else None


def _trim(rows: list[tuple[Way, tuple[int, int]]]) -> list[Way]:
    """Cut each way to its row. One that ends under a ruled line goes on as far as the others."""
    left = min(start for _, (start, _) in rows)
    right = max(stop for _, (_, stop) in rows)
    ways = []
    for index, (way, (start, stop)) in enumerate(rows):
        followed = (way.bottom > way.top) & (np.abs(way.y - np.median(way.y[start:stop])) < 5 * MM)
        if index > 0 and start > left and followed[left:start].mean() > 0.8:
            start = left
        if index < len(rows) - 1 and stop < right and followed[stop:right].mean() > 0.8:
            stop = right
        ways.append(Way(start, way.y[start:stop], way.top[start:stop], way.bottom[start:stop]))
    return ways
