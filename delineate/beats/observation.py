"""All that the labeler's pass shows of a lead, arranged by beats."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from delineate.arrays import Floats, Ints, find_nearest
from delineate.beats import readability
from delineate.beats.classifier import load_classifier
from delineate.beats.features import describe_beats
from delineate.beats.intervals import Beats, measure_beats
from delineate.beats.spans import NO_SPANS, contains, merge_spans, overlaps, subtract_spans
from delineate.model import Model
from delineate.preprocess.settings import QRS
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording
from delineate.waves.chunks import Scan
from delineate.waves.judgements import Judgements
from delineate.waves.outlines import measure_likeness
from delineate.waves.select import select_waves
from delineate.waves.wave_table import Waves

SAME_BEAT_S = 0.15  # two marks this close are of one beat
_POSSIBLE_BEAT = 0.3  # the confidence of a QRS candidate that casts doubt on a pause
_BEAT_REACH_S = 0.3  # a reviewer's beat rules out fibrillation so far to each side,
_BETWEEN_BEATS_S = 2.0  # and in what is left between two of them, up to this long


class Limits(Protocol):
    """The probabilities from which a stretch is noise, and ventricular fibrillation."""

    @property
    def noise(self) -> float: ...

    @property
    def ventricular_fibrillation(self) -> float: ...


@dataclass(frozen=True)
class Given:
    """What a reviewer has settled, which replaces what the labeler finds."""

    waves: Waves
    unreadable_s: Floats

    def outside(self, spans_s: Floats, fs: float) -> Floats:
        """Return what is left of the labeler's stretches without beats, given these beats."""
        beats_s = self.waves.of_kind(QRS).peak / fs
        around_s = np.column_stack([beats_s - _BEAT_REACH_S, beats_s + _BEAT_REACH_S])
        with_beats_s = merge_spans(around_s, _BETWEEN_BEATS_S)
        return subtract_spans(subtract_spans(spans_s, with_beats_s), self.unreadable_s)


@dataclass(frozen=True)
class Observation:
    """A lead, or several leads joined. Spans are (n, 2) starts and ends in seconds.

    Attributes:
        beats: The columns of `measure_beats`, and for each beat:
            atrial_likeness, qrs_likeness: its correlation with its neighbours (see `outlines`);
            shape, outlines: the trace around it; labeler_types: the labeler's view of its type.
        gaps_s: Missing or flat signal, and what lies beyond either end.
        unreadable_s: Gaps, noise and lost signal.
        ventricular_fibrillation_s: These stretches have no waves, and are not unreadable.
        type_probabilities: (beats, 5), of `CLASSIFIED`; None if the model cannot type beats.
    """

    recording: Recording
    waves: Waves
    beats: Beats
    judgements: Judgements
    gaps_s: Floats
    unreadable_s: Floats
    ventricular_fibrillation_s: Floats
    type_probabilities: Floats | None = None


