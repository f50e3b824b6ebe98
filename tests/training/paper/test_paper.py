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
from delineate.training.export import load_weights
from delineate.training.paper.beats import cut_beats, load_patients
from delineate.training.paper.module import mean_rates
from delineate.training.paper.network import AroundBeat, PaperNetwork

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


def test_a_run_ends_with_a_model_that_finds_beats(tmp_path):
    small = ["paper.network.hidden=8", "paper.learning_rate=0.01", "trainer.max_epochs=3"]
    quiet = ["trainer.precision=32", "trainer.threads=1", "trainer.enable_progress_bar=false"]
    main(["experiment=paper", "paper.records=simulated", f"out='{tmp_path}'", *small, *quiet])
    figures = json.loads((tmp_path / "figures.json").read_text())["figures"]
    assert min(figures["within_f1"], figures["between_f1"]) > 0.5

    model, lead = load_model(tmp_path), simulate(seed=9)
    beats = delineate.analyze(lead.recording, model=model).beats
    assert len(beats) == pytest.approx((lead.waves["wave"] == "qrs").sum(), abs=2)

    labeler, windows = AroundBeat(PaperNetwork([8, 16, 32, 64], 8, True)), torch.randn(3, 370)
    load_weights(labeler, model)
    expected = labeler(windows)[0].softmax(dim=2).transpose(1, 2).detach()
    np.testing.assert_allclose(model.run(windows.numpy())[0], expected, atol=1e-4)
