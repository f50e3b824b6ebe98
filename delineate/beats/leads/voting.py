"""Global waves from several leads: a weighted vote on each wave, and its outer boundaries."""

from collections.abc import Sequence

import numpy as np

from delineate.arrays import Bools, Floats, Ints, find_nearest, row_quantile
from delineate.beats.delineation import Delineation
from delineate.beats.spans import contains
from delineate.preprocess.settings import QRS, P, T
from delineate.waves.select import REFRACTORY_S
from delineate.waves.wave_table import Waves

# The weighted share of the leads that must show a wave. A P or T wave is flat in many a lead.
_QUORUM = {QRS: 0.42, P: 0.2, T: 0.2}
# Marks of different leads belong to one wave while their middles follow each other this closely.
_TOGETHER_S = {QRS: 0.09, P: 0.07}
_HEARD = 0.25  # a lead with less than this share of the best lead's weight sets no boundary
# A wave starts when it does in the earliest leads, as electrocardiographs have it. This quantile
# of the leads' boundaries, not the extreme, keeps one lead's error from setting it.
_OUTER = {QRS: 0.06, P: 0.09, T: 0.07}


def weigh_leads(leads: Sequence[Delineation], times_s: Floats) -> Floats:
    """Return (times, leads) votes: 0 where a lead is unreadable, and less the noisier it is."""
    weights = np.zeros((len(times_s), len(leads)), np.float32)
    for column, lead in zip(weights.T, leads, strict=True):
        noise = np.nan_to_num(lead.judgements.at("noise", times_s, over_s=2.4), nan=1)
        column[:] = (1.01 - noise) ** 3 * ~contains(lead.unreadable_s, times_s)
    return weights


def vote_on_waves(leads: Sequence[Delineation]) -> Waves:
    """Return one list of waves for simultaneous leads. Peaks are the first lead's, if it can."""
    qrs = _vote(leads, QRS)
    qrs = _drop_rivals(qrs, leads[0].recording.fs)
    p, t = _vote(leads, P), _vote(leads, T, qrs)
    p = _drop_rivals(p, leads[0].recording.fs)
    t = _end_before(t, p)
    others = [waves.where(~_inside(waves.middle, qrs)) for waves in (p, t)]
    waves = Waves(*map(np.concatenate, zip(qrs, *others, strict=True)))
    return waves.where(np.argsort(waves.middle, kind="stable")).separated()


def _vote(leads: Sequence[Delineation], kind: int, qrs: Waves | None = None) -> Waves:
    """Join the leads' waves of one kind. T waves belong together if they follow the same `qrs`."""
    fs = leads[0].recording.fs
    own = [lead.waves.of_kind(kind) for lead in leads]
    lead_of = np.repeat(np.arange(len(leads)), [len(waves.kind) for waves in own])
    marks = Waves(*map(np.concatenate, zip(*own, strict=True)))
    if qrs is None:
        groups = _group(marks.middle, _TOGETHER_S[kind] * fs)
    else:
        groups = np.unique(np.searchsorted(qrs.peak, marks.middle), return_inverse=True)[1]
    if not len(groups):
        return marks

    def by_lead(values: Floats | Ints) -> Floats:
        """Arrange the marks' values as (waves, leads), NaN where a lead lacks the wave."""
        table = np.full((groups.max() + 1, len(leads)), np.nan)
        table[groups, lead_of] = values
        return table

    confidence = np.nan_to_num(by_lead(marks.confidence))
    shown = confidence > 0
    weights = weigh_leads(leads, _quantile(by_lead(marks.middle), shown, 0.5) / fs)
    votes = (weights * confidence).sum(axis=1) / (weights.sum(axis=1) + 1e-9)
    best_weight = (weights * shown).max(axis=1, keepdims=True)
    heard = shown & (weights >= _HEARD * best_weight)
    joined = Waves(
        kind=np.full(len(votes), kind, np.int8),
        onset=np.rint(_quantile(by_lead(marks.onset), heard, _OUTER[kind])).astype(np.int64),
        peak=np.rint(_join_peaks(by_lead(marks.peak), heard)).astype(np.int64),
        offset=np.rint(_quantile(by_lead(marks.offset), heard, 1 - _OUTER[kind])).astype(np.int64),
        confidence=votes.round(3),
    )
    return joined.where(votes >= _QUORUM[kind])


def _group(middles: Floats, together: float) -> Ints:
    """Number the marks in time, with one number for marks that follow each other closely."""
    order = np.argsort(middles, kind="stable")
    groups = np.empty(len(middles), np.int64)
    groups[order] = np.cumsum(np.diff(middles[order], prepend=middles[order][:1]) > together)
    return groups


def _join_peaks(peaks: Floats, heard: Bools) -> Floats:
    """Take the first lead's peak. Where it has none, take the others', less their usual lag."""
    lags = np.zeros(peaks.shape[1])
    for lead in range(1, peaks.shape[1]):
        both = heard[:, 0] & heard[:, lead]
        if both.any():
            lags[lead] = np.median(peaks[both, lead] - peaks[both, 0])
    return np.where(heard[:, 0], peaks[:, 0], _quantile(peaks - lags, heard, 0.5))


def _quantile(table: Floats, used: Bools, share: float) -> Floats:
    """Return a quantile of the used values of each row, of which there is at least one."""
    return row_quantile(np.where(used, table, np.nan), share)


def _drop_rivals(waves: Waves, fs: float) -> Waves:
    """Of two waves within the refractory period, keep the one with more votes."""
    close = np.diff(waves.middle) < REFRACTORY_S * fs
    next_is_weaker = np.diff(waves.confidence) <= 0
    keep = np.ones(len(waves.kind), bool)
    keep[:-1] &= ~(close & ~next_is_weaker)
    keep[1:] &= ~(close & next_is_weaker)
    return waves.where(keep)


def _end_before(t: Waves, p: Waves) -> Waves:
    """End each T wave where a P wave starts on it: a lead that missed that P ends its T late."""
    next_p = np.searchsorted(p.onset, t.peak, "right")
    next_onsets = np.append(p.onset, np.iinfo(np.int64).max)[next_p]
    return t._replace(offset=np.minimum(t.offset, next_onsets - 1))


def _inside(places: Floats, qrs: Waves) -> Bools:
    if not len(qrs.kind):
        return np.ones(len(places), bool)  # without any complex, no other wave is believed
    nearest = find_nearest(qrs.middle, places)
    inside: Bools = (places >= qrs.onset[nearest]) & (places <= qrs.offset[nearest])
    return inside
