"""Which candidates are waves, given their neighbours."""

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from delineate.arrays import Bools, Floats
from delineate.preprocess.settings import CLASSES, FS, QRS, P, T
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording
from delineate.waves.chunks import Scan
from delineate.waves.decode import Candidates
from delineate.waves.outlines import measure_likeness

MAX_PR_S = 0.5  # a P wave that starts earlier than this was not conducted
MAX_ST_S = 0.5  # a T wave that starts later than this after a QRS is not its own
_REFRACTORY_S = 0.19  # no chamber fires twice within this
_NEIGHBOURS = 11  # beats
# The confidence that a wave needs, as it changes with what is around it. These were chosen on the
# validation folds.
_QRS_NEEDS = ((0.8, 0.97), (0.55, 0.99))  # by the probability of noise
_P_NEEDS = ((0.5, 1.1), (0.99, 0.08))  # by the support of the neighbouring beats
_STEADY_WEIGHT = 3.0  # of a steady beat in that support, where a certain P wave counts 1
_SAME_PR_S, _SAME_RR, _SAME_SHAPE = 0.025, 0.07, 0.5
_LONE_P_NEEDS = 0.8  # a P wave that no QRS follows
_T_NEEDS = 0.25
_OTHER_PEAK = 1.8  # a wave's peak points the way of its neighbours', unless the other is so large


def select_waves(scan: Scan, recording: Recording) -> pd.DataFrame:
    """Return the waves, in order and apart, in samples of the recording."""
    p, qrs, t = (scan.candidates[scan.candidates["kind"] == kind] for kind in (P, QRS, T))
    seen = qrs
    if len(qrs) and len(scan.anchors):
        noise = np.interp(qrs["onset"], scan.anchors, _around(scan.judgements[:, 1], 3))
        qrs = _thin(qrs[qrs["confidence"] >= np.interp(noise, *_QRS_NEEDS)])
    kept = [qrs]
    if len(qrs):
        likeness, _ = measure_likeness(scan.outlines[np.searchsorted(seen["onset"], qrs["onset"])])
        kept += [_select_p(p, qrs, likeness), _select_t(t, qrs)]
    peaks = np.concatenate([_choose_peaks(waves) for waves in kept])
    waves = np.concatenate(kept)
    order = np.argsort(waves["onset"] + waves["offset"], kind="stable")
    return _tabulate(waves[order], peaks[order], recording)


def _thin(waves: Candidates) -> Candidates:
    """Of two waves within the refractory period, keep the weightier."""
    while (close := np.diff(waves["onset"] + waves["offset"]) < 2 * _REFRACTORY_S * FS).any():
        falls = np.diff(_weight(waves)) < 0
        waves = waves[~(np.append(close & ~falls, False) | np.append(False, close & falls))]
    return waves


def _select_p(p: Candidates, qrs: Candidates, likeness: Floats) -> Candidates:
    """Believe a faint P wave where its neighbours have one, or all repeat its shape, PR and RR."""
    p = _thin(p[_outside(p, qrs)])
    following = np.minimum(np.searchsorted(qrs["onset"], p["onset"]), len(qrs) - 1)
    best, lead = np.zeros(len(qrs)), np.full(len(qrs), np.inf)
    np.maximum.at(best, following, p["confidence"])
    ahead = qrs["onset"][following] - (p["onset"] + p["offset"]) / 2
    np.minimum.at(lead, following, np.abs(ahead))
    rr = np.diff(qrs["onset"])
    steady = np.zeros(len(qrs))
    with np.errstate(invalid="ignore"):  # between two beats without a candidate
        same_lead = np.abs(np.diff(lead[1:])) < _SAME_PR_S * FS
    steady[2:] = same_lead & (np.abs(np.diff(rr)) < _SAME_RR * rr[1:])
    support = _around(best + _STEADY_WEIGHT * steady * (likeness > _SAME_SHAPE), _NEIGHBOURS)
    needed = np.interp(support[following], *_P_NEEDS)
    lone = (ahead > MAX_PR_S * FS) | (ahead != lead[following])
    return p.compress(p["confidence"] >= np.maximum(needed, lone * _LONE_P_NEEDS))


def _select_t(t: Candidates, qrs: Candidates) -> Candidates:
    """Each complex has at most one T wave. So has a complex that the recording's start cut off."""
    t = t[(t["confidence"] >= _T_NEEDS) & _outside(t, qrs)]
    owner = np.searchsorted(qrs["onset"], t["onset"])
    near = t["onset"] - np.append(0, qrs["offset"])[owner] <= MAX_ST_S * FS
    t, owner = t[near], owner[near]
    order = np.lexsort((-_weight(t), owner))
    weightiest: Candidates = t[order[np.unique(owner[order], return_index=True)[1]]]
    return weightiest


def _outside(waves: Candidates, qrs: Candidates) -> Bools:
    middles = (waves["onset"] + waves["offset"]) / 2
    outside: Bools = np.searchsorted(qrs["onset"], middles) == np.searchsorted(
        qrs["offset"], middles
    )
    return outside


def _weight(waves: Candidates) -> Floats:
    weight: Floats = waves["confidence"] ** 2 * (waves["offset"] - waves["onset"]) ** 0.5
    return weight


def _choose_peaks(waves: Candidates) -> Floats:
    """Keep to one deflection of a biphasic wave, or RR would jump between R and S."""
    rise, fall = waves["rise"], waves["fall"]
    upright = _around((rise - fall) / (rise + fall + 1e-9), 9 * _NEIGHBOURS) >= 0
    up = np.where(upright, rise * _OTHER_PEAK >= fall, rise > fall * _OTHER_PEAK)
    return np.where(up, waves["top"], waves["bottom"])


def _around(values: Floats, count: int) -> Floats:
    means: Floats = uniform_filter1d(values, count, mode="reflect") if len(values) else values
    return means


def _tabulate(waves: Candidates, peaks: Floats, recording: Recording) -> pd.DataFrame:
    to_input = TimeBase.of(recording).to_input
    onset, offset = to_input(waves["onset"]), to_input(waves["offset"])
    # Where waves touch, the later yields, unless it is a QRS.
    yields = np.append(waves["kind"][1:] == QRS, False)
    offset = np.where(yields, np.minimum(offset, np.roll(onset, -1) - 1), offset)
    onset[1:] = np.maximum(onset[1:], np.maximum.accumulate(offset)[:-1] + 1)
    whole = onset < offset
    columns = {
        "wave": np.array(CLASSES, object)[waves["kind"]],
        "onset": onset,
        "peak": np.clip(to_input(peaks), onset, offset),
        "offset": offset,
        "confidence": waves["confidence"].astype(float).round(3),
    }
    return pd.DataFrame({name: column[whole] for name, column in columns.items()})
