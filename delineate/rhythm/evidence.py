"""What the rules know of each readable beat."""

from dataclasses import dataclass

import numpy as np

from delineate.arrays import Floats, Strings
from delineate.beats.intervals import Beats
from delineate.beats.observation import Observation
from delineate.beats.spans import merge_spans
from delineate.preprocess.settings import BEAT_TYPES


@dataclass(frozen=True)
class Evidence:
    """Columns with a row for each readable beat. What is unknown is NaN.

    Attributes:
        rr_ms: The interval from the beat before.
        atrial_likeness, qrs_likeness: The correlation of the trace before the QRS, and of the
            QRS, with those of the neighbouring beats.
        fibrillation, noise, flutter, svt, paced: The labeler's judgements around the beat.
        paced_beat: The probability that this beat is paced.
        unreadable: The (n, 2) stretches, in seconds, where no beats can be read.
    """

    time_s: Floats
    rr_ms: Floats
    pr_ms: Floats
    qrs_ms: Floats
    beat_type: Strings
    atrial_likeness: Floats
    qrs_likeness: Floats
    fibrillation: Floats
    noise: Floats
    flutter: Floats
    svt: Floats
    paced: Floats
    paced_beat: Floats
    unreadable: Floats
    duration_s: float

    @property
    def heart_rate(self) -> float | None:
        """The mean, in beats a minute; None without an RR interval."""
        rr_ms = self.rr_ms[np.isfinite(self.rr_ms)]
        return float(60_000 / rr_ms.mean()) if len(rr_ms) else None


def gather_evidence(observation: Observation, beats: Beats) -> Evidence:
    """Collect the evidence. `beats` are the observation's, with their types."""
    readable = beats["readable"]
    time_s = beats["r_time_s"][readable]
    measured = ("rr_ms", "pr_ms", "qrs_ms", "beat_type", "atrial_likeness", "qrs_likeness")
    judged = ("fibrillation", "noise", "flutter", "svt", "paced")
    columns = {name: beats[name][readable] for name in measured}
    columns |= {name: observation.judgements.at(name, time_s) for name in judged}
    paced_beat: Floats = np.full(len(time_s), np.nan)
    if observation.type_probabilities is not None:
        paced_beat = observation.type_probabilities[readable, BEAT_TYPES.index("paced")]
    without_beats = [observation.unreadable_s, observation.ventricular_fibrillation_s]
    return Evidence(
        time_s=time_s,
        paced_beat=paced_beat,
        unreadable=merge_spans(np.vstack(without_beats)),
        duration_s=observation.recording.duration_s,
        **columns,
    )
