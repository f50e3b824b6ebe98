"""Several simultaneous leads as one delineation. A poor lead is outvoted, stretch by stretch."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit, logit, softmax

from delineate.arrays import Bools, Floats, Ints, find_nearest
from delineate.beats import readability
from delineate.beats.delineation import SAME_BEAT_S, Delineation, Limits, TraceEdits, drop_waves
from delineate.beats.intervals import measure_beats
from delineate.beats.leads.voting import vote_on_waves, weigh_leads
from delineate.beats.spans import (
    intersect_spans,
    merge_spans,
    overlaps,
    subtract_spans,
)
from delineate.beats.types.classifier import CLASSIFIED
from delineate.beats.ventricular_fibrillation import find_cardiac_arrest
from delineate.memo import remembered
from delineate.preprocess.settings import QRS
from delineate.readers import standard_lead
from delineate.waves.judgements import NAMES, Judgements

_STEP_S = 0.8  # between the joined judgements: about as often as a lead's own
_AGREEMENT = 1.3  # leads that agree are surer than any one of them; chosen on the val folds
_LEAD_II_BONUS = 0.1  # lead II is the customary rhythm strip, unless another is clearly cleaner


def measure_readable_share(lead: Delineation) -> float:
    """Return the share of the time in which a lead can be read, and so has a vote."""
    return max(1 - float(np.diff(lead.unreadable_s).sum()) / lead.recording.duration_s, 0.0)


def choose_rhythm_lead(leads: dict[str, Delineation]) -> str:
    """Return the name of the lead to show the rhythm on."""

    def merit(name: str) -> float:
        noise = np.nan_to_num(leads[name].judgements.overall("noise"), nan=1)
        bonus = _LEAD_II_BONUS if standard_lead(name) == "II" else 0
        return round(measure_readable_share(leads[name]) * (1 - float(noise)) * (1 + bonus), 2)

    return max(leads, key=merit)


@remembered
def join_leads(leads: Sequence[Delineation], limits: Limits, edits: TraceEdits) -> Delineation:
    """Join leads, the rhythm lead first, into one set of waves, beats and judgements."""
    recording, fs = leads[0].recording, leads[0].recording.fs
    judgements = _join_judgements(leads)
    found = vote_on_waves(leads)
    arrest = find_cardiac_arrest(recording, found, judgements, limits.ventricular_fibrillation)
    found = drop_waves(found, arrest.fibrillation_s, fs)
    waves, fibrillation_s = edits.correct_waves(found, arrest.fibrillation_s, fs)
    judgements = edits.correct_noise(judgements)

    gaps_s = intersect_spans([lead.gaps_s for lead in leads])
    unreadable_s = _join_unreadable(leads, waves.of_kind(QRS).peak / fs)
    missing_s = intersect_spans([gaps_s, unreadable_s])
    unreadable_s = edits.correct_unreadable(subtract_spans(unreadable_s, fibrillation_s), missing_s)
    without_beats_s = merge_spans(np.vstack([unreadable_s, fibrillation_s]))
    beats = measure_beats(waves, recording.fs, gaps_s, without_beats_s)

    matches = [_match_beats(lead, beats["r_time_s"]) for lead in leads]
    weights = weigh_leads(leads, beats["r_time_s"]) + 1e-6
    weights *= np.column_stack([found for _, found in matches])
    weights /= weights.sum(axis=1, keepdims=True) + 1e-12

    def average(columns: Sequence[Floats]) -> Floats:
        """Return the weighted mean, over the leads that have each beat, of a column of theirs."""
        total = np.zeros((len(weights), *columns[0].shape[1:]), np.float32)
        for column, (rows, found), weight in zip(columns, matches, weights.T, strict=True):
            total[found] += (column[rows[found]].T * weight[found]).T
        return total

    for name in ("atrial_likeness", "qrs_likeness"):
        beats[name] = average([lead.beats[name] for lead in leads])
    rows, shown = matches[0]
    beats["shape"] = np.zeros((len(rows), leads[0].beats["shape"].shape[1]), np.float16)
    beats["shape"][shown] = leads[0].beats["shape"][rows[shown]]
    probabilities = None
    if any(lead.type_probabilities is not None for lead in leads):
        probabilities = softmax(average([_log_types(lead) for lead in leads]), axis=1)
    return Delineation(
        recording=recording,
        waves=waves,
        beats=beats,
        judgements=judgements,
        gaps_s=gaps_s,
        unreadable_s=unreadable_s,
        ventricular_fibrillation_s=fibrillation_s,
        asystole_s=arrest.asystole_s,
        type_probabilities=probabilities,
        other_leads=tuple(lead.recording for lead in leads[1:]),
    )


def _join_judgements(leads: Sequence[Delineation]) -> Judgements:
    """Return a weighted mean of the leads' judgements, at even steps."""
    times_s = np.arange(_STEP_S / 2, max(leads[0].recording.duration_s, _STEP_S), _STEP_S)
    leads = [lead for lead in leads if len(lead.judgements.times_s)]
    if not leads:
        return Judgements(times_s[:0], np.empty((0, len(NAMES)), np.float32))
    weights = weigh_leads(leads, times_s) + 1e-6
    weights /= weights.sum(axis=1, keepdims=True)
    nearest = [find_nearest(lead.judgements.times_s, times_s) for lead in leads]
    joined = np.empty((len(times_s), len(NAMES)), np.float32)
    for name, column in zip(NAMES, joined.T, strict=True):
        each = [lead.judgements.of(name)[rows] for lead, rows in zip(leads, nearest, strict=True)]
        column[:] = _pool(name, np.column_stack(each), weights)
    return Judgements(times_s, joined)


