"""Piece a trace together from the strokes of a drawing, and leave the rest."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from delineate.arrays import Floats
from delineate.readers.digitiser.calibration_pulse import cut_pulse
from delineate.readers.digitiser.pdf.strokes import Stroke
from delineate.readers.digitiser.traced_page import MIN_ROW_MM, Pulse, Row

_SAME_MM = 0.004  # coordinates are often rounded to a hundredth of a point
_WIDEST_STEP_MM = 1.0  # between samples: 50 Hz at 50 mm/s
_OVERSHOOT_MM = 15.0
_STEEPEST_MM = 8.0  # from one sample to the next
_WANDER_MM = 12.0  # between the levels of two parts of one row
_LAST_ROW_MM = 2.0
_MIN_POINTS = 100
_MIN_BENDS = 20  # segments that are neither level nor upright


def find_rows(
    strokes: list[Stroke], mm: float, continued: bool
) -> tuple[list[Row], float | None, Pulse | None]:
    """Return the rows, the step between their samples, and the pulse.

    `mm` is a millimetre in the strokes' units. A `continued` trace may end after a short way.
    """
    pieces: dict[tuple[float, ...], list[Floats]] = defaultdict(list)
    for stroke in strokes:
        pieces[stroke.pen] += _pieces(stroke.points / mm, np.array(stroke.clip) / mm)
    chains, pulse = [], None
    for same_pen in pieces.values():
        lines = []
        for line in _link(_join_ends(same_pen)):
            rest, found = cut_pulse(line)
            pulse = pulse or found
            if len(rest) > 2 and _gap(rest) <= _WIDEST_STEP_MM:
                lines.append(rest)
        if any(_bends(line) >= _MIN_BENDS for line in lines):
            chains += [line for line in lines if _bends(line) or len(line) >= _MIN_POINTS]
    spaced = [_space_evenly(chain) for chain in _link(chains)]
    main, step = max(spaced, key=lambda item: len(item[0]), default=(np.zeros((1, 2)), None))
    too_little = np.ptp(main[:, 0]) < MIN_ROW_MM or len(main) < _MIN_POINTS
    if np.ptp(main[:, 0]) < _LAST_ROW_MM or (too_little and not continued):
        return [], None, None
    # Anything drawn with another step, such as a logo or an enlarged beat, is not the recording.
    kept = [
        chain
        for chain, own in spaced
        if (abs(own / step - 1) < 0.05 if own and step else _gap(chain) <= 3 * _gap(main))
    ]
    return _group(kept), step, pulse


def _gap(line: Floats) -> float:
    return float(np.median(np.diff(line[:, 0])))


def _pieces(points: Floats, clip: Floats) -> Iterator[Floats]:
    """Yield the visible parts of a stroke that run from left to right."""
    if not np.isfinite(points).all() or (points[0] == points[-1]).all():
        return  # a closed line is a frame, a dot or a letter
    if (_gap(points) if len(points) > 2 else points[1, 0] - points[0, 0]) < 0:
        points = points[::-1]
    if len(points) == 2:
        width, height = np.abs(points[1] - points[0])
        if width < _SAME_MM or (height < _SAME_MM and width > 0.9 * _WIDEST_STEP_MM):
            return  # a grid line, baseline or tick
    # A peak may leave its window for a moment; its values still count.
    top, bottom = clip[1] - _OVERSHOOT_MM, clip[3] + _OVERSHOOT_MM
    for part in np.split(points, np.flatnonzero(np.diff(points[:, 0]) < -_SAME_MM) + 1):
        part = part[(part[:, 0] >= clip[0] - _SAME_MM) & (part[:, 0] <= clip[2] + _SAME_MM)]
        if len(part) > 1 and part[:, 1].max() > top and part[:, 1].min() < bottom:
            yield part


def _join_ends(pieces: list[Floats]) -> list[Floats]:
    """Join pieces that share an end point, in whatever order they were drawn."""
    waiting: dict[tuple[int, int], list[Floats]] = {}
    chains = []
    drawn = set()
    for piece in sorted(pieces, key=lambda piece: piece[0, 0]):
        if (key := piece.tobytes()) in drawn:
            continue
        drawn.add(key)
        chain = waiting.pop(_cell(piece[0]), None)
        if chain is None:
            chains.append(chain := [piece])
        else:
            chain.append(piece[1:])
        waiting[_cell(piece[-1])] = chain
    return [np.concatenate(chain) for chain in chains]


def _cell(point: Floats) -> tuple[int, int]:
    return round(point[0] / _SAME_MM), round(point[1] / _SAME_MM)


def _link(lines: list[Floats]) -> list[Floats]:
    """Join lines of which one begins within a sample or two of where another ends."""
    closed: list[Floats] = []
    open_lines: list[Floats] = []
    for line in sorted((line for line in lines if len(line) > 2), key=lambda line: line[0, 0]):
        x, y = line[0]
        step = _gap(line)
        closed += [other for other in open_lines if other[-1, 0] < x - 2 * _WIDEST_STEP_MM]
        open_lines = [other for other in open_lines if other[-1, 0] >= x - 2 * _WIDEST_STEP_MM]
        jumps = [
            abs(other[-1, 1] - y) if abs(x - other[-1, 0]) <= 2.5 * step else np.inf
            for other in open_lines
        ]
        if 0 < step <= _WIDEST_STEP_MM and min(jumps, default=np.inf) < _STEEPEST_MM:
            before = open_lines.pop(int(np.argmin(jumps)))
            line = np.concatenate([before, line[line[:, 0] > before[-1, 0] + _SAME_MM]])
        open_lines.append(line)
    return closed + open_lines


def _bends(line: Floats) -> int:
    return int((np.abs(np.diff(line, axis=0)) > 1e-4).all(axis=1).sum())


def _space_evenly(chain: Floats) -> tuple[Floats, float | None]:
    """Undo the rounding of x where the points lie on a lattice, some perhaps left out."""
    x = chain[:, 0]
    gaps = np.diff(x)
    typical = max(_gap(chain), _SAME_MM)
    for counts in (np.ones(len(gaps)), np.rint(gaps / typical)):
        index = np.r_[0, counts.cumsum()]
        if index[-1] < 1:
            continue
        step, origin = np.polyfit(index, x, 1)
        if step > _SAME_MM and np.abs(origin + step * index - x).max() < 0.45 * step:
            return np.c_[origin + step * index, chain[:, 1]], float(step)
    return chain, None


def _group(chains: list[Floats]) -> list[Row]:
    """Put chains that are side by side into one row, with a gap between them."""
    groups: list[list[Floats]] = []
    for chain in sorted(chains, key=len, reverse=True):
        level = np.median(chain[:, 1])
        nearest = min(groups, key=lambda g: abs(np.median(g[0][:, 1]) - level), default=None)
        distance = np.inf if nearest is None else abs(np.median(nearest[0][:, 1]) - level)
        if (
            nearest
            and distance < _WANDER_MM
            and not any(_overlap(chain, other) for other in nearest)
        ):
            nearest.append(chain)
        elif distance > 2 and np.ptp(chain[:, 0]) >= _LAST_ROW_MM:  # else a shadow or a mark
            groups.append([chain])
    rows = []
    for group in groups:
        parts = [
            np.vstack([chain, [chain[-1, 0] + _SAME_MM, np.nan]])
            for chain in sorted(group, key=lambda chain: chain[0, 0])
        ]
        x, y = np.concatenate(parts)[:-1].T
        rows.append(Row(np.maximum.accumulate(x), y))
    longest = min(max(row.width_mm for row in rows), MIN_ROW_MM)
    left = min(row.x_mm[0] for row in rows if row.width_mm >= longest)
    # The last row may be short, but it begins where the others do.
    rows = [row for row in rows if row.width_mm >= MIN_ROW_MM or abs(row.x_mm[0] - left) < 1]
    return sorted(rows, key=lambda row: row.level_mm)


def _overlap(one: Floats, other: Floats) -> bool:
    return bool(min(one[-1, 0], other[-1, 0]) - max(one[0, 0], other[0, 0]) > _WIDEST_STEP_MM)
