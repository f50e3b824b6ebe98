"""Lay the rows of a lead end to end, as one evenly sampled signal."""

from itertools import pairwise

import numpy as np

from delineate.arrays import Floats
from delineate.readers.digitiser.columns import MAX_BREAK_MM
from delineate.readers.digitiser.sheet import Remarks, Row, Sheet
from delineate.recording import MAX_FS, MIN_FS

DEFAULT_FS = 300.0  # for a trace that has no rate of its own; finer than a page is printed
_LARGE_SQUARE_MM = 5.0
_LOST_PAGE_MM = 50.0
_WANDER_MM = 1.5  # how far a row's median may be from its zero


def join_rows(
    sheets: list[Sheet], chosen: list[list[Row]], mm_per_s: float, remarks: Remarks
) -> tuple[Floats, float]:
    """Return the height in millimetres above the median, and the sampling rate."""
    fs = _rate(sheets[0].step_mm, mm_per_s)
    step_mm = mm_per_s / fs
    pages = [(sheet, rows) for sheet, rows in zip(sheets, chosen, strict=True) if rows]
    placed: list[Row] = []
    origin_mm, last_page = 0.0, pages[0][0].page - 1
    for sheet, rows in pages:
        if sheet.page > last_page + 1:
            remarks.doubts.append(f"Page {last_page + 1} gave no trace; times after it are wrong.")
            origin_mm += _LOST_PAGE_MM
        last_page = sheet.page
        left, span_mm = _window(sheet, step_mm)
        page = [
            Row(row.x_mm - left + origin_mm + index * span_mm, row.y_mm)
            for index, row in enumerate(rows)
        ]
        origin_mm += len(rows) * span_mm
        page = _level(page)
        shift = _seam(placed[-1], page[0])[0] if placed else 0.0
        placed += [Row(row.x_mm, row.y_mm - shift) for row in page]
    height = -_sample(placed, step_mm)
    return height - np.nanmedian(height), fs


def _rate(step_mm: float | None, mm_per_s: float) -> float:
    fs = mm_per_s / step_mm if step_mm else 0.0
    if not 2 * MIN_FS - 1 <= fs <= MAX_FS:
        return DEFAULT_FS
    return float(round(fs)) if abs(fs - round(fs)) < 1e-4 * fs else fs


def _window(sheet: Sheet, step_mm: float) -> tuple[float, float]:
    """Return where the rows begin and how much time each holds, in millimetres."""
    left = min(float(row.x_mm[0]) for row in sheet.rows)
    width = max(float(row.x_mm[-1]) for row in sheet.rows) - left
    whole = round(width / _LARGE_SQUARE_MM) * _LARGE_SQUARE_MM
    return left, whole if abs(width - whole) <= sheet.slack_mm else width + step_mm


def _level(rows: list[Row]) -> list[Row]:
    """Bring a page's rows to the height of the first. Rows are usually evenly spaced."""
    seams = [_seam(above, below) for above, below in pairwise(rows)]
    if not seams:
        return rows
    drops, errors = np.array(seams).T
    pitch = np.average(drops, weights=errors**-2)
    drops = np.where(np.abs(drops - pitch) <= 3 * errors, pitch, drops)
    shifts = np.r_[0, drops.cumsum()]
    return [Row(row.x_mm, row.y_mm - shift) for row, shift in zip(rows, shifts, strict=True)]


def _seam(before: Row, after: Row) -> tuple[float, float]:
    """Estimate how much lower a row's zero is than that of the row before, with the error."""
    by_medians = after.level_mm - before.level_mm
    end, start = before.y_mm[-3:], after.y_mm[:3]
    gap_mm = after.x_mm[0] - before.x_mm[-1]
    run_mm = np.ptp(before.x_mm[-3:]) + np.ptp(after.x_mm[:3])
    if gap_mm > MAX_BREAK_MM or not np.isfinite([*end, *start]).all() or not run_mm:
        return by_medians, _WANDER_MM
    rises = end[-1] - end[0], start[-1] - start[0]
    by_ends = start[0] - end[-1] - gap_mm * sum(rises) / run_mm
    error = 0.01 + 0.5 * abs(gap_mm) * (abs(rises[0]) + abs(rises[1])) / run_mm + 0.2 * abs(gap_mm)
    if abs(by_ends - by_medians) > 3 * _WANDER_MM and error > 0.1:
        return by_medians, _WANDER_MM
    return float(by_ends), float(error)


def _sample(rows: list[Row], step_mm: float) -> Floats:
    x_parts, y_parts, end = [], [], -np.inf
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
    return np.interp(np.arange(int(position[-1] + 0.5) + 1), position, y)
