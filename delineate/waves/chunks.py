"""One pass over a recording of any length, a chunk at a time."""

import os
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from delineate.arrays import Floats, Ints, find_runs
from delineate.model import Model
from delineate.preprocess.settings import FS, QRS
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording
from delineate.waves.decode import Candidates, find_candidates
from delineate.waves.labelling import label_stretch
from delineate.waves.outlines import cut_outlines

CHUNK_S = 480
_CHUNK_SAMPLES = 1_000_000  # of the input, which makes chunks shorter at high rates
_OVERHANG = 2 * FS  # a wave belongs to the chunk that it starts in, and may end in the next
_MAX_THREADS = 8  # more would only wait for each other, each with a chunk in memory


class Scan(NamedTuple):
    """All that analysis keeps of a signal. Positions are on the 250 Hz grid."""

    candidates: Candidates
    outlines: Floats  # a row for each QRS candidate
    anchors: Ints
    judgements: Floats  # at each anchor: fibrillation, noise
    gaps: Ints  # (n, 2) starts and ends


def scan_recording(recording: Recording, model: Model, threads: int | None = None) -> Scan:
    """Label a recording. The result does not depend on where chunks end, nor on `threads`."""
    length = TimeBase.of(recording).grid_length
    count = -(-length // int(min(CHUNK_S, _CHUNK_SAMPLES / recording.fs) * FS))
    chunks = list(pairwise(length * index // count for index in range(count + 1)))
    if count == 1:
        return _scan_chunk(recording, model, 0, length)
    pool = ThreadPoolExecutor(threads or min(_usable_cores(), _MAX_THREADS))
    try:
        scans = list(pool.map(lambda chunk: _scan_chunk(recording, model, *chunk), chunks))
    finally:
        pool.shutdown(cancel_futures=True)
    return Scan(*(np.concatenate(parts) for parts in zip(*scans, strict=True)))


def _scan_chunk(recording: Recording, model: Model, start: int, stop: int) -> Scan:
    labelled = label_stretch(recording, model, start - _OVERHANG, stop + _OVERHANG)
    origin, trace = labelled.origin, labelled.trace
    found = find_candidates(labelled)
    found = found[(found["onset"] >= start - 1) & (found["onset"] < stop - 1)]
    qrs = found[found["kind"] == QRS]
    rise, fall = qrs["rise"].astype(float) ** 2 + 1e-12, qrs["fall"].astype(float) ** 2 + 1e-12
    middles = (qrs["top"] * rise + qrs["bottom"] * fall) / (rise + fall)
    outlines = cut_outlines(trace.signal, qrs["onset"] - origin, middles - origin)
    anchors = labelled.anchors + origin
    own = (anchors >= start) & (anchors < stop)
    gaps = np.column_stack(find_runs(~trace.valid[start - origin : stop - origin])) + start
    return Scan(found, outlines, anchors[own], labelled.judgements[own], gaps)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
