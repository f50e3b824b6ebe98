"""The parts that count false findings in CinC2017's normal records, with and without a tremor."""

import zlib
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from delineate.datasets import cinc2017
from delineate.datasets.records.labelled import LabelledRecord
from delineate.datasets.simulation.shapes import draw_wander
from delineate.evaluation.parts.setup import Evaluation, Results, Scorer, read_each
from delineate.evaluation.scoring.named_rhythms import describe_name, score_false_findings
from delineate.recording import Recording

_TITLES = {"normal": "CinC2017 normal", "tremor": "CinC2017 plain NSR, with a tremor"}
_TREMOR_HZ, _TREMOR_WANDER = (4, 6), 0.05
_TREMOR_AMPLITUDE = (0.05, 0.2)  # of the signal's range
_RANGE = (0.001, 0.999)  # quantiles, so that one artefact does not set it


def prepare_normal(parts: Sequence[str], evaluation: Evaluation) -> Scorer:
    records = cinc2017.load(evaluation.fold, evaluation.root)
    normal = [record for record in records if record.label == "N"][: evaluation.max_records]
    return partial(_score_normal, parts, normal, evaluation)


def _score_normal(
    parts: Sequence[str], records: Sequence[LabelledRecord], evaluation: Evaluation
) -> dict[str, Results]:
    rows: dict[str, dict[str, dict[str, object]]] = {"normal": {}, "tremor": {}}
    for record, recording in read_each(records, LabelledRecord.read, "normal"):
        result = evaluation.analyze(recording)
        rows["normal"][record.name] = describe_name("sinus", result)
        if "tremor" in parts and not result.rhythm.needs_review:
            trembling = evaluation.analyze(add_tremor(recording))
            rows["tremor"][record.name] = describe_name("sinus", trembling)
    tables = {part: pd.DataFrame(rows[part].values(), list(rows[part])) for part in parts}
    return {
        part: {part: score_false_findings(_TITLES[part], table)} if len(table) else {}
        for part, table in tables.items()
    }


def add_tremor(recording: Recording) -> Recording:
    """Add a sine whose rate wanders. The recording's name decides its rate and its size."""
    rng = np.random.default_rng(zlib.crc32(recording.name.encode()))
    signal, fs = recording.signal, recording.fs
    wander = draw_wander(len(signal), fs, 1, rng)
    rate_hz = rng.uniform(*_TREMOR_HZ) * (1 + _TREMOR_WANDER * wander)
    amplitude = rng.uniform(*_TREMOR_AMPLITUDE) * np.ptp(np.nanquantile(signal, _RANGE))
    tremor = amplitude * np.sin(2 * np.pi * np.cumsum(rate_hz) / fs)
    return Recording(signal + tremor, fs, name=recording.name)
