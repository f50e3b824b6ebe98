"""Self-training: CinC2017's waves, model-labelled by an earlier model."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from rich.progress import track

from delineate.arrays import Bools, Floats, fill_runs
from delineate.datasets import cinc2017
from delineate.datasets.records.marked import MarkedLead, whole_span
from delineate.model import Model
from delineate.preprocess.settings import FS
from delineate.recording import Recording
from delineate.training.data.observing import find_evidence, observe
from delineate.training.data.strips import (
    IS_ISO,
    IS_P,
    IS_QRS,
    IS_T,
    UNKNOWN,
    Classes,
    Strip,
    appearances,
    marked_strip,
    unmarked_strip,
)

_GROUPS = {"N": "normal", "A": "af", "O": "other", "~": "noisy"}


def label_cinc2017(root: Path, teacher: Model) -> dict[str, list[Strip]]:
    """Label the train fold with a teacher's waves, corrected by each record's rhythm label."""
    strips: dict[str, list[Strip]] = {group: [] for group in _GROUPS.values()}
    for record in track(cinc2017.load("train", root), "Labelling CinC2017", transient=True):
        strip = unmarked_strip(record.read())
        if record.label == "~":
            strip = replace(strip, noise=1.0, appearances={"ventricular_fibrillation": 0.0})
        else:
            allowed = teach(Recording(strip.signal, FS), record.label, teacher)
            allowed = np.where(strip.allowed == UNKNOWN, allowed, strip.allowed)
            unknown = {"N": [], "A": ["flutter"], "O": ["flutter", "svt", "paced"]}[record.label]
            looks = appearances(unknown=unknown)
            strip = Strip(strip.signal, allowed, float(record.label == "A"), 0.0, None, looks)
        strips[_GROUPS[record.label]].append(strip)
    return strips


def teach(recording: Recording, label: str, model: Model) -> Classes:
    """Label a 250 Hz recording whose rhythm is "N", "A" or "O", leaving open what is in doubt."""
    observation = observe(recording, model, noise_limit=1)
    waves, evidence = observation.waves.to_frame(), find_evidence(observation)
    length = len(recording)
    if len(evidence.time_s) < 5:
        return np.full(length, UNKNOWN, np.uint8)

    def around(places: Floats, start_s: float, end_s: float) -> Bools:
        starts, ends = (places + FS * start_s).astype(int), (places + FS * end_s).astype(int)
        return fill_runs(starts, ends, length)

    allowed = marked_strip(MarkedLead(recording, waves, whole_span(waves))).allowed
    # The cardiologists' marks, not the teacher, say where exactly a boundary lies.
    allowed |= (
        np.roll(allowed, 1) | np.roll(allowed, -1) | np.roll(allowed, 2) | np.roll(allowed, -2)
    )
    readable = observation.beats["readable"]
    beats = {name: column[readable] for name, column in observation.beats.items()}
    peaks, onsets = evidence.time_s * FS, beats["qrs_onset"]
    rr = np.diff(peaks)
    usual = np.median(rr)
    allowed[around(peaks[np.isnan(beats["t_peak"])], 0.05, 0.45)] |= IS_T
    has_p = ~np.isnan(evidence.pr_ms)
    pr_s = float(np.median(evidence.pr_ms[has_p])) / 1000 if has_p.any() else 0
    steady = np.abs(evidence.pr_ms / 1000 - pr_s) < 0.03
    if label != "A":
        allowed[(allowed & IS_P > 0) & ~around(onsets[steady], -pr_s - 0.05, 0)] |= IS_ISO
        allowed[around(onsets[~steady], -0.3, 0)] |= IS_P
    if label == "N" and has_p.any():
        # A beat that came on time, after the same trace as its neighbours, has their P wave too.
        on_time = np.append(False, np.abs(rr / usual - 1) < 0.15)
        missed = on_time & ~has_p & (evidence.atrial_likeness > 0.6) & (steady.mean() > 0.25)
        allowed[around(onsets[missed], -pr_s + 0.025, -pr_s + 0.065)] = IS_P
    odd = evidence.qrs_likeness < 0.7
    doubted = beats["confidence"] < np.where(odd, 0.995, 0.9)
    long = np.flatnonzero(rr > 1.7 * usual)
    allowed[around(peaks[doubted], -0.35, 0.5)] = UNKNOWN
    allowed[
        fill_runs((peaks[long] + 0.3 * FS).astype(int), onsets[long + 1].astype(int), length)
    ] |= UNKNOWN
    if label == "N":
        # An odd complex between two beats that keep the rhythm is an artefact.
        extra = peaks[1:-1][odd[1:-1] & (np.abs((rr[1:] + rr[:-1]) / usual - 1) < 0.12)]
        allowed[around(extra, -0.35, 0.5) & (allowed != IS_QRS)] = UNKNOWN
        allowed[around(extra, -0.06, 0.06)] = UNKNOWN - IS_QRS
    if label == "A" and steady.mean() > 0.6 and np.median(evidence.atrial_likeness) > 0.8:
        allowed[allowed & IS_P > 0] = UNKNOWN  # the record's label is itself in doubt
    elif label == "A":
        allowed = np.where(allowed & IS_P, allowed & ~np.uint8(IS_P) | IS_ISO, allowed)
    return allowed
