import json
import shutil

import numpy as np
import pytest
import torch
from hydra import compose, initialize_config_dir
from sklearn.metrics import f1_score
from torchmetrics.functional.classification import multiclass_stat_scores

import delineate
from delineate.bundled import CONF
from delineate.datasets.folds import fold_records
from delineate.datasets.simulation import simulate
from delineate.model import load_model
from delineate.preprocess.settings import ISO, PAD, QRS, P, Preprocessing, T
from delineate.training.command import main
from delineate.training.paper.beats import cut_beats, load_patients
from delineate.training.paper.module import mean_rates
from delineate.training.paper.network import PaperNetwork

CONVOLUTIONS = (3 * 8 + 8) + (3 * 8 * 16 + 16) + (3 * 16 * 32 + 32) + (3 * 32 * 64 + 64)


def lstm(inputs):
    return 4 * 512 * (inputs + 512 + 2)


@pytest.mark.parametrize(
    ("experiment", "weights"),
    [
        ("paper", CONVOLUTIONS + 2 * lstm(64) + 1025 * 5),
        ("paper_bilstm", 2 * lstm(1) + 1025 * 5),
        ("paper_unilstm", lstm(1) + 513 * 5),
    ],
)
def test_the_networks_have_the_published_sizes(experiment, weights):
    with initialize_config_dir(str(CONF), version_base="1.3"):
        cfg = compose("train", [f"experiment={experiment}"])
    assert (
        sum(weight.numel() for weight in PaperNetwork(**cfg.paper.network).parameters()) == weights
    )


def test_a_beat_runs_from_p_onset_to_p_onset():
    lead = simulate(duration_s=10)
    windows, classes = cut_beats(lead, Preprocessing())
    onsets = lead.waves.query("wave == 'p'")["onset"]
    assert (classes != PAD).sum(axis=1) == pytest.approx(np.diff(onsets), abs=1)
    assert not windows[classes == PAD].any()
    for row in classes:
        assert row[np.diff(row, prepend=-1) != 0].tolist() == [P, ISO, QRS, ISO, T, ISO, PAD]


def test_beats_longer_than_the_window_are_left_out():
    assert cut_beats(simulate(heart_rate=32), Preprocessing())[0].shape == (0, 370)


def test_the_other_patients_are_the_test_fold(database, tmp_path):
    names = [fold_records("ludb", fold)[0] for fold in ("train", "val", "test")]
    (tmp_path / "ludb").mkdir()
    for name in names:
        for path in database("ludb").rglob(f"{name}.*"):
            shutil.copy(path, tmp_path / "ludb")
    parts = load_patients("ludb", tmp_path)
    assert [[lead.recording.name for lead in part] for part in parts] == [names[:2], names[2:]]


def test_padding_is_not_in_the_mean():
    found, marked = torch.randint(5, (2, 200), generator=torch.Generator().manual_seed(0))
    rates = mean_rates(multiclass_stat_scores(found, marked, 5, average=None))
    expected = f1_score(marked, found, labels=range(4), average="macro")
    assert float(rates["f1"]) == pytest.approx(expected)


def train_small(out, *overrides):
    small = ["paper.network.hidden=8", "paper.learning_rate=0.01", "trainer.max_epochs=3"]
    quiet = ["trainer.precision=32", "trainer.threads=1", "trainer.enable_progress_bar=false"]
    main([*overrides, "paper.records=simulated", f"out='{out}'", *small, *quiet])
    return json.loads((out / "figures.json").read_text())["figures"]


@pytest.fixture(scope="module")
def small_run(tmp_path_factory):
    out = tmp_path_factory.mktemp("paper")
    return out, train_small(out, "experiment=paper_full", "paper.settle_from_epoch=2")


def test_a_run_scores_the_quantised_model_that_it_leaves(small_run):
    out, figures = small_run
    assert min(figures["within_f1"], figures["between_f1"]) > 0.5
    assert b"DynamicQuantizeLSTM" in (out / "model" / "labeler.onnx").read_bytes()
    assert load_model(out).manifest["validation"] == figures


def test_a_run_that_does_not_settle_takes_the_trainer_s_own_accumulation(tmp_path):
    figures = train_small(tmp_path, "experiment=paper", "+trainer.accumulate_grad_batches=2")
    assert figures["within_f1"] > 0.3


def test_a_run_can_start_from_another(small_run, tmp_path):
    out, figures = small_run
    start = ["experiment=paper_full", f"model.start_from='{out}'"]
    assert train_small(tmp_path, *start)["within_f1"] > figures["within_f1"]


@pytest.mark.parametrize("bpm", [45, 75, 150])
def test_every_r_peak_is_one_beat_at_any_rate(small_run, bpm):
    lead = simulate(heart_rate=bpm, seed=9)
    peaks = lead.waves.query("wave == 'qrs'")["peak"].to_numpy()
    found = delineate.analyze(lead.recording, model=small_run[0]).beats["r_peak"].to_numpy(int)
    assert found[(found >= peaks[0] - 5) & (found <= peaks[-1] + 5)] == pytest.approx(peaks, abs=2)


@pytest.mark.parametrize(("rhythm", "label"), [("af", "AF"), ("sinus", "NSR")])
def test_the_paper_s_system_goes_from_a_signal_to_its_verdict(small_run, rhythm, label):
    recording = simulate(rhythm, heart_rate=100 if rhythm == "af" else 75).recording
    assert delineate.analyze(recording, model=small_run[0], method="paper").rhythm.label == label


def test_no_reason_quotes_a_judgement_that_the_network_lacks(small_run):
    reasons = delineate.analyze(simulate("af").recording, model=small_run[0]).rhythm.reasons
    assert "P waves before" in " ".join(reasons)
    assert "The model rates" not in " ".join(reasons)