def observe_lead(
    recording: Recording, scan: Scan, model: Model, limits: Limits, given: Given | None = None
) -> Observation:
    """Choose a lead's waves, find what is unreadable, and measure and type its beats."""
    time_base, fs = TimeBase.of(recording), recording.fs
    judgements = Judgements(time_base.to_seconds(scan.anchors), scan.judgements)
    fibrillation_s = readability.find_ventricular_fibrillation(
        judgements, recording.duration_s, limits.ventricular_fibrillation
    )
    if given:
        waves, fibrillation_s = given.waves, given.outside(fibrillation_s, fs)
    else:
        waves = select_waves(scan, time_base, thorough=model.has_extra_outputs)
        waves = drop_waves(waves, fibrillation_s, fs)

    missing_s = time_base.to_seconds(scan.gaps)
    beats_s = waves.of_kind(QRS).peak / fs
    noise_s = readability.find_noise(judgements, recording.duration_s, limits.noise)
    lost_s = readability.find_lost_signal(beats_s, recording.duration_s)
    unreadable_s = merge_spans(np.vstack([noise_s, lost_s]))
    if model.has_extra_outputs:
        possible_beats_s = NO_SPANS if given else _find_possible_beats(scan, time_base)
        doubts_s = merge_spans(np.vstack([missing_s, fibrillation_s, possible_beats_s]))
        unreadable_s = readability.settle_long_intervals(recording, unreadable_s, beats_s, doubts_s)
    unreadable_s = subtract_spans(unreadable_s, fibrillation_s)
    unreadable_s = np.vstack([unreadable_s, missing_s, given.unreadable_s if given else NO_SPANS])
    unreadable_s = merge_spans(np.minimum(unreadable_s, recording.duration_s))

    last_s = (len(recording) - 1) / fs
    gaps_s = merge_spans(np.vstack([[-np.inf, 0], missing_s, [last_s, np.inf]]))
    beats = measure_beats(waves, fs, gaps_s, merge_spans(np.vstack([unreadable_s, fibrillation_s])))
    beats |= _look_up_candidates(scan, time_base, beats)
    observed = Observation(
        recording, waves, beats, judgements, gaps_s, unreadable_s, fibrillation_s
    )
    classifier = load_classifier(model)
    if classifier is None:
        return observed
    features = describe_beats(beats, judgements)
    return replace(observed, type_probabilities=classifier.predict(features))


def drop_waves(waves: Waves, spans_s: Floats, fs: float) -> Waves:
    """Return the waves that lie wholly outside the spans."""
    if not len(spans_s):
        return waves
    return waves.where(~overlaps(spans_s, waves.onset / fs, waves.offset / fs))


def refuse(observation: Observation) -> Observation:
    """Return an observation with no waves, all of it unreadable: for what is no human ECG."""
    whole_s = np.array([[0, observation.recording.duration_s]])
    none = ~contains(whole_s, observation.beats["r_time_s"])
    return replace(
        observation,
        waves=drop_waves(observation.waves, whole_s, observation.recording.fs),
        beats={name: column[none] for name, column in observation.beats.items()},
        unreadable_s=whole_s,
        ventricular_fibrillation_s=NO_SPANS,
        type_probabilities=None,
    )


def _find_possible_beats(scan: Scan, time_base: TimeBase) -> Floats:
    candidates = scan.candidates
    possible = (candidates["kind"] == QRS) & (candidates["confidence"] > _POSSIBLE_BEAT)
    middles = (candidates["onset"][possible] + candidates["offset"][possible]) / 2
    return time_base.to_seconds(np.column_stack([middles, middles + 1]))


def _look_up_candidates(scan: Scan, time_base: TimeBase, beats: Beats) -> Beats:
    """Give each beat what was kept of the nearest QRS candidate, so that added beats have it too.

    A beat with no candidate near it gets zeros.
    """
    times_s, readable = beats["r_time_s"], beats["readable"]
    is_qrs = scan.candidates["kind"] == QRS
    middles = (scan.candidates["onset"][is_qrs] + scan.candidates["offset"][is_qrs]) / 2
    middles_s = time_base.to_seconds(middles)
    nearest: Ints = find_nearest(middles_s, times_s)

    def for_each_beat(rows: Floats) -> Floats:
        return rows[nearest] if len(rows) else np.zeros((len(times_s), *rows.shape[1:]), rows.dtype)

    near = np.abs(for_each_beat(middles_s) - times_s) < SAME_BEAT_S
    outlines = for_each_beat(scan.outlines)
    likeness = np.zeros((2, len(times_s)), np.float32)
    if readable.any():
        likeness[:, readable] = measure_likeness(outlines[readable])
    return {
        "atrial_likeness": likeness[0] * near,
        "qrs_likeness": likeness[1] * near,
        "outlines": outlines,
        "shape": for_each_beat(scan.shapes) * near[:, None],
        "labeler_types": for_each_beat(scan.beat_types) * near[:, None],
    }
