"""From `delineate train` to `analyze`, on small simulated databases."""

import json

import numpy as np
import pandas as pd
import pytest
import wfdb

import delineate
from delineate.baselines import load_baseline
from delineate.datasets.folds import fold_records
from delineate.datasets.simulation import simulate
from delineate.training.baselines import corpus
from delineate.training.command import main

QUICK = ["trainer.enable_progress_bar=false", "trainer.accelerator=cpu"]


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("data")
    (cinc := root / "cinc2017").mkdir()
    names = fold_records("cinc2017", "train")[:90] + fold_records("cinc2017", "val")[:24]
    rows = []
    for seed, name in enumerate(names):
        label, rhythm = [("N", "sinus"), ("A", "af"), ("O", "bigeminy")][seed % 3]
        signal = simulate(rhythm, 20, seed=seed).recording.signal
        wfdb.wrsamp(name, 250, ["mV"], ["ECG"], signal[:, None], fmt=["16"], write_dir=cinc)
        rows.append(f"{name},{label}\n")
    (cinc / "REFERENCE-v3.csv").write_text("".join(rows))

    (holter := root / "afdb").mkdir()
    for seed, name in enumerate(["04015", "04043"]):
        sinus, af = (simulate(rhythm, 120, seed=seed) for rhythm in ("sinus", "af"))
        signal = np.append(sinus.recording.signal, af.recording.signal)
        peaks = [lead.waves.query("wave == 'qrs'")["peak"].to_numpy() for lead in (sinus, af)]
        beats = np.append(peaks[0], peaks[1] + 30_000)
        both = np.column_stack([signal, -signal])
        wfdb.wrsamp(name, 250, ["mV"] * 2, ["ECG1", "ECG2"], both, write_dir=holter)
        wfdb.wrann(name, "qrs", beats, ["N"] * len(beats), write_dir=holter)
        changes, notes = np.array([0, 30_000]), ["(N", "(AFIB"]
        wfdb.wrann(name, "atr", changes, ["+"] * 2, aux_note=notes, write_dir=holter)
    return root


@pytest.fixture
def train(root, tmp_path):
    def run(*overrides):
        places = [f"data_root={root}", f"baseline.cache={root / 'cache'}", f"out={tmp_path}"]
        main([*overrides, *places, *QUICK])
        return tmp_path

    return run


def judge(rhythm, model, method):
    recording = simulate(rhythm, seed=99).recording
    return delineate.analyze(recording, model=model, method=method).rhythm


def figures(run):
    return json.loads((run / "figures.json").read_text())["figures"]


@pytest.mark.parametrize(
    ("method", "overrides"),
    [
        ("srqa", ["baseline.l2=1", "baseline.threshold=record-f1"]),
        ("jitter-mlp", ["baseline.classes=af-vs-normal", "baseline.width=16", "baseline.depth=1"]),
        ("autoencoder", ["trainer.max_epochs=4", "baseline.batch_size=32"]),
    ],
)
def test_a_run_learns_and_leaves_a_folder_that_analyze_uses(train, method, overrides):
    run = train(f"experiment={method}", *overrides)
    assert figures(run)["auc"] > 0.9
    assert load_baseline(method, run / "model").id != load_baseline(method).id
    sinus, af = (judge(rhythm, run, method) for rhythm in ("sinus", "af"))
    assert af.af_probability > sinus.af_probability + 0.1
    assert [sinus.label, af.label] == ["NSR", "AF"]


def test_a_sweep_over_classifiers_with_three_classes_is_ranked(train):
    sweep = train(
        "--multirun",
        "experiment=silva2021",
        "baseline.folds=0",
        "baseline.classes=three",
        "baseline.features.lcsd=true",
        "baseline.autoencoder.kind=variational",
        "baseline.classifier=perceptron,svm,knn,cart",
        "trainer.max_epochs=1",
    )
    ranking = pd.read_csv(sweep / "ranking.csv")
    assert len(ranking) == 4
    assert ranking["f1"].iloc[0] == ranking["f1"].max() > 1 / 3


def test_afdb_with_signals_trains_on_both_leads_and_the_model_reads_one(train):
    settings = ["baseline.features.up_to=entropy", "baseline.folds=2", "trainer.max_epochs=10"]
    run = train("experiment=borghi2021", "baseline.mu=0.5", *settings)
    assert len(pd.read_csv(run / "splits.csv")) == 2
    assert figures(run)["accuracy"] > 0.8
    result = delineate.analyze(simulate("af", 120).recording)
    assert len(load_baseline("jitter-mlp", run / "model").call(result)) > 5


def test_a_second_run_analyses_no_record_again(train, monkeypatch):
    first = figures(train("experiment=srqa", "baseline.l2=1"))
    monkeypatch.delattr(corpus, "analyze")
    assert figures(train("experiment=srqa", "baseline.l2=1")) == first


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["experiment=autoencoder", "baseline.classifier=forest"], "perceptron, mlp, svm"),
        (["experiment=borghi2021", "baseline.mu=30"], "a share"),
        (["experiment=srqa", "baseline.dataset=afdb"], "experiment=borghi2021"),
    ],
)
def test_a_wrong_setting_is_refused_with_the_right_ones(train, overrides, message):
    with pytest.raises(delineate.InputError, match=message):
        train(*overrides)
