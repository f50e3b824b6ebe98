"""What is known of each beat, and which stretches cannot be read."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from delineate.arrays import Floats, find_runs
from delineate.preprocess.settings import FS, QRS
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording
from delineate.waves.chunks import Scan
from delineate.waves.outlines import measure_likeness

LONGEST_PAUSE_S = 6.0  # so long without a beat is far more often a lost signal than asystole
_SMOOTHING = 3  # windows


@dataclass(frozen=True)
class Evidence:
    """Columns with a row a beat, and the (n, 2) unreadable stretches in seconds."""

    time_s: Floats
    rr_ms: Floats
    pr_ms: Floats
    atrial_likeness: Floats
    qrs_likeness: Floats
    fibrillation: Floats
    noise: Floats
    unreadable: Floats
    duration_s: float


def find_gaps(scan: Scan, recording: Recording) -> Floats:
    """Return the gaps in seconds. What lies beyond either end counts as one."""
    gaps = TimeBase.of(recording).to_seconds(scan.gaps)
    last_s = (len(recording) - 1) / recording.fs
    return merge_spans(np.vstack([[-np.inf, 0], gaps, [last_s, np.inf]]))


def find_unreadable(
    scan: Scan, recording: Recording, waves: pd.DataFrame, noise_limit: float
) -> Floats:
    """Return the gaps, the noisy stretches and the long stretches without a beat, in seconds."""
    to_seconds = TimeBase.of(recording).to_seconds
    spans = [to_seconds(scan.gaps)]
    if len(scan.anchors):
        noisy = uniform_filter1d(scan.judgements[:, 1], _SMOOTHING) > noise_limit
        edges = np.r_[0, to_seconds((scan.anchors[1:] + scan.anchors[:-1]) / 2), np.inf]
        spans.append(edges[np.column_stack(find_runs(noisy))])
    beats_s = waves["peak"].to_numpy(float)[waves["wave"].to_numpy(object) == "qrs"] / recording.fs
    pauses = np.column_stack([np.r_[0, beats_s + 0.5], np.r_[beats_s - 0.2, recording.duration_s]])
    spans.append(pauses[(pauses[:, 1] - pauses[:, 0] > LONGEST_PAUSE_S) | (not len(beats_s))])
    return merge_spans(np.minimum(np.vstack(spans), recording.duration_s))


def merge_spans(spans: Floats) -> Floats:
    """Order spans, and join those that touch.

    >>> merge_spans(np.array([[4, 5], [0, 3], [1, 2], [3, 3.5]])).tolist()
    [[0.0, 3.5], [4.0, 5.0]]
    """
    if not len(spans):
        return spans
    spans = spans[np.argsort(spans[:, 0])]
    ends = np.maximum.accumulate(spans[:, 1])
    apart = spans[1:, 0] > ends[:-1]
    return np.column_stack([spans[np.r_[True, apart], 0], ends[np.r_[apart, True]]])


def gather_evidence(
    scan: Scan, recording: Recording, beats: pd.DataFrame, unreadable: Floats
) -> Evidence:
    """Collect the evidence of the readable beats."""
    readable = beats["readable"].to_numpy()
    peaks = beats["r_peak"].to_numpy(float)[readable]
    places = TimeBase.of(recording).to_grid(peaks)
    # The outlines are those of the nearest candidates, so that corrected beats have them too.
    seen = scan.candidates[scan.candidates["kind"] == QRS]
    likeness = [np.zeros(len(places))] * 2
    if len(seen) and len(places):
        middles = (seen["onset"] + seen["offset"]) / 2
        nearest = np.searchsorted((middles[1:] + middles[:-1]) / 2, places)
        near = np.abs(middles[nearest] - places) < 0.15 * FS
        likeness = [values * near for values in measure_likeness(scan.outlines[nearest])]
    fibrillation, noise = (
        np.interp(places, scan.anchors, column) if len(column) else np.ones(len(places))
        for column in scan.judgements.T
    )
    return Evidence(
        time_s=peaks / recording.fs,
        rr_ms=beats["rr_ms"].to_numpy()[readable],
        pr_ms=beats["pr_ms"].to_numpy()[readable],
        atrial_likeness=likeness[0],
        qrs_likeness=likeness[1],
        fibrillation=fibrillation,
        noise=noise,
        unreadable=unreadable,
        duration_s=recording.duration_s,
    )
