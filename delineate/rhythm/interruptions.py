"""What starts and ends at a beat, or has no beats: runs, blocks, pauses, fibrillation and noise."""

import numpy as np

from delineate.arrays import Bools, Floats, find_runs
from delineate.beats.readability import PAUSE_S
from delineate.beats.spans import merge_spans
from delineate.beats.table import BeatTable
from delineate.rhythm.measurements import SAME_RR, STEADY_PR_MS
from delineate.rhythm.verdict import RAPID_BPM, Part
from delineate.rhythm.verdict import RhythmKind as Kind

MOST = 0.5
IN_A_ROW = 3  # the beats of a run, as two are a couplet; and the cycles of bigeminy
_ONE_BLOCK_S = 6.0  # blocked P waves this close together are one stretch of block


def list_fibrillation(table: BeatTable) -> list[Part]:
    """Describe each stretch of ventricular flutter or fibrillation."""
    parts = []
    for start_s, end_s, bpm, missing_s in table.ventricular_fibrillation:
        rate = f", about {round(bpm, -1):.0f} times a minute," if np.isfinite(bpm) else ""
        reason = f"The trace swings without rest{rate} with no separate QRS complexes."
        if round(missing_s):
            reason += (
                f" That is seen for {end_s - start_s - missing_s:.0f} s and may have gone on for "
                f"{missing_s:.0f} s without a signal."
            )
        parts.append(Part(Kind.VENTRICULAR_FIBRILLATION, start_s, end_s, reason))
    return parts


def list_silences(table: BeatTable) -> list[Part]:
    """Describe the quiet stretches that lack a beat on one side."""
    reason = "A quiet trace, with no beat for {:.1f} s: asystole, or a lead is off."
    spans_s = table.silent_s.tolist()
    return [Part(Kind.PAUSE, start, end, reason.format(end - start)) for start, end in spans_s]


def list_unreadable(table: BeatTable) -> list[Part]:
    """Describe the gaps and the noise."""
    reason = "The signal is missing, or noise hides the beats."
    return [Part(Kind.UNREADABLE, start, end, reason) for start, end in table.unreadable_s.tolist()]


def find_pauses(table: BeatTable) -> list[Part]:
    """Find RR intervals of 2 s or more. One on a noisy or loose lead is unreadable, and no RR."""
    parts = []
    for beat in np.flatnonzero(table.rr_ms >= 1000 * PAUSE_S):
        start_s, end_s = table.time_s[beat - 1 : beat + 1].tolist()
        reason = f"No beat for {end_s - start_s:.1f} s, on a clean trace. Under 2 s is usual."
        parts.append(Part(Kind.PAUSE, start_s, end_s, reason))
    return parts


def find_ventricular_runs(table: BeatTable) -> list[Part]:
    """Find three or more ventricular beats in a row."""
    parts = []
    for run, start_s, end_s, bpm in _find_runs(table.beat_type == "V", table):
        reason = f"{run.stop - run.start} ventricular beats in a row, at {bpm:.0f} a minute"
        if len(widths_ms := _known(table.qrs_ms[run])):
            reason += f", with a QRS of {np.median(widths_ms):.0f} ms"
        name = "ventricular tachycardia" if bpm > RAPID_BPM else "an idioventricular rhythm"
        parts.append(Part(Kind.VENTRICULAR, start_s, end_s, f"{reason}: {name}."))
    return parts


def find_supraventricular_runs(table: BeatTable) -> list[Part]:
    """Find three or more premature supraventricular beats in a row, at a rapid rate."""
    reason = "{} premature supraventricular beats in a row, at {:.0f} a minute."
    return [
        Part(Kind.SVT, start_s, end_s, reason.format(run.stop - run.start, bpm))
        for run, start_s, end_s, bpm in _find_runs(table.beat_type == "S", table)
        if bpm > RAPID_BPM
    ]


def _find_runs(chosen: Bools, table: BeatTable) -> list[tuple[slice, float, float, float]]:
    """Return each unbroken run of chosen beats: its rows, its start and end, and its rate."""
    continues = chosen[1:] & chosen[:-1] & np.isfinite(table.rr_ms[1:])
    runs = []
    for first, last in zip(*find_runs(continues), strict=True):
        if last - first + 1 < IN_A_ROW:
            continue
        start_s, end_s = table.time_s[[first, last]].tolist()
        interval_s = (end_s - start_s) / (last - first)
        # A run that holds the recording's first or last beat goes on beyond it.
        if first == 0 and start_s < 2 * interval_s:
            start_s = 0.0
        if last == len(chosen) - 1 and table.duration_s - end_s < 2 * interval_s:
            end_s = table.duration_s
        runs.append((slice(first, last + 1), start_s, end_s, 60 / interval_s))
    return runs


def find_av_block(table: BeatTable) -> list[Part]:
    """Find P waves that come on time and that no QRS follows."""
    after = np.flatnonzero(table.blocked_p_waves > 0)
    intervals_s = np.column_stack([table.time_s[after - 1], table.time_s[after]])
    parts = []
    for start_s, end_s in merge_spans(intervals_s, _ONE_BLOCK_S).tolist():
        rows = table.rows_between(start_s, end_s)
        later = slice(rows.start + 1, rows.stop)
        count = int(table.blocked_p_waves[later].sum())
        waves = "1 P wave comes" if count == 1 else f"{count} P waves come"
        atrial_bpm = 60_000 / np.median(_known(table.pp_ms[later]))
        bpm = 60 * (later.stop - later.start) / (end_s - start_s)
        reason = (
            f"{waves} on time and no QRS follows: the atria beat {atrial_bpm:.0f} times a minute, "
            f"and the ventricles {bpm:.0f}. {_name_block(table, rows)}"
        )
        parts.append(Part(Kind.AV_BLOCK, start_s, end_s, reason))
    return parts


def _name_block(table: BeatTable, rows: slice) -> str:
    """Tell the kind of a block by its PR intervals. `rows` start with the beat before it."""
    pr_ms, rr_ms = table.pr_ms[rows], _known(table.rr_ms[rows][1:])
    known_ms = _known(pr_ms)
    steady = np.abs(known_ms - np.median(known_ms if len(known_ms) else 0)) <= STEADY_PR_MS / 2
    is_steady = steady.sum() > max(MOST * len(pr_ms), 1)
    is_even = len(rr_ms) >= IN_A_ROW and np.median(np.abs(np.diff(np.log(rr_ms)))) < SAME_RR
    pp_ms = np.median(_known(table.pp_ms[rows]))
    ratio = np.median(rr_ms) / pp_ms
    if is_even and round(ratio) > 1:  # every interval has a blocked P wave in it
        if is_steady:
            return f"The PR interval stays the same: a fixed {ratio:.0f}:1 block."
        return "The beats are regular, but the PR interval is not: complete block."
    before = np.flatnonzero(table.blocked_p_waves[rows][1:])
    shortening_ms = _known(pr_ms[before] - pr_ms[before + 1])
    if len(shortening_ms) and np.median(shortening_ms) > STEADY_PR_MS:
        return (
            f"The PR interval is {np.median(shortening_ms):.0f} ms longer before a dropped beat "
            "than after it: Wenckebach (Mobitz I)."
        )
    if is_steady:
        return "The PR interval is the same before and after a dropped beat, as in Mobitz II."
    return "The PR intervals do not show which kind it is."


def _known(values: Floats) -> Floats:
    return values[np.isfinite(values)]
