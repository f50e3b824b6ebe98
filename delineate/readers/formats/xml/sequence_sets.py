"""Lay the sequence sets of an aECG series on one time axis.

Writers round both the time between samples and the time at which a set starts. So sets with the
same leads follow one another without a gap, unless their times differ by more than that explains.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.lazy_signals import InMemory, Piece, Spliced
from delineate.readers.limits import check_channel_count
from delineate.readers.request import RATE_TOLERANCE, Request, Trace

_MAX_ROUNDING = 0.03  # of an increment, as 0.002 s for 512 Hz
_MIN_REPEATED = 8  # samples, in all leads, that cannot be equal by chance


@dataclass(frozen=True)
class Timing:
    """The times of a set.

    Attributes:
        rounding: The last digit of the increment, as a share of it.
        tick_s: The last digit of the start. Without a start, any time is possible.
        stamp: The start as the file writes it, if that is a date.
    """

    fs: float | None = None
    rounding: float = 0.0
    start_s: float = 0.0
    tick_s: float = np.inf
    stamp: str | None = None


@dataclass(frozen=True)
class SequenceSet:
    timing: Timing
    leads: dict[str, tuple[Floats, str | None]]  # the samples and the unit of each

    @property
    def n_samples(self) -> int:
        return len(next(iter(self.leads.values()))[0])

    @property
    def duration_s(self) -> float:
        return self.n_samples / (self.timing.fs or 1)


def join_sets(sets: list[SequenceSet], request: Request) -> list[Trace]:
    """Return a trace for each lead, with its start counted from that of the first set."""
    origin_s = min(own.timing.start_s for own in sets)
    runs = defaultdict(list)
    for own in sorted(sets, key=lambda own: own.timing.start_s):
        runs[frozenset(own.leads), own.timing.fs].append(own)
    pieces: dict[str, dict[tuple[float | None, str | None], list[Piece]]] = {}
    for (_, fs), run in runs.items():
        for own, position in _place_run(run, origin_s, request):
            for lead, (samples, unit) in own.leads.items():
                piece = Piece(position, len(samples), InMemory(samples))
                pieces.setdefault(lead, defaultdict(list))[fs, unit].append(piece)
            check_channel_count(len(pieces))

    traces = []
    for lead, by_scale in pieces.items():
        fs, unit = max(
            by_scale, key=lambda key: sum(p.length for p in by_scale[key]) / (key[0] or 1)
        )
        if len(by_scale) > 1:
            request.doubts.append("Parts of a lead differ in rate or unit; the longest was read.")
        first, joined = _splice(by_scale[fs, unit])
        traces.append(Trace(joined, fs, lead, unit, start_s=first / (fs or 1)))
    return traces


def _place_run(
    run: list[SequenceSet], origin_s: float, request: Request
) -> list[tuple[SequenceSet, int]]:
    """Return each of the sets that have the same leads, with the position of its first sample."""
    fs = run[0].timing.fs or request.fs or 1.0
    placed = [(run[0], round((run[0].timing.start_s - origin_s) * fs))]
    for own in run[1:]:
        before, position = placed[-1]
        step = round((own.timing.start_s - before.timing.start_s) * fs)
        if _repeats(before, own, step):
            if step + own.n_samples > before.n_samples:
                placed.append((own, position + step))
        elif _follows(before, own, step / fs, fs, request):
            placed.append((own, position + before.n_samples))
        elif step > before.n_samples:
            placed.append((own, position + step))
        else:
            raise InputError(
                "Its sequence sets overlap in time with different samples, so their order is "
                "unknown; export it again."
            )
    return placed


def _repeats(before: SequenceSet, own: SequenceSet, step: int) -> bool:
    """Tell whether a set, `step` samples after another, starts with samples which that one has."""
    count = min(before.n_samples - step, own.n_samples)
    return count * len(own.leads) >= _MIN_REPEATED and all(
        np.array_equal(before.leads[lead][0][step : step + count], samples[:count])
        for lead, (samples, _) in own.leads.items()
    )


def _follows(
    before: SequenceSet, own: SequenceSet, step_s: float, fs: float, request: Request
) -> bool:
    """Tell whether rounding explains why a set does not start just where the one before ends."""
    duration_s = before.n_samples / fs
    late_s = step_s - duration_s
    tick_s = min(before.timing.tick_s, own.timing.tick_s)
    if step_s == 0 or duration_s / 2 < abs(late_s) < tick_s:
        request.notes.append(
            "The times of its sequence sets are too coarse to place them, "
            "so they were joined end to end in the file's order."
        )
        return True
    if abs(late_s) < max(tick_s - 0.5 / fs, 1.5 / fs):
        return True
    if late_s > 0 and fs.is_integer():  # the increment is exact, so this is a gap
        return False
    share = abs(late_s) / duration_s
    is_rounding = abs(late_s) <= min(own.timing.rounding, _MAX_ROUNDING) * duration_s + 2 / fs
    if is_rounding and share > RATE_TOLERANCE and request.fs is None:
        request.doubts.append(
            f"Its rate of {fs:g} Hz is rounded: the times of its sequence sets give "
            f"{before.n_samples / step_s:.4g} Hz. Give the true rate with --fs."
        )
    return is_rounding


def _splice(pieces: list[Piece]) -> tuple[int, Spliced]:
    """Return where a lead starts, and its samples. Where pieces overlap, the earlier one counts."""
    ordered = sorted(pieces, key=lambda piece: (piece.position, -piece.length))
    first, end, kept = ordered[0].position, 0, []
    for piece in ordered:
        position = piece.position - first
        covered = max(end - position, 0)
        if covered < piece.length:
            kept.append(Piece(position + covered, piece.length - covered, piece.source, covered))
            end = position + piece.length
    return first, Spliced(kept, end)
