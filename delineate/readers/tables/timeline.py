"""From a column of time stamps to a rate, and to the place of each run of rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from delineate.arrays import Bools, Floats, Ints
from delineate.errors import InputError
from delineate.readers.tables.jumps import find_jumps

_CONTEXT = 2048  # stamps of the block before, with which a block is judged
_KEPT_A_BLOCK = 2**14
_FIT_PASSES = 3
_MAX_DISORDER = 0.25  # a rate as uncertain as this comes from rows that are out of order
_DISORDERED = "Its time column does not rise steadily; sort the rows by time."
_STRETCHES = 8  # of a run, whose rates are compared
_MAX_OVERLAP_ROWS = 16  # by which a run may seem to start before the last one has ended


class Fit(NamedTuple):
    period: float  # from row to row, in the unit of the stamps
    precision: float  # the share by which the period could differ without the stamps showing it
    wander: float  # the largest share by which a stretch's own period differs


class Timeline:
    """Takes stamps block by block, and keeps only the jumps and enough stamps for a fit.

    Args:
        wraps: The values at which the clock may start again from zero.
        modulus: The value at which it is known to.
    """

    def __init__(self, wraps: Sequence[float] = (), modulus: float | None = None) -> None:
        self._wraps, self._modulus = wraps, modulus
        self.n_rows = 0
        self._last_stamp = np.nan
        self._recent: tuple[Ints, Floats] = (np.empty(0, np.int64), np.empty(0))
        self._kept: list[tuple[Ints, Floats, Bools]] = []

    def add(self, stamps: Floats) -> None:
        """Take the next rows' stamps, NaN where a row has none."""
        rows: Ints = np.flatnonzero(np.abs(stamps) < 1e30)
        stamps, rows, self.n_rows = stamps[rows], rows + self.n_rows, self.n_rows + len(stamps)
        if not len(rows):
            return
        steps = self._unwrap(np.diff(stamps, prepend=self._last_stamp))
        self._last_stamp = stamps[-1]
        is_new = steps != 0
        old_rows, old_times = self._recent
        times = np.cumsum(np.nan_to_num(steps[is_new])) + old_times[-1:].sum()
        rows, times = np.r_[old_rows, rows[is_new]], np.r_[old_times, times]
        self._recent = rows[-_CONTEXT:].copy(), times[-_CONTEXT:].copy()

        starts_run = np.r_[True, find_jumps(rows, times)]
        keep = starts_run | np.r_[starts_run[1:], True]
        keep[:: len(keep) // _KEPT_A_BLOCK | 1] = True
        keep[: len(old_rows)] = False
        self._kept.append((rows[keep], times[keep], starts_run[keep]))

    def fit(self) -> Fit | None:
        """Fit one period to all the runs, or return None if the stamps are too few."""
        if not self._kept:
            return None
        rows, times, run = self._gather()
        if ((np.diff(times) < 0) & (np.diff(run) > 0)).sum() > len(rows) / 4:
            raise InputError(_DISORDERED)
        if run[-1] == len(run) - 1:  # no run has two stamps
            return None
        weights: Floats = np.ones(len(rows))
        for _ in range(_FIT_PASSES):
            x, y = (values - _average(values, run, weights)[run] for values in (rows, times))
            period = float((weights * x) @ y / ((weights * x) @ x))
            residuals = y - period * x
            weights = _weigh(residuals, period)

        longest = run == np.bincount(run).argmax()
        scatter = np.sqrt(np.average(residuals**2, weights=weights)) / abs(period or np.nan)
        precision = float(2 * scatter + 0.01) / float(np.ptp(rows[longest]))
        if not (period > 0 and precision < _MAX_DISORDER):
            raise InputError(_DISORDERED)
        return Fit(period, precision, _measure_wander(x[longest], residuals[longest] / period))

    def place(self, period: float) -> tuple[list[int], list[int]]:
        """Return the first row of each run and its position, both counted in samples."""
        rows, times, run = self._gather()
        delays = times / period - rows
        lost = _average(delays, run, np.ones(len(rows)))
        lost = _average(delays, run, _weigh(delays - lost[run], 1.0))
        firsts = np.flatnonzero(np.diff(run)) + 1
        backwards = (times[firsts] < times[firsts - 1]) & (np.diff(lost) < -_MAX_OVERLAP_ROWS)
        if backwards.any():
            raise InputError(
                f"Its time runs backwards at data row {rows[firsts[backwards][0]] + 1}; "
                "sort the rows, or split the file there."
            )
        starts, shifts = [0], [0]
        for row, shift in zip(rows[firsts].tolist(), np.rint(lost[1:] - lost[0]), strict=True):
            if shift > shifts[-1]:
                starts.append(row)
                shifts.append(int(shift))
        return starts, [row + shift for row, shift in zip(starts, shifts, strict=True)]

    def _gather(self) -> tuple[Ints, Floats, Ints]:
        rows, times, starts_run = map(np.concatenate, zip(*self._kept, strict=True))
        if len(rows) > 3 and not starts_run[1] and rows[2] - rows[1] > 1:
            # A coarse clock's first stamp was not read at a tick, so it is late for its row.
            rows, times, starts_run = rows[1:], times[1:], np.r_[True, starts_run[2:]]
        return rows, times, np.cumsum(starts_run) - 1

    def _unwrap(self, steps: Floats) -> Floats:
        if self._modulus:
            return steps % self._modulus
        for wrap in self._wraps:
            steps[(steps >= -wrap) & (steps < -wrap * 15 / 16)] += wrap
        return steps


def _average(values: Floats | Ints, run: Ints, weights: Floats) -> Floats:
    return np.bincount(run, values * weights) / np.bincount(run, weights)


def _weigh(residuals: Floats, period: float) -> Floats:
    """Give next to no weight to the stamps of a stall, which are far off the line."""
    distance = np.abs(residuals - np.median(residuals))
    return np.where(distance <= 6 * np.median(distance) + abs(period), 1.0, 1e-9)


def _measure_wander(rows: Floats, delays: Floats) -> float:
    if len(rows) < 64 * _STRETCHES:
        return 0.0
    stretches = np.array_split(np.c_[rows, delays], _STRETCHES)
    spans = np.diff([np.median(stretch, axis=0) for stretch in stretches], axis=0)
    return float(np.abs(spans[:, 1] / spans[:, 0]).max())
