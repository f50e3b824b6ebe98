"""The contract of every baseline, with the shipped weights."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from safetensors.numpy import load_file, save_file

import delineate
from delineate.baselines import Baseline, load_baseline, plot_recurrence
from delineate.bundled import CHECKPOINTS
from delineate.datasets import cinc2017
from delineate.datasets.simulation import simulate
from delineate.rhythm.methods.catalogue import METHODS
from delineate.rhythm.methods.predictor import Predictor
from delineate.rhythm.methods.weights import read_weights, save_weights, weights_path

each_method = pytest.mark.parametrize("method", METHODS)


def signal(rhythm, duration_s=30):
    return simulate(rhythm, duration_s).recording.signal


@pytest.fixture(scope="module")
def af():
    return delineate.analyze(signal("af"), 250)


@pytest.fixture(scope="module")
def paroxysm():
    """Three minutes, of which the second is AF, with a gap in the third."""
    samples = np.concatenate([signal(rhythm, 60) for rhythm in ("sinus", "af", "sinus")])
    samples[35_000:37_000] = np.nan
    return delineate.analyze(samples, 250)


@pytest.fixture(scope="module")
def real(database):
    records = cinc2017.load("val", database("cinc2017").parent)
    return {
        label: [delineate.analyze(r.read()) for r in [r for r in records if r.label == label][:15]]
        for label in "NA"
    }


@each_method
def test_real_af_and_normal_records_are_told_apart(method, real):
    classify = load_baseline(method).classify
    called = {key: sum(classify(a).label == "AF" for a in real[key]) for key in real}
    assert called["A"] >= 9
    assert called["N"] <= 3


@each_method
def test_af_comes_with_its_probability_episode_and_reasons(method, af):
    rhythm = load_baseline(method).classify(af)
    assert (rhythm.label, rhythm.af_burden) == ("AF", 1)
    assert [(span.start_s, span.end_s) for span in rhythm.episodes] == [(0, 30)]
    assert f"{rhythm.af_probability:.2f}" in rhythm.reasons[0]
    calls = load_baseline(method).call(af)
    assert calls["af_probability"].mean() == pytest.approx(rhythm.af_probability)


@each_method
def test_a_long_recording_is_decided_a_stretch_at_a_time(method, paroxysm):
    rhythm = load_baseline(method).classify(paroxysm)
    assert [(span.start_s, span.end_s) for span in rhythm.episodes] == [(60, 120)]
    assert rhythm.af_burden == pytest.approx(1 / 3)
    assert rhythm.unreadable == paroxysm.rhythm.unreadable != ()


@each_method
def test_units_offset_and_polarity_change_nothing(method, af):
    counts = replace(af, recording=delineate.Recording(1024 - 200 * af.recording.signal, 250))
    found, expected = (load_baseline(method).call(a)["af_probability"] for a in (counts, af))
    assert found.tolist() == pytest.approx(expected.tolist(), abs=1e-3)


@each_method
@pytest.mark.parametrize("samples", [np.zeros(2500), signal("sinus", 3)], ids=["flat", "short"])
def test_too_few_beats_are_unreadable(method, samples):
    rhythm = delineate.analyze(samples, 250, method=method).rhythm
    assert (rhythm.label, rhythm.af_probability) == ("UNREADABLE", None)
    assert "5 RR intervals" in rhythm.reasons[0]


def test_a_three_class_model_can_say_other(af):
    weights = read_weights(weights_path(CHECKPOINTS, "srqa"), "srqa")
    arrays = dict(weights.predictor.arrays)
    arrays["classifier.0.weight"] = np.zeros((3, len(arrays["mean"])))
    arrays["classifier.0.bias"] = np.log([0.3, 0.1, 0.6])
    baseline = Baseline(replace(weights, predictor=Predictor("linear", arrays), threshold=0.5))
    assert baseline.classify(af).label == baseline.call(af)["label"].item() == "OTHER"


def test_no_method_imports_torch_or_scikit_learn():
    code = (
        "import sys, delineate; from delineate.datasets.simulation import simulate\n"
        f"for method in {list(METHODS)}: delineate.analyze(simulate().recording, method=method)\n"
        "print([name for name in ('torch', 'sklearn', 'hydra') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_a_folder_is_used_where_it_has_weights_and_read_again_when_they_change(tmp_path):
    shipped = load_baseline("srqa").id
    assert load_baseline("srqa", tmp_path).id == shipped
    weights = read_weights(weights_path(CHECKPOINTS, "srqa"), "srqa")
    save_weights(replace(weights, threshold=0.9), tmp_path)
    assert load_baseline("srqa", tmp_path).id != shipped
    save_weights(weights, tmp_path)
    assert load_baseline("srqa", tmp_path).id == shipped


@pytest.mark.parametrize(
    "damage", ["cut", "shape", {"format_version": 2}, {"method": "jitter-mlp"}, {"features": {}}]
)
def test_damaged_or_foreign_weights_are_refused(damage, tmp_path):
    weights = read_weights(weights_path(CHECKPOINTS, "srqa"), "srqa")
    save_weights(weights, tmp_path)
    path = weights_path(tmp_path, "srqa")
    content, arrays = path.read_bytes(), load_file(path)
    header = json.loads(content[8 : 8 + int.from_bytes(content[:8], "little")])["__metadata__"]
    if damage == "cut":
        path.write_bytes(content[:-9])
    elif damage == "shape":
        save_file(arrays | {"scale": np.ones(2)}, path, header)
    else:
        save_file(arrays, path, {"baseline": json.dumps(json.loads(header["baseline"]) | damage)})
    with pytest.raises(delineate.InputError, match="delineate train experiment=srqa"):
        load_baseline("srqa", tmp_path)


def test_the_recurrence_plot_has_a_point_for_each_pair_of_patterns_in_the_range(af):
    (image,) = plot_recurrence(af).axes[0].images
    patterns = af.beats["rr_ms"].count() - 2
    assert image.get_array().shape == (patterns, patterns)
    with pytest.raises(delineate.InputError, match="choose a range"):
        plot_recurrence(af, 10, 11)
