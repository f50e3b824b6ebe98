"""A lead's *delineation*: its waves, its beats, and the stretches that have none."""

from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from delineate.arrays import Bools, Floats, Ints, find_nearest
from delineate.beats import readability
from delineate.beats.intervals import Beats, measure_beats
from delineate.beats.spans import NO_SPANS, contains, merge_spans, overlaps, subtract_spans
from delineate.beats.types.classifier import CLASSIFIED, load_classifier
from delineate.beats.types.features import describe_beats
from delineate.beats.types.like_beats import poll_like_beats
from delineate.beats.ventricular_fibrillation import find_cardiac_arrest
from delineate.memo import remembered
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
class TraceEdits:
    """What a reviewer has settled about the trace. Spans are (n, 2) seconds.

    Attributes:
        waves: All the waves as the reviewer left them; None leaves the model's.
        fibrillation_s, no_fibrillation_s: Ventricular fibrillation, marked and ruled out.
    """

    waves: Waves | None = None
    unreadable_s: Floats = field(default_factory=NO_SPANS.copy)
    readable_s: Floats = field(default_factory=NO_SPANS.copy)
    fibrillation_s: Floats = field(default_factory=NO_SPANS.copy)
    no_fibrillation_s: Floats = field(default_factory=NO_SPANS.copy)

    def correct_noise(self, judgements: Judgements) -> Judgements:
        """Return the labeler's judgements, with no noise where the reviewer can read the trace."""
        return judgements.denied("noise", contains(self.readable_s, judgements.times_s))

    def correct_waves(
        self, found: Waves, fibrillation_s: Floats, fs: float
    ) -> tuple[Waves, Floats]:
        """Return the waves and the ventricular fibrillation that stand."""
        waves = found
        if self.waves is not None:
            waves = self.waves
            added_s = _find_beats_missing_from(found, waves, fs)
            around_s = np.column_stack([added_s - _BEAT_REACH_S, added_s + _BEAT_REACH_S])
            fibrillation_s = subtract_spans(fibrillation_s, merge_spans(around_s, _BETWEEN_BEATS_S))
        for ruled_out_s in (self.unreadable_s, self.no_fibrillation_s):
            fibrillation_s = subtract_spans(fibrillation_s, ruled_out_s)
        fibrillation_s = merge_spans(np.vstack([fibrillation_s, self.fibrillation_s]))
        if len(self.fibrillation_s):
            peaks_s = waves.peak / fs
            waves = waves.where(~contains(self.fibrillation_s, peaks_s))
        return waves, fibrillation_s

    def correct_unreadable(self, found_s: Floats, missing_s: Floats) -> Floats:
        """Return what is unreadable. Nobody can read where the signal is missing."""
        left_s = subtract_spans(found_s, self.readable_s)
        return merge_spans(np.vstack([left_s, missing_s, self.unreadable_s]))


NO_EDITS = TraceEdits()


@dataclass(frozen=True)
class Delineation:
    """A lead, or several leads joined. Spans are (n, 2) starts and ends in seconds.

    Attributes:
        beats: The columns of `measure_beats`, and for each beat:
            atrial_likeness, qrs_likeness: its correlation with its neighbours (see `outlines`);
            shape, outlines: the trace around it; labeler_types: the labeler's view of its type.
        gaps_s: Missing or flat signal, and what lies beyond either end.
        unreadable_s: Gaps, noise and lost signal.
        ventricular_fibrillation_s: These stretches have no waves, and are not unreadable.
        asystole_s: Stretches in or after fibrillation where the trace has come to rest.
        type_probabilities: (beats, 5), of `CLASSIFIED`; None if the model cannot type beats.
        other_leads: Of several leads, those besides `recording` that had a vote.
    """

    recording: Recording
    waves: Waves
    beats: Beats
    judgements: Judgements
    gaps_s: Floats
    unreadable_s: Floats
    ventricular_fibrillation_s: Floats
    asystole_s: Floats
    type_probabilities: Floats | None = None
    other_leads: tuple[Recording, ...] = ()


