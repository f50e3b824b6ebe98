"""Which of the labeler's candidates are waves, given their neighbours."""

import numpy as np

from delineate.arrays import Bools, Floats, fill_runs, find_runs, running_mean
from delineate.memo import remembered
from delineate.preprocess.settings import FS, JUDGEMENTS, QRS, P, T
from delineate.preprocess.time_base import TimeBase
from delineate.waves.chunks import Scan
from delineate.waves.decode import Candidates
from delineate.waves.outlines import measure_likeness
from delineate.waves.wave_table import Waves

MAX_PR_S = 0.5  # a P wave that starts earlier than this was not conducted
MAX_ST_S = 0.5  # a T wave that starts later than this after a QRS is not its own
REFRACTORY_S = 0.19  # no chamber fires twice within this
_NEIGHBOURS = 11  # beats

# The confidence that a wave needs, as (what is around it, confidence), with straight lines between.
# These were chosen on the validation folds.
_QRS_NEEDS = ((0.8, 0.97), (0.55, 0.99))  # by the probability of noise
_P_NEEDS = ((0.4, 0.9), (0.99, 0.3))  # by the support of the neighbouring beats
_P_NEEDS_IN_FIBRILLATION = ((0.3, 0.65), (0.0, 1.01))  # by the probability of f or flutter waves
_LONE_P_NEEDS = 0.8  # a P wave that no QRS follows
_T_NEEDS = 0.25
# A low P wave, in usual QRS heights, must be fairly sure unless the trace repeats beat after beat.
_LOW_P, _LOW_P_NEEDS, _LOW_P_REPEATS = 0.06, 0.8, 0.22

# So many P waves at the even intervals of a sinus node vouch for each other.
_CHAIN, _CHAINED_P_NEEDS, _SAME_PP_SHARE, _SHORTEST_PP_S = 5, 0.2, 0.1, 0.42

# A steady beat repeats the PR, the RR and the trace before the QRS of the beat before it.
_SAME_PR_S, _SAME_RR_SHARE, _SAME_OUTLINE = 0.025, 0.07, 0.5
_STEADY_WEIGHT = 3.0  # of a steady beat in its neighbours' support, where a certain P wave counts 1

# A wave's peak points the way of its neighbours', unless its other deflection is so many times as
# large. It takes more among biphasic waves, whose two deflections change with every breath.
_OTHER_PEAK, _OTHER_PEAK_IF_BIPHASIC = 1.8, 4.0
# Of the difference between a wave's two deflections, as a share of their sum.
_CLEARLY_ONE_WAY, _BIPHASIC = 0.2, 0.35


@remembered
def select_waves(scan: Scan, time_base: TimeBase, thorough: bool) -> Waves:
    """Return the waves, in order and apart.

    Args:
        thorough: Whether f waves veto P waves, and faint ones count where they come on time.
            Only a labeler with extra outputs judges fibrillation well enough for that.
    """
    p, seen_qrs, t = (scan.candidates[scan.candidates["kind"] == kind] for kind in (P, QRS, T))
    qrs = seen_qrs
    if len(qrs) and len(scan.anchors):
        noise = _judge_at(qrs["onset"], scan, "noise", windows=3)
        qrs = _thin(qrs[qrs["confidence"] >= np.interp(noise, *_QRS_NEEDS)])
    kept = [qrs]
    if len(qrs):
        outlines = scan.outlines[np.searchsorted(seen_qrs["onset"], qrs["onset"])]
        p = _select_p(p, qrs, measure_likeness(outlines)[0], thorough)
        if thorough and len(scan.anchors):
            fibrillation = _judge_at(p["onset"], scan, "fibrillation", windows=9)
            p = p[p["confidence"] >= np.interp(fibrillation, *_P_NEEDS_IN_FIBRILLATION)]
        kept += [p, _select_t(t, qrs)]
    peaks = np.concatenate([_choose_peaks(waves) for waves in kept])
    waves = np.concatenate(kept)
    points = np.array([waves["onset"], peaks, waves["offset"]])
    return Waves.from_grid(waves["kind"], points, waves["confidence"], time_base)


def _judge_at(places: Floats, scan: Scan, name: str, windows: int) -> Floats:
    """Return the labeler's mean judgement over so many windows around each place."""
    smoothed = running_mean(scan.judgements[:, JUDGEMENTS.index(name)], windows)
    judged: Floats = np.interp(places, scan.anchors, smoothed)
    return judged


def _thin(waves: Candidates) -> Candidates:
    """Of two waves within the refractory period, keep the weightier."""
    while (close := np.diff(_middles(waves)) < REFRACTORY_S * FS).any():
        next_is_lighter = np.diff(_weight(waves)) < 0
        loses_to_next = np.append(close & ~next_is_lighter, False)
        loses_to_previous = np.append(False, close & next_is_lighter)
        waves = waves[~(loses_to_next | loses_to_previous)]
    return waves


