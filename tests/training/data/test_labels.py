import numpy as np
import pandas as pd
import pytest
import torch

from delineate import Recording
from delineate.arrays import find_runs
from delineate.datasets.records.marked import MarkedLead
from delineate.datasets.simulation import simulate
from delineate.model import load_model
from delineate.training.data import augment
from delineate.training.data.compose import compose
from delineate.training.data.databases.cinc2017 import teach
from delineate.training.data.strips import IS_ISO, IS_P, IS_QRS, IS_T, UNKNOWN, marked_strip
from delineate.training.module import LabelerModule


def test_what_was_not_marked_is_left_open():
    waves = pd.DataFrame(
        [("qrs", 200, 220, 240), ("t", np.nan, 340, 380), ("p", 500, 520, 540)],
        columns=["wave", "onset", "peak", "offset"],
    )
    lead = MarkedLead(Recording(np.sin(np.arange(800)), 500), waves, np.array([[200, 540]]))
    allowed = marked_strip(lead).allowed
    expected = {99: UNKNOWN, 100: IS_QRS, 120: IS_QRS, 150: IS_T | IS_ISO, 190: IS_T, 191: IS_ISO}
    assert {place: allowed[place] for place in expected} == expected
    assert list(allowed[[270, 271]]) == [IS_P, UNKNOWN]


def test_the_loss_accepts_any_class_of_a_set():
    module = LabelerModule(torch.nn.Identity(), 0, 0, 0)
    logits = torch.tensor([[[0.1, 0.2, 0.3, 0.4, 1e-9]]]).log()
    for allowed, chance in {IS_QRS: 0.2, IS_T | IS_ISO: 0.7, UNKNOWN: 1}.items():
        loss = module.set_loss(logits, torch.tensor([[allowed]]))
        assert float(loss) == pytest.approx(-np.log(chance), abs=1e-5)


def test_labels_stay_on_their_waves_when_time_is_stretched():
    strip, rng = marked_strip(simulate(noise=0)), np.random.default_rng(0)
    for _ in range(10):
        cropped = augment.crop(strip, 3000, 1.4, rng)
        assert set(cropped.allowed[cropped.signal > 0.5]) == {IS_QRS}


def test_a_flat_strip_survives_distortion():
    strip = marked_strip(simulate(duration_s=8))
    strip.signal[:1500] = np.float32(1e-44) * np.arange(1500)
    distorted = augment.distort(strip, [], augment.Augmentation(), np.random.default_rng(0))
    assert np.abs(distorted.signal).max() < 1000


def test_composed_strips_span_the_rates_and_have_no_p_in_af():
    strips = compose([marked_strip(simulate())], 60, np.random.default_rng(0))
    beats = [len(find_runs(strip.allowed == IS_QRS)[0]) for strip in strips]
    assert min(beats) < 8
    assert max(beats) > 25
    af = [strip for strip in strips if strip.fibrillation == 1]
    assert af
    assert not any((strip.allowed == IS_P).any() for strip in af)


def test_unusual_strips_add_fast_rhythms_with_an_early_p():
    def count_fast_and_early(share):
        count = 0
        for strip in compose([marked_strip(simulate())], 60, np.random.default_rng(0), share):
            p_ends, onsets = (
                find_runs(strip.allowed == IS_P)[1],
                find_runs(strip.allowed == IS_QRS)[0],
            )
            if len(onsets) > 16 and len(p_ends) > 12:
                p_ends = p_ends[p_ends <= onsets[-1]]
                count += np.median(onsets[np.searchsorted(onsets, p_ends)] - p_ends) > 0.09 * 250
        return count

    assert count_fast_and_early(1) >= count_fast_and_early(0) + 3


def test_a_record_label_overrules_the_teachers_p_waves():
    recording = simulate().recording
    assert (teach(recording, "N", load_model()) == IS_P).any()
    assert not (teach(recording, "A", load_model()) == IS_P).any()
    assert not (teach(simulate("af").recording, "A", load_model()) & IS_P).any()
