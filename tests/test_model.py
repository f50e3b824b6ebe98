import json
import pickle
import shutil
import subprocess
import sys

import pytest

from delineate import InputError, analyze
from delineate.bundled import CHECKPOINTS
from delineate.model import load_model


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(CHECKPOINTS, tmp_path / "model")


def test_analysis_imports_no_training_library_and_nothing_slow():
    program = (
        "import sys, delineate; delineate.analyze([0.0, 1.0] * 500, 250);"
        "print({'torch', 'hydra', 'sklearn', 'matplotlib', 'scipy.signal'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"


def test_the_shipped_models_are_small():
    in_wheel = set(CHECKPOINTS.rglob("*")) - set(CHECKPOINTS.glob("paper/*"))
    assert sum(path.stat().st_size for path in in_wheel) < 3e6


def test_the_id_follows_the_rules_but_not_the_place(folder):
    assert load_model(folder.parent).id == load_model().id
    rules = json.loads((folder / "rules.json").read_text())
    rules["thresholds"]["af"] = 0.9
    (folder / "rules.json").write_text(json.dumps(rules))
    assert load_model(folder).id != load_model().id


def test_a_model_travels_to_other_processes_as_its_folder(folder):
    assert pickle.loads(pickle.dumps(load_model(folder))).folder == folder


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("labeler.onnx", None, "has no labeler.onnx"),
        ("labeler.onnx", "text", "damaged"),
        ("model.json", "{", "damaged"),
        ("model.json", '{"format_version": 1}', "damaged"),
        ("model.json", '{"format_version": 99}', "newer release"),
        ("rules.json", '{"format_version": 1}', "incomplete"),
    ],
)
def test_a_damaged_folder_is_refused(folder, name, content, message):
    (folder / name).unlink()
    if content:
        (folder / name).write_text(content)
    with pytest.raises(InputError, match=message):
        analyze([0.0, 1.0] * 500, 250, model=folder)
