"""Files stored by the first release. They are never regenerated."""

import json
from pathlib import Path

import pandas as pd
import pytest

import delineate
from delineate.cli import main
from delineate.model import load_model
from delineate.report.summary import load_document
from delineate.training.export import load_weights
from delineate.training.network import CnnBiLstm

STORED = Path(__file__).with_name("format_1")
RECORDING = STORED / "simulated.csv"


def test_the_model_folder_gives_the_stored_result():
    stored = load_document(STORED / "result.json", "result")
    result = delineate.analyze(delineate.read(RECORDING), model=STORED / "model")
    assert result.model_id == stored["model_id"]
    assert result.rhythm.label == stored["rhythm"]["label"]
    assert len(result.beats) == stored["n_beats"] > 5
    assert result.heart_rate == pytest.approx(stored["heart_rate"], abs=0.2)


def test_what_the_model_cannot_tell_is_left_out_with_a_note():
    result = delineate.analyze(delineate.read(RECORDING), model=STORED / "model")
    assert set(result.beats["beat_type"]) == {"Q"}
    assert result.beats["nn_ms"].isna().all()
    assert not result.rhythm.events
    assert "cannot type beats" in result.notes[0]


def test_the_weights_of_a_published_method_open():
    result = delineate.analyze(delineate.read(RECORDING), model=STORED / "model", method="srqa")
    assert result.rhythm.label == "NSR"
    assert result.model_id == "557cab070a54+srqa-c73f1825"


def test_the_model_folder_can_be_fine_tuned():
    model = load_model(STORED / "model")
    sizes = {key: value for key, value in model.manifest["network"].items() if key != "_target_"}
    network = CnnBiLstm(**sizes)
    before = network.classify.weight.clone()
    load_weights(network, model)
    assert not network.classify.weight.equal(before)


def test_the_result_opens_whole():
    path = STORED / "result.json"
    assert load_document(path, "result") == json.loads(path.read_text())


def test_the_corrections_apply_whole(tmp_path):
    path = STORED / "corrections.json"
    with pytest.raises(SystemExit, match=r"^0$"):
        main(
            ["correct", str(RECORDING), str(path), "--out", str(tmp_path), "--outputs", "json,csv"]
        )
    waves = pd.read_csv(tmp_path / "simulated.waves.csv")
    assert waves.to_numpy().tolist() == json.loads(path.read_text())["waves"]
    assert json.loads((tmp_path / "simulated.json").read_text())["rhythm"]["label"] == "OTHER"
