"""A result as two WFDB annotation files: its waves, and its beats and rhythms."""

import numpy as np
import pandas as pd

from delineate.arrays import Ints, fill_runs
from delineate.report.files.wfdb_bytes import CODES, Marks, Remark, encode_file
from delineate.result import Result
from delineate.rhythm.verdict import RAPID_BPM, Event, EventKind, Label

_PEAK_SYMBOLS = {"p": "p", "qrs": "N", "t": "t"}
# MITDB's names for rhythms. Where two overlap, the later in this table is written.
_RHYTHMS = ("(N", "(AFIB", "(T", "(B", "(SVTA", "(AFL", "(BII", "(IVR", "(VT", "(VFL")
_EVENT_RHYTHMS = {
    EventKind.TRIGEMINY: "(T",
    EventKind.BIGEMINY: "(B",
    EventKind.SVT: "(SVTA",
    EventKind.FLUTTER: "(AFL",
    EventKind.AV_BLOCK: "(BII",
    EventKind.VENTRICULAR_RUN: "(VT",
    EventKind.VENTRICULAR_FIBRILLATION: "(VFL",
}
_ALL_UNREADABLE = -1  # the subtype of a change in signal quality, where 0 is clean


def encode_annotations(analysis: Result) -> bytes:
    """Return `( p ) ( N ) ( t )` for the waves, and `+` with `(AFIB` or `(N` at rhythm changes.

    Of several leads, each one's own waves are written under its signal number. A corrected result
    has the reviewer's waves alone, as signal 0 of the record that is saved with it.
    """
    corrected = bool(analysis.settings.get("corrected"))
    signals = [_mark_waves(analysis.waves, 0)]
    if analysis.by_lead and not corrected:
        numbers = _number_signals(analysis)
        signals = [_mark_waves(analysis.by_lead[name].waves, numbers[name]) for name in numbers]

    onsets, _, offsets = signals[0].samples.reshape(-1, 3).T
    changes = []
    for sample, rhythm in _list_af_changes(analysis):
        wave = int(np.searchsorted(offsets, sample))
        if wave < len(onsets):  # a change inside a wave moves to its onset, out of the brackets
            sample = min(sample, int(onsets[wave]))
        changes.append(Remark(sample, "+", rhythm))
    return encode_file(signals, changes, analysis.recording.fs, corrected)


def encode_beat_annotations(analysis: Result) -> bytes:
    """Return each beat's type at its R peak, with rhythms, pauses and noise as MITDB marks them."""
    fs, length, rhythm = analysis.recording.fs, len(analysis.recording), analysis.rhythm
    corrected = bool(analysis.settings.get("corrected"))
    channel = 0 if corrected else next(iter(_number_signals(analysis).values()), 0)
    codes = np.array([CODES[symbol] for symbol in analysis.beats["beat_type"].tolist()], np.int64)
    beats = Marks(analysis.beats["r_peak"].to_numpy(np.int64), codes, channel)

    remarks = [Remark(sample, "+", name) for sample, name in _list_rhythm_changes(analysis)]
    for event in rhythm.events:
        start, end = round(event.start_s * fs), min(round(event.end_s * fs), length - 1)
        if event.kind == EventKind.VENTRICULAR_FIBRILLATION:
            remarks += [Remark(start, "["), Remark(end, "]")]
        elif event.kind == EventKind.PAUSE:
            remarks.append(Remark((start + end) // 2, '"', "PSE"))
    for span in rhythm.unreadable:
        remarks.append(Remark(round(span.start_s * fs), "~", subtype=_ALL_UNREADABLE))
        remarks.append(Remark(round(span.end_s * fs), "~"))
    remarks = [remark for remark in remarks if remark.sample < length]
    return encode_file([beats], remarks, fs, corrected)


def _mark_waves(waves: pd.DataFrame, channel: int) -> Marks:
    points = np.column_stack(
        [waves[name].to_numpy(np.int64) for name in ("onset", "peak", "offset")]
    )
    codes = np.tile([CODES["("], 0, CODES[")"]], (len(waves), 1))
    codes[:, 1] = [CODES[_PEAK_SYMBOLS[wave]] for wave in waves["wave"].tolist()]
    return Marks(points.ravel(), codes.ravel(), channel)


def _number_signals(analysis: Result) -> dict[str, int]:
    """Return each lead's number in its file, or else among the leads; the rhythm lead first."""
    numbers = {}
    for place, (name, lead) in enumerate(analysis.by_lead.items()):
        channel = lead.recording.channel
        numbers[name] = place if channel is None else channel
    return dict(sorted(numbers.items(), key=lambda item: item[0] != analysis.recording.lead))


def _list_af_changes(analysis: Result) -> list[tuple[int, str]]:
    """As in the MIT-BIH AF database, `(N` stands for every rhythm that is not AF."""
    fs, length = analysis.recording.fs, len(analysis.recording)
    changes = {0: "(N"} if analysis.rhythm.episodes else {}
    for episode in analysis.rhythm.episodes:
        changes[round(episode.start_s * fs)] = "(AFIB"
        changes[round(episode.end_s * fs)] = "(N"
    return sorted(change for change in changes.items() if change[0] < length)


def _list_rhythm_changes(analysis: Result) -> list[tuple[int, str]]:
    """Lay the episodes and events over each other, and return where the uppermost changes."""
    rhythm, fs = analysis.rhythm, analysis.recording.fs
    peaks = analysis.beats["r_peak"].to_numpy(np.int64)
    spans = [(round(s.start_s * fs), round(s.end_s * fs), "(AFIB") for s in rhythm.episodes]
    for event in rhythm.events:
        if event.kind in _EVENT_RHYTHMS:
            start, end = (
                round(event.start_s * fs),
                round(event.end_s * fs) + 1,
            )  # with its last beat
            name = "(IVR" if _is_slow_run(event, peaks, fs) else _EVENT_RHYTHMS[event.kind]
            spans.append((start, end, name))
    edges = np.unique([0, *(edge for start, end, _ in spans for edge in (start, end))])
    uppermost = np.zeros(len(edges), int)
    for rank, name in enumerate(_RHYTHMS):
        if own := [(start, end) for start, end, kind in spans if kind == name]:
            firsts, ends = np.searchsorted(edges, own).T
            uppermost[fill_runs(firsts, ends, len(edges))] = rank
    # A recording that is neither sinus rhythm nor AF does not start with a claim to be normal.
    before = -1 if rhythm.label in (Label.NSR, Label.AF) else 0
    changed = np.flatnonzero(np.diff(uppermost, prepend=before))
    return [(int(edges[place]), _RHYTHMS[uppermost[place]]) for place in changed]


def _is_slow_run(event: Event, peaks: Ints, fs: float) -> bool:
    """Tell an idioventricular rhythm from ventricular tachycardia."""
    if event.kind != EventKind.VENTRICULAR_RUN:
        return False
    first, end = np.searchsorted(peaks, [round(event.start_s * fs), round(event.end_s * fs) + 1])
    run = peaks[first:end]
    return len(run) > 1 and bool(60 * fs / np.diff(run).mean() <= RAPID_BPM)
