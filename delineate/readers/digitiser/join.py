"""Lay the rows of a lead end to end, as one evenly sampled signal."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from delineate.arrays import Floats
from delineate.readers.digitiser.picture.heights import MAX_BREAK_MM
from delineate.readers.digitiser.traced_page import Remarks, Row, Sheet
from delineate.recording import MAX_FS, MIN_FS

DEFAULT_FS = 300.0  # for a trace that has no rate of its own; finer than a page is printed
_LARGE_SQUARE_MM = 5.0
_LOST_PAGE_MM = 50.0
_WANDER_MM = 1.5  # how far a row's median may be from its zero


def join_rows(
    sheets: list[Sheet], chosen: list[list[Row]], mm_per_s: float, remarks: Remarks
) -> tuple[Floats, float, int]:
    """Return the height in millimetres above the median, the sampling rate, and the start.

    The start is the number of samples between the left edge of the page's rows and this lead.
    """
    fs = _rate(sheets[0].step_mm, mm_per_s)
    step_mm = mm_per_s / fs
    pages = [(sheet, rows) for sheet, rows in zip(sheets, chosen, strict=True) if rows]
    placed: list[Row] = []
    origin_mm, top_mm, last_page = 0.0, 0.0, pages[0][0].page - 1
    for sheet, rows in pages:
        if sheet.page > last_page + 1:
            remarks.doubts.append(f"Page {last_page + 1} gave no trace; times after it are wrong.")
            origin_mm += _LOST_PAGE_MM
        last_page = sheet.page
        left, span_mm = _window(sheet, step_mm)
        slots = _number_rows(rows)
        page = [
            replace(row, x_mm=row.x_mm - left + origin_mm + slot * span_mm)
            for slot, row in zip(slots, rows, strict=True)
        ]
        origin_mm += (slots[-1] + 1) * span_mm
        if placed:
            found, error = _seam(placed[-1], page[0], sheet.slack_mm)
            if abs(found - top_mm) > 3 * error:  # otherwise the page is laid out like the last
                top_mm = found
        zeros = top_mm + _find_zeros(page, sheet.slack_mm)
        placed += [
            Row(row.x_mm, row.y_mm - zero, tuple(line - zero for line in row.lines_mm))
            for row, zero in zip(page, zeros, strict=True)
        ]
    height = -_sample(placed, step_mm)
    return height - np.nanmedian(height), fs, round(placed[0].x_mm[0] / step_mm)


def _rate(step_mm: float | None, mm_per_s: float) -> float:
    fs = mm_per_s / step_mm if step_mm else 0.0
    if not 2 * MIN_FS - 1 <= fs <= MAX_FS:
        return DEFAULT_FS
    return float(round(fs)) if abs(fs - round(fs)) < 1e-4 * fs else fs


def _number_rows(rows: list[Row]) -> list[int]:
    """Count down the page, leaving room for a row that is blank or could not be followed."""
    drops = np.diff([row.level_mm for row in rows])
    if len(drops) < 2:
        return list(range(len(rows)))
    ratios = drops / np.quantile(drops, 0.5, method="lower")
    steps = np.where(np.abs(ratios - np.rint(ratios)) < 0.15, np.maximum(np.rint(ratios), 1), 1)
    return [0, *steps.cumsum().astype(int).tolist()]


def _window(sheet: Sheet, step_mm: float) -> tuple[float, float]:
    """Return where the rows begin and how much time each holds, in millimetres."""
    left = _shared_edge(np.array([row.x_mm[0] for row in sheet.rows]))
    width = -_shared_edge(np.array([-row.x_mm[-1] for row in sheet.rows])) - left
    whole = round(width / _LARGE_SQUARE_MM) * _LARGE_SQUARE_MM
    return left, whole if abs(width - whole) <= sheet.slack_mm else width + step_mm


def _shared_edge(edges: Floats) -> float:
    """Return the position that most rows agree on; of equally common ones, the lowest."""
    edges = np.sort(edges)
    agree = np.abs(edges - edges[:, None]) < 1
    return float(np.median(edges[agree[agree.sum(axis=1).argmax()]]))


def _find_zeros(rows: list[Row], slack_mm: float) -> Floats:
    """Return the zero of each row of a page, below that of the first."""
    seams = [_seam(above, below, slack_mm) for above, below in pairwise(rows)]
    if not seams:
        return np.zeros(1)
    drops, errors = np.array(seams).T
    # Rows are usually evenly spaced, so a calm seam tells the drop at one inside a complex.
    pitch = np.average(drops, weights=errors**-2)
    zeros: Floats = np.r_[0, np.where(np.abs(drops - pitch) <= 3 * errors, pitch, drops).cumsum()]
    return zeros


def _seam(before: Row, after: Row, slack_mm: float) -> tuple[float, float]:
    """Estimate how much lower a row's zero is than that of the row before, with the error."""
    by_medians = after.level_mm - before.level_mm
    gap_mm = after.x_mm[0] - before.x_mm[-1]
    reach = np.array([0, 0.5, 1]) * slack_mm
    end = np.interp(before.x_mm[-1] - reach, before.x_mm, before.y_mm)
    start = np.interp(after.x_mm[0] + reach, after.x_mm, after.y_mm)
    if abs(gap_mm) > 2 * MAX_BREAK_MM or not np.isfinite([end, start]).all():
        return by_medians, _WANDER_MM
    slope = (end[0] - end[1] + start[1] - start[0]) / slack_mm
    by_ends = start[0] - end[0] - gap_mm * slope
    error = slack_mm / 20 + (np.ptp(end) + np.ptp(start)) * (0.25 + abs(gap_mm) / slack_mm / 2)
    weights = np.array([error, _WANDER_MM]) ** -2
    drop, error = np.average([by_ends, by_medians], weights=weights), weights.sum() ** -0.5
    # Rows sit alike on their grids, so the exact drop is one from a bold line to another.
    exact = min(
        (below - above for below in after.lines_mm for above in before.lines_mm),
        key=lambda candidate: abs(candidate - drop),
        default=np.inf,
    )
    if abs(exact - drop) <= 3 * error:
        return exact, float(error / 100 if error < _WANDER_MM / 2 else error)
    return float(drop), float(error)


def _sample(rows: list[Row], step_mm: float) -> Floats:
    x_parts: list[Floats] = []
    y_parts, end = [], -np.inf
    for row in rows:
        if x_parts and row.x_mm[0] - end > 2 * MAX_BREAK_MM:  # a break at each of the two ends
            x_parts.append(np.array([end + step_mm]))
            y_parts.append(np.array([np.nan]))
        new = row.x_mm > end + step_mm / 10
        x_parts.append(row.x_mm[new])
        y_parts.append(row.y_mm[new])
        end = max(end, row.x_mm[-1])
    x, y = np.concatenate(x_parts), np.concatenate(y_parts)
    # Rounded, so that a drawn sample beside a gap is hit exactly and keeps its value.
    position = np.round((x - x[0]) / step_mm, 2)
    height: Floats = np.interp(np.arange(int(position[-1] + 0.5) + 1), position, y)
    return height