def _select_p(
    p: Candidates, qrs: Candidates, atrial_likeness: Floats, thorough: bool
) -> Candidates:
    """Believe a faint P wave where the neighbouring beats have one, or are steady."""
    p = _thin(p[_outside(p, qrs) & ~_is_ripple(p, qrs, atrial_likeness)])
    next_beat = np.minimum(np.searchsorted(qrs["onset"], p["onset"]), len(qrs) - 1)
    distance = qrs["onset"][next_beat] - _middles(p)

    best_confidence = np.zeros(len(qrs))
    np.maximum.at(best_confidence, next_beat, p["confidence"])
    nearest_distance = np.full(len(qrs), np.inf)
    np.minimum.at(nearest_distance, next_beat, np.abs(distance))
    steady = _find_steady(qrs, nearest_distance) & (atrial_likeness > _SAME_OUTLINE)
    support = running_mean(best_confidence + _STEADY_WEIGHT * steady, _NEIGHBOURS)

    needed = np.interp(support[next_beat], *_P_NEEDS)
    lone = (distance > MAX_PR_S * FS) | (distance != nearest_distance[next_beat])
    believed = p["confidence"] >= np.maximum(needed, lone * _LONE_P_NEEDS)
    return p.compress(believed | _find_on_time(p) if thorough else believed)


def _is_ripple(p: Candidates, qrs: Candidates, atrial_likeness: Floats) -> Bools:
    """Tell which candidates are the baseline's noise, at the place where a P wave is expected."""
    repeats = np.interp(p["onset"], qrs["onset"], running_mean(atrial_likeness, 3 * _NEIGHBOURS))
    low = np.maximum(p["rise"], p["fall"]) < _LOW_P
    ripple: Bools = low & (repeats < _LOW_P_REPEATS) & (p["confidence"] < _LOW_P_NEEDS)
    return ripple


def _find_on_time(p: Candidates) -> Bools:
    """Tell which P waves are in a chain of evenly spaced ones, as are those of an AV block."""
    rows = np.flatnonzero(p["confidence"] >= _CHAINED_P_NEEDS)
    pp_s = np.diff(_middles(p[rows])) / FS
    even = np.abs(np.diff(pp_s)) < _SAME_PP_SHARE * pp_s[1:]
    starts, ends = find_runs(even & (pp_s[1:] > _SHORTEST_PP_S))
    ends = ends + 2  # n even pairs of intervals join n + 2 waves
    long = ends - starts >= _CHAIN
    on_time = np.zeros(len(p), bool)
    on_time[rows] = fill_runs(starts[long], ends[long], len(rows))
    return on_time


def _find_steady(qrs: Candidates, p_distance: Floats) -> Bools:
    """Tell which beats repeat the RR interval and the P wave's distance of the beat before."""
    rr = np.diff(qrs["onset"])
    with np.errstate(invalid="ignore"):  # between two beats without a P candidate
        same_pr = np.abs(np.diff(p_distance[1:])) < _SAME_PR_S * FS
    steady = np.zeros(len(qrs), bool)
    steady[2:] = same_pr & (np.abs(np.diff(rr)) < _SAME_RR_SHARE * rr[1:])
    return steady


def _select_t(t: Candidates, qrs: Candidates) -> Candidates:
    """Each complex has at most one T wave. So has a complex that the recording's start cut off."""
    t = t[(t["confidence"] >= _T_NEEDS) & _outside(t, qrs)]
    owner = np.searchsorted(qrs["onset"], t["onset"])  # 0 is the complex that was cut off
    st_length = t["onset"] - np.append(0, qrs["offset"])[owner]
    near = st_length <= MAX_ST_S * FS
    t, owner = t[near], owner[near]
    weightiest_first = np.lexsort((-_weight(t), owner))
    _, first_of_each_owner = np.unique(owner[weightiest_first], return_index=True)
    chosen: Candidates = t[weightiest_first[first_of_each_owner]]
    return chosen


def _choose_peaks(waves: Candidates) -> Floats:
    """Keep to one deflection of a biphasic wave, or RR would jump between R and S."""
    rise, fall = waves["rise"], waves["fall"]
    uprightness = (rise - fall) / (rise + fall + 1e-9)
    biphasic = running_mean(np.abs(uprightness), 9 * _NEIGHBOURS) < _BIPHASIC
    factor = np.where(biphasic, _OTHER_PEAK_IF_BIPHASIC, _OTHER_PEAK)
    up = np.where(_find_usually_up(uprightness), rise * factor >= fall, rise > fall * factor)
    return np.where(up, waves["top"], waves["bottom"])


def _find_usually_up(uprightness: Floats) -> Bools:
    """Tell where the waves point up. That changes only once they clearly point the other way."""
    around = running_mean(uprightness, 9 * _NEIGHBOURS)
    clear = np.flatnonzero(np.abs(around) > _CLEARLY_ONE_WAY)
    if not len(clear):
        return np.full(len(around), uprightness.sum() >= 0)
    last_clear = np.searchsorted(clear, np.arange(len(around)), "right") - 1
    usually_up: Bools = around[clear[last_clear.clip(0)]] > 0
    return usually_up


def _outside(waves: Candidates, qrs: Candidates) -> Bools:
    """Tell which waves have their middle outside every complex."""
    begun = np.searchsorted(qrs["onset"], _middles(waves))
    ended = np.searchsorted(qrs["offset"], _middles(waves))
    outside: Bools = begun == ended
    return outside


def _middles(waves: Candidates) -> Floats:
    middles: Floats = (waves["onset"] + waves["offset"]) / 2
    return middles


def _weight(waves: Candidates) -> Floats:
    """Rank rival waves: by confidence first, and a little by length."""
    weight: Floats = waves["confidence"] ** 2 * (waves["offset"] - waves["onset"]) ** 0.5
    return weight
