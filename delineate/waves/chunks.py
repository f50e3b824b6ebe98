"""One pass of the labeler over recordings of any length, a chunk at a time."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from delineate.arrays import Floats, Ints, divide_up, find_runs
from delineate.model import Model
from delineate.preprocess.settings import FS, QRS
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording
from delineate.waves.decode import Candidates, find_candidates
from delineate.waves.labelling import label_stretch
from delineate.waves.outlines import cut_outlines, cut_shapes

CHUNK_S = 480
_CHUNK_SAMPLES = 1_000_000  # of the input, which makes chunks shorter at high rates
_OVERHANG = 2 * FS  # a wave belongs to the chunk that it starts in, and may end in the next
_MAX_THREADS = 8  # more would only wait for each other, each with a chunk in memory


class Scan(NamedTuple):
    """All that analysis keeps of a lead's signal. Positions are on the 250 Hz grid.

    Attributes:
        candidates: Every wave that the labeler thinks possible.
        outlines, shapes, beat_types: A row for each QRS candidate: the trace around it
            (see `outlines`), and the labeler's probabilities of its type.
        anchors, judgements: A row for each window: its place, and what the labeler says of it.
        gaps: The (n, 2) starts and ends of missing or flat signal.
    """

    candidates: Candidates
    outlines: Floats
    shapes: Floats
    beat_types: Floats
    anchors: Ints
    judgements: Floats
    gaps: Ints


def scan_leads(leads: Sequence[Recording], model: Model, threads: int | None = None) -> list[Scan]:
    """Label simultaneous leads. Results do not depend on where chunks end, nor on `threads`."""
    length = TimeBase.of(leads[0]).grid_length
    longest_chunk = int(min(CHUNK_S, _CHUNK_SAMPLES / leads[0].fs) * FS)
    count = divide_up(length, longest_chunk)
    edges = [length * index // count for index in range(count + 1)]
    # All leads of a chunk come together, so that a reader need decode its file only once.
    jobs = [(lead, model, start, stop) for start, stop in pairwise(edges) for lead in leads]
    threads = threads or min(_usable_cores(), _MAX_THREADS)
    if len(jobs) == 1 or threads == 1:
        chunks = [_scan_chunk(*job) for job in jobs]
    else:
        pool = ThreadPoolExecutor(threads)
        try:
            chunks = list(pool.map(lambda job: _scan_chunk(*job), jobs))
        finally:
            pool.shutdown(cancel_futures=True)
    return [_concatenate(chunks[index :: len(leads)]) for index in range(len(leads))]


def _scan_chunk(recording: Recording, model: Model, start: int, stop: int) -> Scan:
    labelled = label_stretch(recording, model, start - _OVERHANG, stop + _OVERHANG)
    origin, trace = labelled.origin, labelled.trace
    found = find_candidates(labelled)
    found = found[(found["onset"] >= start - 1) & (found["onset"] < stop - 1)]
    qrs = found[found["kind"] == QRS]
    onsets, offsets = qrs["onset"] - origin, qrs["offset"] - origin
    centres = _find_centres(qrs) - origin
    anchors = labelled.anchors + origin
    own = (anchors >= start) & (anchors < stop)
    return Scan(
        candidates=found,
        outlines=cut_outlines(trace.signal, onsets, centres),
        shapes=cut_shapes(trace.signal, centres),
        beat_types=labelled.beat_types_at((onsets + offsets) / 2),
        anchors=anchors[own],
        judgements=labelled.judgements[own],
        gaps=np.column_stack(find_runs(~trace.valid[start - origin : stop - origin])) + start,
    )


def _find_centres(qrs: Candidates) -> Floats:
    """Return a place between each complex's R and S, nearer the larger, that moves smoothly."""
    r_weight = qrs["rise"].astype(float) ** 2 + 1e-12
    s_weight = qrs["fall"].astype(float) ** 2 + 1e-12
    centres: Floats = (qrs["top"] * r_weight + qrs["bottom"] * s_weight) / (r_weight + s_weight)
    return centres


def _concatenate(chunks: list[Scan]) -> Scan:
    if len(chunks) == 1:
        return chunks[0]
    return Scan(*(np.concatenate(parts) for parts in zip(*chunks, strict=True)))


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
