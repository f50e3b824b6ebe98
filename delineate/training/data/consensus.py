"""A teacher's labels for simultaneous leads, from what the leads agree on. All model-labelled."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d

from delineate.arrays import Bools, Floats, Ints, fill_runs, find_runs
from delineate.model import Model
from delineate.preprocess.settings import FS, ISO, QRS, P, T
from delineate.recording import Recording
from delineate.training.data.strips import IS_ISO, IS_P, IS_QRS, IS_T, UNKNOWN, Classes
from delineate.waves.labelling import label_stretch

_POSSIBLE = 0.2  # a class that one lead finds this likely stays allowed in all
_SLACK = 2  # samples; the cardiologists' marks, not the teacher, say where a boundary lies
_STEADY_PR_S = 0.03
_P_CORE_S = 0.02  # to each side of its middle, a P wave is surely one in every lead


@dataclass(frozen=True)
class Consensus:
    """What a teacher sees in the leads of a short 250 Hz recording.

    Attributes:
        signals: (leads, n), denoised and scaled.
        classes: (leads, 5, n) probabilities.
        onsets, offsets: The QRS complexes that most leads show.
    """

    signals: Floats
    classes: Floats
    onsets: Ints
    offsets: Ints

    @classmethod
    def of(cls, leads: list[Floats], teacher: Model) -> "Consensus":
        seen = [label_stretch(Recording(lead, FS), teacher, 0, len(lead)) for lead in leads]
        classes = np.array([lead.classes for lead in seen])
        onsets, offsets = find_runs(classes[:, QRS].mean(axis=0) > 0.45)
        whole = offsets - onsets >= 0.04 * FS
        signals = np.array([lead.trace.signal for lead in seen])
        return cls(signals, classes, onsets[whole], offsets[whole])

    @property
    def middles(self) -> Ints:
        return (self.onsets + self.offsets) // 2

    @property
    def p_probability(self) -> Floats:
        """The mean of the two leads that show a P wave best, at each sample."""
        best: Floats = np.sort(self.classes[:, P], axis=0)[-2:].mean(axis=0)
        return best

    def around(self, places: Floats | Ints, start_s: float, end_s: float) -> Bools:
        """Mark the samples from `start_s` to `end_s` after each place."""
        starts, ends = (places + FS * start_s).astype(int), (places + FS * end_s).astype(int)
        return fill_runs(starts, ends + 1, self.classes.shape[2])

    def allow_classes(self) -> Classes:
        """Allow each sample any class that a lead gives it, but only the agreed complexes."""
        likeliest = maximum_filter1d(self.classes.max(axis=0), 2 * _SLACK + 1, axis=1)
        allowed = np.zeros(self.classes.shape[2], np.uint8)
        for index, bit in ((P, IS_P), (QRS, IS_QRS), (T, IS_T), (ISO, IS_ISO)):
            allowed[likeliest[index] > _POSSIBLE] |= bit
        votes = self.classes[:, QRS].mean(axis=0)
        outvoted = (allowed & IS_QRS > 0) & (maximum_filter1d(votes, 25) < 0.3)
        allowed[outvoted | (allowed == 0)] = UNKNOWN - IS_QRS
        allowed[self.around(self.middles, -0.008, 0.008)] = IS_QRS
        return allowed

    def forbid_p_waves(self, allowed: Classes) -> None:
        """For a rhythm that has none: what looked like one is baseline, or part of a T wave."""
        mistaken = allowed & IS_P > 0
        allowed[mistaken] = allowed[mistaken] & (UNKNOWN - IS_P) | IS_ISO
        allowed[mistaken & self.around(self.offsets, 0, 0.25)] |= IS_T

    def leave_p_waves_open(self, allowed: Classes) -> None:
        """For a rhythm that may have them anywhere: require only those that are plain."""
        allowed[allowed != IS_QRS] |= IS_P
        allowed[self.p_probability > 0.9] = IS_P

    def require_p_waves(self, allowed: Classes) -> None:
        """For sinus rhythm: a P wave that the best leads show at a steady PR is in every lead."""
        probability = self.p_probability
        starts, ends = find_runs(probability > 0.5)
        p_middles = ((starts + ends) // 2)[ends - starts > 2 * _P_CORE_S * FS]
        # Each complex's distance from the last P wave before it.
        last_p = np.append(-FS, p_middles)[np.searchsorted(p_middles, self.onsets)]
        lead_s = (self.onsets - last_p) / FS
        near = lead_s < 0.4
        usual_s = np.median(lead_s[near]) if near.any() else np.nan
        steady = np.abs(lead_s - usual_s) < _STEADY_PR_S
        if steady.sum() < max(0.4 * len(steady), 3):
            steady[:] = False
        allowed[self.around(self.onsets[~steady], -0.36, 0) & (allowed != IS_QRS)] |= IS_P
        allowed[self.around(last_p[steady], -0.06, 0.06) & (allowed != IS_QRS)] |= IS_P
        allowed[self.around(last_p[steady], -_P_CORE_S, _P_CORE_S)] = IS_P
