import numpy as np
import pandas as pd
import pytest

import delineate
from delineate.datasets.simulation import simulate
from delineate.model import load_model
from delineate.preprocess.settings import CLASSES
from delineate.recording import SampleSource
from delineate.waves import chunks as scan
from delineate.waves.probabilities import label_samples


@pytest.mark.parametrize("fs", [250, 360, 511.562])
def test_chunk_seams_change_no_wave(monkeypatch, fs):
    parts = [simulate(rhythm, 60, fs, noise=0.03).recording.signal for rhythm in ("ectopic", "af")]
    signal = np.concatenate(parts)
    signal[int(40 * fs) : int(47 * fs)] = np.nan
    whole = delineate.analyze(signal, fs)
    monkeypatch.setattr(scan, "CHUNK_S", 7.3)
    chunked = delineate.analyze(signal, fs, threads=3)
    assert len(whole.beats) > 140
    # A rounding error in the signal can tip an 8-bit activation, and so move a rare point by one.
    pd.testing.assert_frame_equal(chunked.waves, whole.waves, check_exact=False, rtol=0, atol=1)
    assert (chunked.waves != whole.waves)[["onset", "peak", "offset"]].to_numpy().mean() < 0.005
    assert chunked.rhythm.episodes == whole.rhythm.episodes
    assert chunked.rhythm.unreadable == whole.rhythm.unreadable


def test_a_long_recording_is_read_a_chunk_at_a_time(monkeypatch):
    signal, sizes = simulate(duration_s=400).recording.signal, []

    class Source(SampleSource):
        def __len__(self):
            return len(signal)

        def read(self, start, stop):
            sizes.append(stop - start)
            return signal[start:stop]

    monkeypatch.setattr(scan, "CHUNK_S", 40)
    assert delineate.analyze(delineate.Recording(Source(), 250)).rhythm.label == "NSR"
    assert max(sizes) < len(signal) / 3


def test_samples_are_labelled_at_the_input_rate_with_pad_in_gaps():
    lead = simulate(duration_s=10, fs=500)
    lead.recording.signal[4000:4500] = np.nan
    labels = np.array(CLASSES)[label_samples(lead.recording, load_model()).argmax(axis=1)]
    marked = lead.waves.query("500 < peak < 3500")
    assert list(labels[marked["peak"]]) == list(marked["wave"])
    assert set(labels[4002:4498]) == {"pad"}
