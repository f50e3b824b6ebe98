"""Whole runs of `delineate train`, on the smoke experiment."""

import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import torch
from safetensors.torch import load_file
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

import delineate
from delineate.bundled import CHECKPOINTS
from delineate.datasets.simulation import simulate
from delineate.evaluation.fine_tune import compare_with_start
from delineate.model import load_model
from delineate.training.command import main
from delineate.training.module import LabelerModule

EXAMPLES = Path(__file__).parents[2] / "examples"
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


def test_ctrl_c_says_what_is_saved_and_how_to_resume(tmp_path, monkeypatch, capsys):
    step = LabelerModule.training_step

    def interrupt(module, *batch):
        if module.current_epoch == 1:
            raise KeyboardInterrupt
        return step(module, *batch)

    monkeypatch.chdir(tmp_path)
    with monkeypatch.context() as patched:
        patched.setattr(LabelerModule, "training_step", interrupt)
        with pytest.raises(KeyboardInterrupt):
            main(SMOKE)
    *_, saved, command = capsys.readouterr().err.splitlines()
    assert "saved up to the end of epoch 1" in saved
    main(shlex.split(command)[2:])
    (run,) = (tmp_path / "outputs").iterdir()
    assert set(pd.read_csv(run / "logs/version_1/metrics.csv")["epoch"]) == {1}


def test_a_run_of_the_first_release_resumes(tmp_path):
    out = shutil.copytree(Path(__file__).with_name("released_run"), tmp_path / "run")
    with pytest.raises(delineate.InputError, match=r"data\.shares\.ptbxl was absent"):
        train(out, "data.shares.ptbxl=0.5")
    train(out)
    assert set(pd.read_csv(out / "logs/version_0/metrics.csv")["epoch"]) == {1}
    assert load_model(out).preprocessing.scale_floor == 0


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
def test_a_fine_tune_ends_with_the_scores_before_and_after(write_marked, tmp_path, capsys, records):
    folder, out = tmp_path / "my records, [é]", tmp_path / "run (a=1), [é]"
    for seed in range(records):
        write_marked(folder, f"r{seed}", seed)
    small = ["trainer.max_epochs=1", "data.steps_per_epoch=2", "data.composed_strips=5"]
    places = [f"data.folder={folder}", f"out={out}", f"data_root={tmp_path}"]
    command = ["experiment=finetune", "data.simulated_strips=5", *small, *places]
    main(command, afterwards=compare_with_start)
    assert json.loads((out / "model/model.json").read_text())["validation"]["val_f1"] > 0.85
    weights = (load_file(each / "labeler.safetensors") for each in (out / "model", CHECKPOINTS))
    assert not same(*weights)
    figures = json.loads((out / "figures.json").read_text())["figures"]
    before, after = figures["folder.f1_before"], figures["folder.f1_after"]
    assert min(before, after) > 90
    assert f"| Your records | 1 | F1 | {before:.2f} | {after:.2f} |" in capsys.readouterr().out

    write_marked(folder, "r0", seed=7)
    with pytest.raises(delineate.InputError, match=r"record r0 of data\.folder differs"):
        main(command)


def test_a_network_from_outside_trains_sweeps_and_analyses(tmp_path):
    shutil.copy(EXAMPLES / "my_network.py", tmp_path)
    own = ["model.network._target_=my_network.DilatedNet", "+model.network.width=8,12"]
    run_command(tmp_path, "--multirun", *own, "data.steps_per_epoch=30", "trainer.max_epochs=1")
    ranking = pd.read_csv(tmp_path / "run/ranking.csv")
    assert ranking["val_f1"].nunique() == 2
    lead = simulate()
    beats = delineate.analyze(lead.recording, model=tmp_path / ranking["folder"][0]).beats
    assert len(beats) == pytest.approx((lead.waves["wave"] == "qrs").sum(), abs=2)


def test_the_rules_are_fitted_and_a_finding_can_be_left_out(database, tmp_path):
    small = ["rules.max_records=120", f"data_root={database('cinc2017').parent}"]
    main(["experiment=rules", "rules.findings=[irregularity]", *small, f"out={tmp_path}"])
    assert json.loads((tmp_path / "figures.json").read_text())["figures"]["af_f1"] > 0.5
    rhythm = delineate.analyze(simulate("af").recording, model=tmp_path).rhythm
    assert rhythm.label == "AF"
    assert [bool(finding.measurements) for finding in rhythm.findings] == [False, True, True]
