"""What a stretch is, once the labeler has taken it for fibrillation."""

import numpy as np
import pandas as pd
import pytest

from delineate.beats.ventricular_fibrillation import find_cardiac_arrest
from delineate.datasets.simulation import simulate
from delineate.waves.judgements import NAMES, Judgements
from delineate.waves.wave_table import Waves


@pytest.mark.parametrize("has_complexes", [True, False])
def test_a_tachycardia_with_separate_complexes_is_not_fibrillation(has_complexes):
    lead = simulate("ventricular", 20, heart_rate=190)
    marks = lead.waves.astype(dict.fromkeys(["onset", "peak", "offset"], "int64"))
    waves = Waves.from_frame(marks.assign(confidence=0.9)[: None if has_complexes else 0])
    sure = np.tile(np.equal(NAMES, "ventricular_fibrillation"), (20, 1)).astype(float)
    arrest = find_cardiac_arrest(lead.recording, waves, Judgements(np.arange(0.5, 20), sure), 0.7)
    lengths_s = [
        np.diff(spans_s).sum() for spans_s in (arrest.tachycardia_s, arrest.fibrillation_s)
    ]
    assert lengths_s == pytest.approx([20, 0] if has_complexes else [0, 20], abs=1)


@pytest.mark.parametrize(("noise", "bouts"), [(0.0, 2), (0.9, 1)])
def test_clean_beats_part_two_bouts_of_fibrillation_and_noise_does_not(noise, bouts):
    lead = simulate("sinus", 30)
    marks = lead.waves.astype(dict.fromkeys(["onset", "peak", "offset"], "int64"))
    times_s = np.arange(0.5, 30)
    between = (times_s > 12) & (times_s < 17)
    values = np.zeros((30, len(NAMES)))
    values[:, NAMES.index("ventricular_fibrillation")] = ~between
    values[:, NAMES.index("noise")] = noise * between
    waves = Waves.from_frame(marks.assign(confidence=0.9))
    arrest = find_cardiac_arrest(lead.recording, waves, Judgements(times_s, values), 0.7)
    assert len(arrest.fibrillation_s) == bouts


@pytest.mark.parametrize(("uneven_s", "fibrillation_s"), [(0.1, 0), (0.0, 20)])
def test_narrow_beats_rule_out_fibrillation_and_pacing_spikes_do_not(uneven_s, fibrillation_s):
    recording = simulate("flutter", 20).recording
    peaks_s = np.arange(0.5, 20, 0.8) + uneven_s * (np.arange(25) % 2)
    peaks = (peaks_s * recording.fs).astype("int64")
    marks = {"wave": "qrs", "onset": peaks - 10, "peak": peaks, "offset": peaks + 10}
    waves = Waves.from_frame(pd.DataFrame(marks).assign(confidence=0.98))
    sure = np.tile(np.equal(NAMES, "ventricular_fibrillation"), (20, 1)).astype(float)
    arrest = find_cardiac_arrest(recording, waves, Judgements(np.arange(0.5, 20), sure), 0.7)
    assert np.diff(arrest.fibrillation_s).sum() == pytest.approx(fibrillation_s, abs=1)
