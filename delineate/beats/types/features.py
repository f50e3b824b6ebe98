"""What a beat's type is decided from: its timing, its P wave and its shape beside its neighbours.

A complex is compared with the recording's own *dominant* beats: those around it that the labeler
takes for conducted ones, and that look alike. Timing and P waves are also compared with the beats
that end the longest intervals, which are the sinus node's even where ectopic beats are more.
"""

import numpy as np

from delineate.arrays import Floats, running_mean, running_quantile
from delineate.beats.intervals import Beats
from delineate.preprocess.settings import BEAT_TYPES
from delineate.waves.judgements import Judgements
from delineate.waves.outlines import ATRIAL_PART, QRS_PART, row_products, unit_rows

Features = dict[str, Floats]

# In beats: about a breath or two, half a minute, a minute, and five minutes.
_NEAR, _MIDDLE, _FAR, _VERY_FAR = 9, 31, 61, 401
_NEAR_S = 7.0
_ABRUPT = 0.15  # the logarithm of a change of RR that the sinus node seldom makes in one beat
_USUAL_RR_MS = 800.0  # stands in where a recording has no RR interval at all
# A premature beat shows in the beats beside it too, so these features of theirs count as its own.
_SHARED = ("earliness", "pause_after", "labeler_S", "labeler_V", "qrs_unlikeness", "p_unlikeness")


def describe_beats(beats: Beats, judgements: Judgements) -> Features:
    """Return named columns with a row a beat. None is NaN."""
    if not len(beats["r_time_s"]):
        return {}
    labeler = dict(zip(BEAT_TYPES, beats["labeler_types"].T, strict=True))
    features = {f"labeler_{name}": _logit(probability) for name, probability in labeler.items()}
    conducted = (1 - labeler["V"]) ** 4 * beats["readable"] + 1e-4
    shape_features, dominant = _describe_shapes(beats, conducted.astype(np.float32))
    features |= shape_features | _describe_timing(beats["rr_ms"], labeler["S"] + labeler["V"])
    features |= _describe_p_waves(beats, dominant * (1 - labeler["S"]) ** 2 + 1e-6)
    features |= _compare_with_late_beats(beats, features, dominant)
    for name in ("labeler_S", "labeler_V"):
        features[f"usual_{name}"] = _weighted_mean(features[name], dominant, _FAR)
    for name, over_s in (("fibrillation", _NEAR_S), ("noise", 0), ("paced", _NEAR_S)):
        features[name] = _logit(judgements.at(name, beats["r_time_s"], over_s))
    features["confidence"] = _logit(beats["confidence"])
    for name in _SHARED:
        padded = np.pad(features[name], 1, "edge")
        features[f"previous_{name}"], features[f"next_{name}"] = padded[:-2], padded[2:]
    return features


def _describe_shapes(beats: Beats, conducted: Floats) -> tuple[Features, Floats]:
    """Compare each complex with a running template. Also returns how dominant each beat is."""
    shapes = beats["shape"].astype(np.float32)
    whole, qrs = unit_rows(shapes), unit_rows(shapes[:, QRS_PART])
    first_template = unit_rows(_weighted_mean(qrs, conducted, _FAR))
    dominant = conducted * np.maximum(row_products(qrs, first_template), 0.05) ** 6
    template = _weighted_mean(whole, dominant, _FAR)

    qrs_unlikeness = _unlikeness(qrs, unit_rows(template[:, QRS_PART]))
    whole_unlikeness = _unlikeness(whole, unit_rows(template))
    size = np.log(np.ptp(shapes[:, QRS_PART], axis=1) + 0.02)
    size_change = size - _weighted_mean(size, dominant, _NEAR)
    width = np.log(_fill(beats["qrs_ms"], 100.0) / 100)
    return {
        "qrs_unlikeness": qrs_unlikeness,
        "qrs_excess_unlikeness": qrs_unlikeness - _weighted_mean(qrs_unlikeness, dominant, _FAR),
        "whole_unlikeness": whole_unlikeness,
        "whole_excess_unlikeness": whole_unlikeness
        - _weighted_mean(whole_unlikeness, dominant, _FAR),
        "unlikeness_to_previous": _unlikeness(qrs, np.roll(qrs, 1, axis=0)),
        "unlikeness_to_next": _unlikeness(qrs, np.roll(qrs, -1, axis=0)),
        "size_change": size_change,
        "size_difference": np.abs(size_change),
        "width": width,
        "width_change": width - _weighted_mean(width, dominant, _FAR),
    }, dominant


