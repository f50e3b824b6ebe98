"""When the atria and the ventricles fire, in each simulated rhythm."""

from dataclasses import dataclass

import numpy as np

from delineate.arrays import Bools, Floats
from delineate.errors import InputError

USUAL_BPM = {
    "sinus": 70,
    "af": 95,
    "flutter": 75,
    "ectopic": 70,
    "bigeminy": 70,
    "block": 75,
    "complete_block": 40,
    "junctional": 50,
    "ventricular": 150,
    "pause": 60,
}
_REFRACTORY_S = 0.24  # the AV node conducts no faster


@dataclass(frozen=True)
class Timing:
    """Onsets in seconds. `wide` marks the complexes that start in a ventricle."""

    p_s: Floats
    qrs_s: Floats
    wide: Bools
    flutter_cycle_s: float | None = None
    premature: Bools | None = None


def draw_timing(
    rhythm: str, duration_s: float, bpm: float, pr_s: float, sway: float, rng: np.random.Generator
) -> Timing:
    """Draw a rhythm that starts before 0 and ends after `duration_s`.

    `sway` is the share by which the intervals of a steady rhythm vary, beyond the usual.
    """
    if rhythm not in USUAL_BPM:
        raise InputError(f"There is no rhythm {rhythm!r}; choose one of {', '.join(USUAL_BPM)}.")
    rr_s = 60 / bpm
    count = int(1.5 * duration_s / rr_s) + 8
    steady = _steady(rr_s, count, rng)
    if sway:
        steady += rr_s * np.cumsum(rng.uniform(-sway, sway, count))
    narrow, none = np.zeros(count, bool), np.empty(0)
    match rhythm:
        case "af":
            spread = rng.uniform(0.18, 0.28)
            rr = np.maximum(rr_s * rng.lognormal(-(spread**2) / 2, spread, count), _REFRACTORY_S)
            return Timing(none, np.cumsum(rr) - 2 * rr_s, narrow)
        case "flutter":
            ratio = max(round(rr_s / rng.uniform(0.19, 0.25)), 2)
            cycles = ratio + (rng.random(count) < rng.choice([0, 0.4])) * rng.choice([1, 2])
            return Timing(none, (np.cumsum(cycles) / ratio - 1.5) * rr_s, narrow, rr_s / ratio)
        case "junctional" | "ventricular":
            return Timing(none, steady, narrow | (rhythm == "ventricular"))
        case "ectopic" | "bigeminy":
            return _with_premature_beats(steady, pr_s, rhythm == "bigeminy", rng)
        case "block":
            group = rng.integers(2, 6)
            place = np.arange(count) % group
            qrs = (steady + place * rng.choice([0, 0.04]))[place < group - 1]
            return Timing(steady - pr_s, qrs, narrow[: len(qrs)])
        case "pause":
            arrested = np.arange(count) % max(round(12 / rr_s), 4) == 4  # about every 12 s
            steady += np.cumsum(arrested * (rng.uniform(2.2, 4.5, count) - min(rr_s, 2)))
        case "complete_block":
            atrial = _steady(rr_s / rng.uniform(1.5, 2.5), 3 * count, rng)
            return Timing(atrial, steady, narrow | (rng.random() < 0.5))
    return Timing(steady - pr_s, steady, narrow)


def _steady(rr_s: float, count: int, rng: np.random.Generator) -> Floats:
    breathing = np.sin(2 * np.pi * (np.arange(count) * rr_s / rng.uniform(3, 6) + rng.random()))
    rr = rr_s * (1 + min(rr_s, 1) ** 2 * (0.03 * breathing + rng.normal(0, 0.008, count)))
    times: Floats = np.cumsum(rr) - rr_s * rng.uniform(1.2, 2)
    return times


def _with_premature_beats(
    steady: Floats, pr_s: float, bigeminy: bool, rng: np.random.Generator
) -> Timing:
    chosen = np.full(len(steady), True) if bigeminy else rng.random(len(steady)) < 0.3
    early = chosen & (np.arange(len(steady)) % 2 == 1)
    advance = early * np.diff(steady, prepend=steady[0]) * rng.uniform(0.25, 0.42)
    wide = early & (bigeminy or rng.random(len(steady)) < 0.6)
    # A premature atrial beat resets the sinus node; a ventricular one is followed by a full pause.
    qrs = steady - advance * wide - np.cumsum(advance * ~wide) + 0.3 * np.roll(advance * ~wide, 1)
    return Timing(qrs[~wide] - pr_s, qrs, wide, premature=early)
