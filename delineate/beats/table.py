"""The beat table: all that the rhythm is decided from, so that no later step reads a sample."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from delineate.arrays import Floats, Strings
from delineate.beats import readability
from delineate.beats.blocked_p_waves import count_blocked_p_waves
from delineate.beats.delineation import Delineation
from delineate.beats.flutter_waves import measure_flutter_waves
from delineate.beats.intervals import Beats
from delineate.beats.pacing_spikes import measure_spike_shares
from delineate.beats.spans import NO_SPANS, intersect_spans, merge_spans, overlaps, subtract_spans
from delineate.beats.types.classifier import CLASSIFIED
from delineate.beats.ventricular_fibrillation import measure_swing_rate
from delineate.preprocess.settings import BEAT_TYPES

_MEASURED = ("rr_ms", "pr_ms", "qrs_ms", "beat_type", "atrial_likeness", "qrs_likeness")
_JUDGED = ("fibrillation", "noise", "flutter", "svt", "paced")
_SUSPECT_FLUTTER, _SUSPECT_S = 0.1, 10.0  # flutter waves are measured from this mean judgement


class Fibrillation(NamedTuple):
    """A stretch of ventricular flutter or fibrillation.

    Attributes:
        bpm: Its swings a minute; NaN if too little of it was recorded.
        missing_s: The time in it without a signal.
    """

    start_s: float
    end_s: float
    bpm: float
    missing_s: float


@dataclass(frozen=True)
class BeatTable:
    """Columns with a row for each readable beat, and the stretches without beats. NaN is unknown.

    Attributes:
        rr_ms: The interval from the beat before.
        atrial_likeness, qrs_likeness: The correlation of the trace before the QRS, and of the
            QRS, with those of the neighbouring beats.
        fibrillation, noise, flutter, svt: The labeler's judgements around the beat.
        paced: The same, or the classifier's probability that the beat is paced if that is higher.
        spike_share: The share of the beats around it that follow a pacing spike.
        atrial_bpm, atrial_regularity, in_step: See `flutter_waves`.
        blocked_p_waves, pp_ms: See `blocked_p_waves`.
        unreadable_s: The (n, 2) stretches of gaps and noise.
        silent_s: Those with a quiet trace but no beat on one side, which may be asystole.
        is_typed: Whether the model types beats. One that does not knows only sinus rhythm and AF.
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
    spike_share: Floats
    atrial_bpm: Floats
    atrial_regularity: Floats
    in_step: Floats
    blocked_p_waves: Floats
    pp_ms: Floats
    duration_s: float
    unreadable_s: Floats
    silent_s: Floats
    ventricular_fibrillation: tuple[Fibrillation, ...] = ()
    is_typed: bool = True

    @property
    def heart_rate(self) -> float | None:
        """The mean, in beats a minute; None without an RR interval."""
        rr_ms = self.rr_ms[np.isfinite(self.rr_ms)]
        return float(60_000 / rr_ms.mean()) if len(rr_ms) else None

    @property
    def fibrillation_s(self) -> Floats:
        """The (n, 2) stretches of ventricular fibrillation."""
        return np.reshape([each[:2] for each in self.ventricular_fibrillation], (-1, 2))

    @property
    def beatless_s(self) -> Floats:
        """The (n, 2) stretches in which no beat can be read."""
        return merge_spans(np.vstack([self.unreadable_s, self.fibrillation_s]))

    def cut(self, start_s: float, end_s: float) -> "BeatTable":
        """Return the beats of a stretch, without the stretches that have none."""
        rows = self.rows_between(start_s, end_s)
        spans: dict[str, Any] = dict.fromkeys(["unreadable_s", "silent_s"], NO_SPANS)
        spans["ventricular_fibrillation"] = ()
        columns: dict[str, Any] = {
            name: column[rows]
            for name, column in vars(self).items()
            if name not in spans and np.ndim(column)
        }
        return replace(self, **columns | spans)

    def rows_between(self, start_s: float, end_s: float) -> slice:
        """Return the beats of a stretch whose ends are rounded to milliseconds, with both ends."""
        first, stop = np.searchsorted(self.time_s, [start_s - 0.001, end_s + 0.001])
        return slice(int(first), int(stop))


def build_table(delineation: Delineation, beats: Beats) -> BeatTable:
    """Take the last measurements of the samples. `beats` are the delineation's, with types."""
    recording, judgements = delineation.recording, delineation.judgements
    times_s, readable = beats["r_time_s"], beats["readable"]
    probabilities = delineation.type_probabilities
    is_typed = probabilities is not None

    columns = {name: beats[name] for name in _MEASURED}
    columns |= {name: judgements.at(name, times_s) for name in _JUDGED}
    columns |= count_blocked_p_waves(delineation.waves, beats, columns["noise"], recording)
    suspect = readable & (judgements.at("flutter", times_s, _SUSPECT_S) >= _SUSPECT_FLUTTER)
    columns |= measure_flutter_waves([recording, *delineation.other_leads], beats, suspect)
    columns["spike_share"] = np.zeros(len(times_s))
    silent_s = NO_SPANS
    if probabilities is not None:
        columns["paced"] = np.fmax(columns["paced"], probabilities[:, BEAT_TYPES.index("paced")])
        columns["spike_share"] = measure_spike_shares(recording, beats["qrs_onset"])
        silent_s = readability.find_silent_ends(recording, times_s, beats["qrs_likeness"])
        # Beside a tall artefact any trace looks quiet.
        artefacts_s = times_s[probabilities.argmax(axis=1) == CLASSIFIED.index("artefact")]
        silent_s = silent_s[~np.isin(silent_s, artefacts_s).any(axis=1)]
        silent_s = silent_s[~overlaps(delineation.ventricular_fibrillation_s, *silent_s.T)]
    asystole_s = intersect_spans([delineation.asystole_s, delineation.unreadable_s])
    return BeatTable(
        time_s=times_s[readable],
        **{name: column[readable] for name, column in columns.items()},
        duration_s=recording.duration_s,
        unreadable_s=delineation.unreadable_s,
        silent_s=merge_spans(np.vstack([silent_s, asystole_s])),
        ventricular_fibrillation=tuple(
            _measure_fibrillation(delineation, span_s)
            for span_s in delineation.ventricular_fibrillation_s
        ),
        is_typed=is_typed,
    )


def _measure_fibrillation(delineation: Delineation, span_s: Floats) -> Fibrillation:
    recorded_s = subtract_spans(span_s[None], delineation.gaps_s)
    lengths_s = np.diff(recorded_s)[:, 0]
    longest_s = recorded_s[lengths_s.argmax()] if len(lengths_s) else span_s
    bpm = measure_swing_rate(delineation.recording, *longest_s)
    start_s, end_s = span_s.tolist()
    return Fibrillation(start_s, end_s, bpm, end_s - start_s - float(lengths_s.sum()))
