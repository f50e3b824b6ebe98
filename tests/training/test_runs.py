"""Whole runs of `delineate train`, on the smoke experiment."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import torch
import wfdb
from safetensors.torch import load_file
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

import delineate
from delineate.bundled import CHECKPOINTS
from delineate.datasets.simulation import simulate
from delineate.training.command import main
from delineate.training.module import LabelerModule

SMOKE = ["experiment=smoke", "data.steps_per_epoch=10", "trainer.accelerator=cpu"]


def train(out, *overrides):
    main([*SMOKE, f"out={out}", *overrides])
    return load_file(out / "model" / "labeler.safetensors")


def run_command(folder, *arguments):
    command = [sys.executable, "-m", "delineate", "train", *SMOKE, "out=run", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=400)
    assert done.returncode == 0, done.stderr
    return done.stdout


def same(first, second):
    return all(torch.equal(first[name], second[name]) for name in first)


@pytest.fixture(scope="module")
def smoke(tmp_path_factory):
    out = tmp_path_factory.mktemp("smoke")
    return out, train(out)


def test_a_run_learns_logs_and_ends_with_a_model(smoke):
    out, _ = smoke
    losses = pd.read_csv(out / "logs/version_0/metrics.csv")["val_loss"].dropna()
    assert losses.iloc[-1] < losses.iloc[0]
    assert EventAccumulator(str(out / "logs/version_0")).Reload().Tags()["images"] == [
        "val_overlays"
    ]
    recording = simulate().recording
    assert delineate.analyze(recording, model=out).model_id != delineate.analyze(recording).model_id


def test_a_seed_reproduces_a_run(smoke, tmp_path):
    assert same(train(tmp_path / "again"), smoke[1])
    assert not same(train(tmp_path / "other", "seed=1"), smoke[1])


def test_a_killed_run_resumes_to_the_same_weights(smoke, tmp_path, monkeypatch):
    step, epochs = LabelerModule.training_step, []

    def die_once(module, *batch):
        epochs.append(module.current_epoch)
        if len(epochs) == 15:
            raise MemoryError
        return step(module, *batch)

    monkeypatch.setattr(LabelerModule, "training_step", die_once)
    with pytest.raises(MemoryError):
        train(tmp_path)
    assert same(train(tmp_path), smoke[1])
    assert epochs == [0] * 10 + [1] * 15


def test_a_folder_with_another_run_is_not_overwritten(smoke):
    with pytest.raises(delineate.InputError, match="other settings"):
        train(smoke[0], "seed=7")


def test_training_stops_early_without_progress(tmp_path):
    train(
        tmp_path, "trainer.max_epochs=20", "trainer.patience=1", "model.optimizer.learning_rate=0"
    )
    assert pd.read_csv(tmp_path / "logs/version_0/metrics.csv")["epoch"].max() < 10


@pytest.mark.parametrize("override", ["experiment=nothing", "sed=1", "seed=1,2", "data=folder"])
def test_a_wrong_override_is_one_line(tmp_path, override):
    with pytest.raises(delineate.InputError) as error:
        main([f"out={tmp_path}", override])
    assert "\n" not in str(error.value)


@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
def test_a_sweep_ends_with_a_ranking(tmp_path, launcher):
    printed = run_command(tmp_path, "--multirun", "seed=1,2", f"hydra/launcher={launcher}")
    ranking = pd.read_csv(tmp_path / "run" / "ranking.csv")
    assert sorted(ranking["overrides"]) == ["seed=1", "seed=2"]
    assert ranking["val_f1"].is_monotonic_decreasing
    assert "rank" in printed.splitlines()[-3]


def test_two_processes_train_one_model(smoke, tmp_path):
    run_command(tmp_path, "trainer=ddp")
    assert not same(load_file(tmp_path / "run/model/labeler.safetensors"), smoke[1])
    assert json.loads((tmp_path / "run/figures.json").read_text())["figures"]["val_loss"] < 1.5


@pytest.mark.parametrize("records", [1, 2])
def test_fine_tuning_on_a_folder_starts_from_the_shipped_model(tmp_path, records):
    for seed in range(records):
        lead = simulate(seed=seed)
        name, signal = f"r{seed}", lead.recording.signal[:, None]
        wfdb.wrsamp(name, 250, ["mV"], ["II"], signal, fmt=["16"], write_dir=str(tmp_path))
        peaks = lead.waves["wave"].replace("qrs", "N")
        symbols = [symbol for peak in peaks for symbol in ("(", peak, ")")]
        samples = np.ravel(lead.waves[["onset", "peak", "offset"]])
        wfdb.wrann(name, "waves", samples, symbols, write_dir=str(tmp_path))
    small = ["trainer.max_epochs=1", "data.steps_per_epoch=2", "data.composed_strips=5"]
    folders = [f"data.folder={tmp_path}", f"out={tmp_path / 'run'}"]
    main(["experiment=finetune", "data.simulated_strips=5", *small, *folders])
    tuned = tmp_path / "run" / "model"
    assert json.loads((tuned / "model.json").read_text())["validation"]["val_f1"] > 0.85
    assert not same(*(load_file(each / "labeler.safetensors") for each in (tuned, CHECKPOINTS)))


def test_the_rules_are_fitted_and_a_finding_can_be_left_out(database, tmp_path):
    small = ["rules.max_records=120", f"data_root={database('cinc2017').parent}"]
    main(["experiment=rules", "rules.findings=[irregularity]", *small, f"out={tmp_path}"])
    assert json.loads((tmp_path / "figures.json").read_text())["figures"]["af_f1"] > 0.5
    rhythm = delineate.analyze(simulate("af").recording, model=tmp_path).rhythm
    assert rhythm.label == "AF"
    assert [bool(finding.measurements) for finding in rhythm.findings] == [False, True, True]
