"""The strips that teach the labeler what only resembles an arrhythmia."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import periodogram

from delineate.arrays import find_runs
from delineate.datasets import qtdb
from delineate.datasets.folds import fold_records
from delineate.datasets.simulation import simulate
from delineate.datasets.simulation.tremor import draw_tremor
from delineate.training.data import augment
from delineate.training.data.databases.qtdb import load_train_leads
from delineate.training.data.databases.rdb import label_rdb
from delineate.training.data.databases.ventricular import draw_arrests, label_cudb, label_vfdb
from delineate.training.data.strips import IS_P, IS_QRS, marked_strip


def test_tremors_span_three_to_eight_hertz():
    rng, rates_hz = np.random.default_rng(0), []
    for _ in range(100):
        hz, power = periodogram(draw_tremor(2500, 250, rng), 250)
        rates_hz.append(hz[power.argmax()])
    assert np.quantile(rates_hz, [0.03, 0.97]) == pytest.approx([3, 8], abs=0.6)


def test_a_tremor_leaves_the_rhythm_s_label_and_the_complexes():
    strip = replace(marked_strip(simulate(duration_s=8)), fibrillation=0.0)
    rng = np.random.default_rng(0)
    calm = augment.distort(strip, [], augment.Augmentation(), rng)
    shaken = augment.distort(strip, [], augment.Augmentation(tremor=1), rng)
    assert np.std(shaken.signal - calm.signal) > 0.01
    assert shaken.fibrillation == 0
    assert ((shaken.allowed == IS_QRS) == (strip.allowed == IS_QRS)).all()


def test_a_strip_whose_atria_are_unknown_gets_no_tremor():
    strip = replace(marked_strip(simulate(duration_s=8)), fibrillation=np.nan)
    rng = np.random.default_rng(0)
    calm = augment.distort(strip, [], augment.Augmentation(), rng)
    shaken = augment.distort(strip, [], augment.Augmentation(tremor=1), rng)
    assert (shaken.signal == calm.signal).all()


def test_asystole_and_agonal_beats_are_no_fibrillation():
    strips = draw_arrests(20, np.random.default_rng(0))
    assert {strip.appearances["ventricular_fibrillation"] for strip in strips} == {0}
    assert {(strip.allowed & IS_QRS).any() for strip in strips} == {True, False}


@pytest.mark.parametrize(("name", "label"), [("cudb", label_cudb), ("vfdb", label_vfdb)])
def test_complexes_are_required_in_tachycardia_and_never_in_fibrillation(database, name, label):
    strips = label(database(name).parent, np.random.default_rng(0))
    fast = [strip for strip in strips if len(find_runs(strip.allowed == IS_QRS)[0]) > 20]
    assert len(fast) > 40
    fibrillating = [each for each in strips if each.appearances.get("ventricular_fibrillation")]
    assert fibrillating
    assert not any((strip.allowed == IS_QRS).any() for strip in fibrillating)


def test_no_excerpt_of_mitdb_s_test_fold_is_trained_on(database):
    root = database("qtdb").parent
    whole = {lead.recording.name for lead in qtdb.load("train", root, (0,))}
    trained = {lead.recording.name for lead in load_train_leads(root, (0,))}
    left_out = {name.removeprefix("sel") for name in whole - trained}
    assert len(left_out) == 9
    assert left_out <= set(fold_records("mitdb", "test"))


def test_the_rdb_teaches_its_rhythms_in_twelve_leads(database):
    strips = label_rdb(database("rdb").parent, most=12)
    assert all(len(set(map(id, group))) % 12 == 0 for group in strips.values())
    assert {strip.appearances["flutter"] for strip in strips["flutter"]} == {1}
    assert {strip.fibrillation for strip in strips["af"]} == {1}
    assert {strip.fibrillation for strip in strips["sinus"]} == {0}
    assert all((strip.allowed == IS_P).any() for strip in strips["sinus"])
