import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import wfdb

from delineate.analysis import reanalyze
from delineate.datasets.simulation import simulate
from delineate.recording import Recording
from delineate.rhythm.urgency import make_event
from delineate.rhythm.verdict import EventKind, Label, Span

DATA = Path(os.environ.get("DELINEATE_DATA", "data")).resolve()


@pytest.fixture(scope="session")
def database():
    """Give the folder of a database, or skip. With DELINEATE_REQUIRE_ALL set, fail instead."""

    def find(name):
        folder = DATA / name
        if not folder.is_dir():
            stop = pytest.fail if os.environ.get("DELINEATE_REQUIRE_ALL") else pytest.skip
            stop(f"{name} is not in {DATA}; put it there or set DELINEATE_DATA")
        return folder

    return find


@pytest.fixture(scope="session")
def write_marked():
    """Write 30 s of simulated ECG as a WFDB record with `NAME.waves`, and return the marked lead.

    `keep` picks the waves to mark, `types` are the beats' symbols in turn, and `scale` moves
    the marks as a wrong sampling rate would.
    """

    def write(folder, name, seed=0, beats_only=False, keep=None, types="N", scale=1):
        lead = simulate(duration_s=30, seed=seed)
        folder.mkdir(parents=True, exist_ok=True)
        signal = lead.recording.signal[:, None]
        wfdb.wrsamp(name, 250, ["mV"], ["II"], signal, fmt=["16"], write_dir=str(folder))
        waves = lead.waves[keep(lead.waves)] if keep else lead.waves
        if beats_only:
            samples = waves.loc[waves["wave"] == "qrs", "peak"].to_numpy()
            symbols = np.resize(list(types), len(samples)).tolist()
        else:
            samples = np.ravel(waves[["onset", "peak", "offset"]])
            peaks = waves["wave"].replace("qrs", "N")
            symbols = [symbol for peak in peaks for symbol in ("(", peak, ")")]
        wfdb.wrann(name, "waves", (samples * scale).astype(int), symbols, write_dir=str(folder))
        return lead

    return write


@pytest.fixture(scope="session")
def make_analysis():
    """Build a result from a simulated lead's true waves, so that no test leans on the model."""

    def make(rhythm="sinus", duration_s=20, fs=250, seed=0, episodes=(), **attributes):
        lead = simulate(rhythm, duration_s, fs, seed=seed)
        attributes = {"name": "ecg", "units": "mV"} | attributes
        recording = Recording(lead.recording.signal, fs, **attributes)
        waves = lead.waves.astype(dict.fromkeys(["onset", "peak", "offset"], "int64"))
        analysis = reanalyze(recording, waves.assign(confidence=0.9))
        verdict = replace(
            analysis.rhythm,
            label=Label.AF if episodes else Label.NSR,
            episodes=tuple(Span(*episode) for episode in episodes),
        )
        return replace(analysis, rhythm=verdict)

    return make


@pytest.fixture(scope="session")
def sinus(make_analysis):
    return make_analysis()


@pytest.fixture(scope="session")
def eventful(sinus):
    """Sinus rhythm with an S beat, a run of three V beats, and a pause too short for review."""
    types = ["N"] * len(sinus.beats)
    types[2], types[5:8] = "S", "VVV"
    times_s = sinus.beats["r_time_s"]
    events = (
        make_event(EventKind.VENTRICULAR_RUN, times_s[5], times_s[7], "3 V beats in a row.", 20),
        make_event(EventKind.PAUSE, 14, 16.5, "No beat for 2.5 s.", 20),
    )
    rhythm = replace(sinus.rhythm, events=events)
    return replace(sinus, beats=sinus.beats.assign(beat_type=types), rhythm=rhythm)


@pytest.fixture(scope="session")
def join_leads(make_analysis):
    """Build a result of several leads, of which the second shows the rhythm."""

    def join(names, duration_s=10):
        by_lead = {
            name: make_analysis(duration_s=duration_s, seed=seed, lead=name, channel=2 * seed)
            for seed, name in enumerate(names)
        }
        shares = dict.fromkeys(names, 1.0) | {names[0]: 0.0}
        return replace(by_lead[names[1]], by_lead=by_lead, leads_used=shares)

    return join