def _describe_timing(rr_ms: Floats, ectopic: Floats) -> Features:
    """Compare the RR intervals around each beat with the usual ones, as logarithms of ratios."""
    rr = np.log(np.clip(rr_ms, 200, 2500) / _USUAL_RR_MS)
    near = _fill(running_quantile(rr, _NEAR), 0.0)
    far = _fill(running_quantile(rr, _FAR), 0.0)
    slow = _fill(running_quantile(rr, _FAR, 0.8), 0.0)
    before = _fill(rr, near)
    after = np.append(before[1:], near[-1])
    earlier = np.append(near[0], before[:-1])
    # The sinus node's own interval: that between two beats that the labeler takes for normal.
    between_normal = ((1 - ectopic) * (1 - np.roll(ectopic, 1))) ** 3 * np.isfinite(rr) + 1e-4
    sinus = _weighted_mean(before, between_normal, _NEAR)
    change = np.abs(before - earlier)
    variability = _fill(running_quantile(change, _MIDDLE, 0.4), 0.0) + 0.015
    known = np.isfinite(rr) + 1e-4
    swing = before - _weighted_mean(before, known, _MIDDLE)
    return {
        "rr": before,
        "earliness": near - before,
        "earliness_in_minute": far - before,
        "earliness_against_slow": slow - before,
        "earliness_against_sinus": sinus - before,
        "earliness_in_variabilities": np.arcsinh((sinus - before) / variability),
        "shortening": earlier - before,
        "pause_after": after - before,
        "next_against_sinus": after - sinus,
        "variability": np.log(variability),
        "rr_is_known": np.isfinite(rr).astype(float),
        "earliness_in_minutes": _fill(running_quantile(rr, _VERY_FAR, 0.6), 0.0) - before,
        # Breathing changes the rate little by little; an ectopic beat changes it and back.
        "rr_correlation": _weighted_mean(swing * np.roll(swing, 1), known, _MIDDLE)
        / (_weighted_mean(swing**2, known, _MIDDLE) + 1e-3),
        "rr_spread": np.log(_weighted_mean(np.abs(swing), known, _MIDDLE) + 0.01),
        "earliness_against_slowest": _fill(running_quantile(rr, _MIDDLE, 0.93), 0.0) - before,
    } | _describe_runs(before - earlier)


def _describe_runs(change: Floats) -> Features:
    """Describe the steady run that each beat is in: an ectopic one starts and ends abruptly.

    Args:
        change: The logarithm of each RR interval over the one before.
    """
    starts_run = np.abs(change) > _ABRUPT
    run = np.cumsum(starts_run)
    jumps = np.concatenate([[0], change[starts_run], [0]])
    length = np.bincount(run)[run]
    fading = np.exp(-length / 100)  # a jump says little about a run of minutes
    speeding, slowing = -jumps[run] * fading, jumps[run + 1] * fading
    return {
        "run_speeding": speeding,
        "run_slowing": slowing,
        "run_abruptness": np.clip(np.minimum(speeding, slowing), 0, 0.5),
    }


def _describe_p_waves(beats: Beats, sinus: Floats) -> Features:
    """Compare each beat's P wave, or the trace where one would be, with that of sinus beats."""
    has_p = np.isfinite(beats["pr_ms"]).astype(float)
    pr = _fill(beats["pr_ms"], 0.0) / 100
    pr_change = (pr - _weighted_mean(pr, sinus * has_p + 1e-9, _FAR)) * has_p
    atrial = beats["outlines"][:, ATRIAL_PART].astype(np.float32)
    unlikeness = _unlikeness(atrial, unit_rows(_weighted_mean(atrial, sinus, _FAR)))
    return {
        "has_p": has_p,
        "usual_has_p": _weighted_mean(has_p, sinus, _FAR),
        "pr_change": np.arcsinh(4 * pr_change),
        "pr_difference": np.arcsinh(4 * np.abs(pr_change)),
        "p_unlikeness": unlikeness,
        "p_excess_unlikeness": unlikeness - _weighted_mean(unlikeness, sinus, _FAR),
    }


def _compare_with_late_beats(beats: Beats, timing: Features, dominant: Floats) -> Features:
    """Compare each P wave with those that end the longest intervals.

    The sinus node fires when nothing else has, so those are its own, however few they are.
    """
    late = dominant * np.exp(-8 * np.maximum(timing["earliness_against_slowest"], 0)) + 1e-9
    atrial = beats["outlines"][:, ATRIAL_PART].astype(np.float32)
    unlikeness = _unlikeness(atrial, unit_rows(_weighted_mean(atrial, late, _FAR)))
    excess = unlikeness - _weighted_mean(unlikeness, late, _FAR)
    return {
        "late_share": np.log(running_mean(late, _FAR).clip(0) + 0.01),
        "p_unlikeness_to_late": unlikeness,
        "p_excess_unlikeness_to_late": excess,
        "usual_p_excess_unlikeness": _weighted_mean(excess, dominant + 1e-9, _FAR),
    }


def _weighted_mean(values: Floats, weights: Floats, count: int) -> Floats:
    """Return the weighted mean of the `count` beats around each beat."""
    weights = weights.astype(float)
    if values.ndim == 2:
        weights = weights[:, None]
    total_weight = np.maximum(running_mean(weights, count), 1e-15)
    return (running_mean(values * weights, count) / total_weight).astype(np.float32)


def _unlikeness(first: Floats, second: Floats) -> Floats:
    """Return the logarithm of one minus the correlation of two sets of unit rows."""
    return np.log(np.maximum(1 - row_products(first, second), 0) + 0.01)


def _logit(probability: Floats) -> Floats:
    bounded = np.clip(_fill(probability, 0.5), 0.002, 0.998)
    return np.log(bounded / (1 - bounded))


def _fill(values: Floats, default: float | Floats) -> Floats:
    return np.where(np.isnan(values), default, values)