def _pool(name: str, probabilities: Floats, weights: Floats) -> Floats:
    """Pool (times, leads) probabilities of a judgement. The weights of a row add up to 1."""
    pooled: Floats
    if name == "fibrillation":
        # In log-odds a lead that is sure outweighs one that shows no atrial waves at all.
        log_odds = logit(probabilities.clip(0.005, 0.995))
        pooled = expit(_AGREEMENT * (weights * log_odds).sum(axis=1))
    else:
        pooled = (weights * probabilities).sum(axis=1)
    return pooled


def _join_unreadable(leads: Sequence[Delineation], beats_s: Floats) -> Floats:
    """Return where no lead can be read, and the long RR intervals that no lead sees as a pause."""
    empty_s = readability.between_beats(readability.find_long_intervals(beats_s))
    is_pause = np.zeros(len(empty_s), bool)
    for lead in leads:
        own_beats = np.diff(np.searchsorted(lead.beats["r_time_s"], empty_s))[:, 0]
        blind_s = merge_spans(np.vstack([lead.unreadable_s, lead.ventricular_fibrillation_s]))
        is_pause |= (own_beats == 0) & ~overlaps(blind_s, *empty_s.T)
    everywhere_s = intersect_spans([lead.unreadable_s for lead in leads])
    lost_s = readability.find_lost_signal(beats_s, leads[0].recording.duration_s)
    lost_s = subtract_spans(lost_s, empty_s)
    return merge_spans(np.vstack([everywhere_s, lost_s, empty_s[~is_pause]]))


def _match_beats(lead: Delineation, times_s: Floats) -> tuple[Ints, Bools]:
    """Return the row of a lead's nearest beat to each time, and whether that is the same beat."""
    own_s = lead.beats["r_time_s"]
    rows = find_nearest(own_s, times_s)
    if not len(own_s):
        return rows, np.zeros(len(times_s), bool)
    return rows, np.abs(own_s[rows] - times_s) < SAME_BEAT_S


def _log_types(lead: Delineation) -> Floats:
    if lead.type_probabilities is None:
        return np.zeros((len(lead.beats["r_time_s"]), len(CLASSIFIED)))
    logarithms: Floats = np.log(lead.type_probabilities + 1e-3)
    return logarithms
