"""Self-training: CinC2017's waves, model-labelled by an earlier model.

That model is the *teacher*. Its waves become sets of allowed classes (see `strips`), which are
widened where it may be wrong, and corrected where the record's rhythm label knows better.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
from rich.progress import track

from delineate.arrays import Bools, Floats, fill_runs
from delineate.beats.intervals import Beats
from delineate.datasets import cinc2017
from delineate.datasets.records.marked import MarkedLead, whole_span
from delineate.model import Model
from delineate.preprocess.settings import FS
from delineate.recording import Recording
from delineate.training.data.observing import observe
from delineate.training.data.strips import (
    IS_ISO,
    IS_P,
    IS_QRS,
    IS_T,
    UNKNOWN,
    Classes,
    Strip,
    appearances,
    loosen_boundaries,
    marked_strip,
    unmarked_strip,
)

_GROUPS = {"N": "normal", "A": "af", "O": "other", "~": "noisy"}
_UNKNOWN_APPEARANCES = {"N": [], "A": ["flutter"], "O": ["flutter", "svt", "paced"]}

_FEWEST_BEATS = 5
_SLACK = 2  # samples; the cardiologists' marks, not the teacher, say where exactly a boundary lies
_STEADY_PR_S = 0.03  # a PR interval this near to the median is steady
_ON_TIME = 0.15  # the share by which a sinus beat's RR may differ from the median
_ODD_QRS = 0.7  # a complex that correlates less with its neighbours is odd
_SURE_QRS, _SURE_ODD_QRS = 0.9, 0.995  # the confidence from which a complex is believed
_MISSED_BEAT = 1.7  # an RR of so many medians may hold a beat that the teacher missed
# Where things may lie, in seconds from a beat's R peak; but a P wave, from its QRS onset.
_P_WAVE_S, _QRS_S, _T_WAVE_S, _BEAT_S = (-0.3, 0), (-0.06, 0.06), (0.05, 0.45), (-0.35, 0.5)


def label_cinc2017(root: Path, teacher: Model, most: int | None = None) -> dict[str, list[Strip]]:
    """Label the train fold with a teacher's waves, corrected by each record's rhythm label."""
    strips: dict[str, list[Strip]] = {group: [] for group in _GROUPS.values()}
    for record in track(cinc2017.load("train", root)[:most], "Labelling CinC2017", transient=True):
        strip = unmarked_strip(record.read())
        if record.label == "~":
            strip = replace(strip, noise=1.0, appearances={"ventricular_fibrillation": 0.0})
        else:
            allowed = teach(Recording(strip.signal, FS), record.label, teacher)
            allowed = np.where(strip.allowed == UNKNOWN, allowed, strip.allowed)
            looks = appearances(unknown=_UNKNOWN_APPEARANCES[record.label])
            is_af = float(record.label == "A")
            strip = Strip(strip.signal, allowed, fibrillation=is_af, noise=0.0, appearances=looks)
        strips[_GROUPS[record.label]].append(strip)
    return strips


def teach(recording: Recording, label: str, model: Model) -> Classes:
    """Label a 250 Hz recording, leaving open what is in doubt.

    Args:
        label: Its rhythm in CinC2017's letters: "N" (normal), "A" (AF) or "O" (other).
    """
    observation = observe(recording, model, noise_limit=1)
    readable = observation.beats["readable"]
    if readable.sum() < _FEWEST_BEATS:
        return np.full(len(recording), UNKNOWN, np.uint8)
    waves = observation.waves.to_frame()
    marked = marked_strip(MarkedLead(recording, waves, whole_span(waves)))
    beats = {name: column[readable] for name, column in observation.beats.items()}

    draft = _Draft(loosen_boundaries(marked.allowed, _SLACK), beats)
    draft.allow_missed_t_waves()
    if label != "A":
        draft.doubt_unsteady_p_waves()
    if label == "N":
        draft.add_missed_p_waves()
    draft.doubt_unsure_beats()
    if label == "N":
        draft.forbid_artefacts()
    if label == "A":
        draft.forbid_p_waves()
    return draft.allowed


class _Draft:
    """The teacher's labels of a recording, which each method amends. Positions are samples."""

    def __init__(self, allowed: Classes, beats: Beats) -> None:
        self.allowed, self.beats = allowed, beats
        self.peaks, self.onsets = beats["r_time_s"] * FS, beats["qrs_onset"]
        self.rr = np.diff(self.peaks)
        self.usual_rr = np.median(self.rr)
        pr_ms = beats["pr_ms"]
        self.has_p = ~np.isnan(pr_ms)
        self.usual_pr_s = float(np.median(pr_ms[self.has_p])) / 1000 if self.has_p.any() else 0
        self.steady = np.abs(pr_ms / 1000 - self.usual_pr_s) < _STEADY_PR_S
        self.odd = beats["qrs_likeness"] < _ODD_QRS

    def around(self, places: Floats, start_s: float, end_s: float) -> Bools:
        """Mark the samples from `start_s` to `end_s` after each place."""
        starts, ends = (places + FS * start_s).astype(int), (places + FS * end_s).astype(int)
        return fill_runs(starts, ends, len(self.allowed))

    def allow_missed_t_waves(self) -> None:
        """Every beat has a T wave, even where the teacher saw none."""
        without_t = self.peaks[np.isnan(self.beats["t_peak"])]
        self.allowed[self.around(without_t, *_T_WAVE_S)] |= IS_T

    def doubt_unsteady_p_waves(self) -> None:
        """Only a P wave at the usual PR is sure, and any other beat may have one anywhere."""
        is_p = self.allowed & IS_P > 0
        at_usual_pr = self.around(self.onsets[self.steady], -self.usual_pr_s - 0.05, 0)
        self.allowed[is_p & ~at_usual_pr] |= IS_ISO
        self.allowed[self.around(self.onsets[~self.steady], *_P_WAVE_S)] |= IS_P

    def add_missed_p_waves(self) -> None:
        """A beat that came on time, after the same trace as its neighbours, has their P wave."""
        if self.steady.mean() <= 0.25:  # too few beats show where it lies
            return
        on_time = np.append(False, np.abs(self.rr / self.usual_rr - 1) < _ON_TIME)
        missed = on_time & ~self.has_p & (self.beats["atrial_likeness"] > 0.6)
        core_s = (-self.usual_pr_s + 0.025, -self.usual_pr_s + 0.065)  # the middle of a P wave
        self.allowed[self.around(self.onsets[missed], *core_s)] = IS_P

    def doubt_unsure_beats(self) -> None:
        """Nothing is known around a doubtful complex, nor where one may have been missed."""
        doubted = self.beats["confidence"] < np.where(self.odd, _SURE_ODD_QRS, _SURE_QRS)
        self.allowed[self.around(self.peaks[doubted], *_BEAT_S)] = UNKNOWN
        long = np.flatnonzero(self.rr > _MISSED_BEAT * self.usual_rr)
        starts = (self.peaks[long] + 0.3 * FS).astype(int)  # no beat could come sooner
        ends = self.onsets[long + 1].astype(int)
        self.allowed[fill_runs(starts, ends, len(self.allowed))] |= UNKNOWN

    def forbid_artefacts(self) -> None:
        """In a normal record, an odd complex between two beats that keep the rhythm is no QRS."""
        across = self.rr[1:] + self.rr[:-1]
        keeps_rhythm = np.abs(across / self.usual_rr - 1) < 0.12
        artefacts = self.peaks[1:-1][self.odd[1:-1] & keeps_rhythm]
        self.allowed[self.around(artefacts, *_BEAT_S) & (self.allowed != IS_QRS)] = UNKNOWN
        self.allowed[self.around(artefacts, *_QRS_S)] = UNKNOWN - IS_QRS

    def forbid_p_waves(self) -> None:
        """AF has none. But where they are steady and alike, the record's label is in doubt."""
        is_p = self.allowed & IS_P > 0
        looks_sinus = self.steady.mean() > 0.6 and np.median(self.beats["atrial_likeness"]) > 0.8
        if looks_sinus:
            self.allowed[is_p] = UNKNOWN
        else:
            self.allowed[is_p] = self.allowed[is_p] & ~np.uint8(IS_P) | IS_ISO