@remembered
def delineate_lead(
    recording: Recording, scan: Scan, model: Model, limits: Limits, edits: TraceEdits = NO_EDITS
) -> Delineation:
    """Choose a lead's waves, find what is unreadable, and measure and type its beats."""
    time_base, fs = TimeBase.of(recording), recording.fs
    judgements = Judgements(time_base.to_seconds(scan.anchors), scan.judgements)
    found = select_waves(scan, time_base, thorough=model.has_extra_outputs)
    arrest = find_cardiac_arrest(recording, found, judgements, limits.ventricular_fibrillation)
    found = drop_waves(found, arrest.fibrillation_s, fs)
    waves, fibrillation_s = edits.correct_waves(found, arrest.fibrillation_s, fs)
    judgements = edits.correct_noise(judgements)

    missing_s = time_base.to_seconds(scan.gaps)
    beats_s = waves.of_kind(QRS).peak / fs
    noise_s = readability.find_noise(judgements, recording.duration_s, limits.noise)
    lost_s = readability.find_lost_signal(beats_s, recording.duration_s)
    unreadable_s = merge_spans(np.vstack([noise_s, lost_s]))
    if model.has_extra_outputs:
        deleted_s = _find_beats_missing_from(waves, found, fs)
        possible_beats_s = _find_possible_beats(scan, time_base, deleted_s)
        # A long silence is magnified into noise, in which the labeler's candidates mean nothing.
        possible_beats_s = possible_beats_s[~contains(noise_s, possible_beats_s[:, 0])]
        doubts_s = merge_spans(np.vstack([missing_s, fibrillation_s, possible_beats_s]))
        unreadable_s = readability.settle_long_intervals(recording, unreadable_s, beats_s, doubts_s)
    unreadable_s = edits.correct_unreadable(subtract_spans(unreadable_s, fibrillation_s), missing_s)
    unreadable_s = np.minimum(unreadable_s, recording.duration_s)

    last_s = (len(recording) - 1) / fs
    gaps_s = merge_spans(np.vstack([[-np.inf, 0], missing_s, [last_s, np.inf]]))
    beats = measure_beats(waves, fs, gaps_s, merge_spans(np.vstack([unreadable_s, fibrillation_s])))
    beats |= _look_up_candidates(scan, time_base, beats)
    delineation = Delineation(
        recording, waves, beats, judgements, gaps_s, unreadable_s, fibrillation_s, arrest.asystole_s
    )
    classifier = load_classifier(model)
    if classifier is None:
        return delineation
    probabilities = classifier.predict(describe_beats(beats, judgements))
    probabilities = poll_like_beats(probabilities, beats["shape"], beats["r_time_s"])
    # Beats that all but pass for fibrillation are ventricular, with no others to compare them with.
    probabilities[contains(arrest.tachycardia_s, beats["r_time_s"])] = np.equal(CLASSIFIED, "V")
    return replace(delineation, type_probabilities=probabilities)


def drop_waves(waves: Waves, spans_s: Floats, fs: float) -> Waves:
    """Return the waves that lie wholly outside the spans."""
    if not len(spans_s):
        return waves
    return waves.where(~overlaps(spans_s, waves.onset / fs, waves.offset / fs))


def _find_beats_missing_from(waves: Waves, others: Waves, fs: float) -> Floats:
    """Return the times of the beats of `others` that `waves` lack."""
    if waves is others:
        return np.empty(0)
    times_s: Floats = others.of_kind(QRS).peak / fs
    return times_s[~_is_near(times_s, waves.of_kind(QRS).peak / fs)]


def _is_near(times_s: Floats, beats_s: Floats) -> Bools:
    around_s = np.column_stack([beats_s - SAME_BEAT_S, beats_s + SAME_BEAT_S])
    return contains(merge_spans(around_s), times_s)


def _find_possible_beats(scan: Scan, time_base: TimeBase, deleted_s: Floats) -> Floats:
    """Return a short span at each QRS candidate, but for the beats that a reviewer deleted."""
    candidates = scan.candidates
    possible = (candidates["kind"] == QRS) & (candidates["confidence"] > _POSSIBLE_BEAT)
    middles = (candidates["onset"][possible] + candidates["offset"][possible]) / 2
    spans_s = time_base.to_seconds(np.column_stack([middles, middles + 1]))
    kept_s: Floats = spans_s[~_is_near(spans_s[:, 0], deleted_s)]
    return kept_s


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
