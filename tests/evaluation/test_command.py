import json
import shutil

import pytest
from PIL import Image

from delineate.datasets.folds import fold_records
from delineate.errors import InputError, InputWarning
from delineate.evaluation.command import main
from delineate.model import load_model


@pytest.fixture
def evaluate(tmp_path):
    def run(root, *overrides):
        main([f"out='{tmp_path / 'out'}'", f"data_root='{root}'", *overrides])
        return json.loads((tmp_path / "out/results.json").read_text())

    return run


@pytest.fixture
def small_root(database, tmp_path):
    """One record of each fold of LUDB and of MITDB, and a CPSC2018 that cannot be read."""
    for name in ("ludb", "mitdb"):
        (tmp_path / name).mkdir()
        for fold in ("val", "test"):
            for path in database(name).rglob(f"{fold_records(name, fold)[0]}.*"):
                shutil.copy(path, tmp_path / name)
    (tmp_path / "cpsc2018").mkdir()
    (tmp_path / "cpsc2018/A0001.hea").write_text("damaged")
    return tmp_path


def test_waves_give_json_tables_and_plots(evaluate, database, tmp_path, capsys):
    document = evaluate(database("ludb").parent, "parts=ludb_ii", "max_records=4", "worst=1")
    scores = document["results"]["ludb_ii"]
    f1 = scores["figures"]["qrs_onset.f1"]
    assert (document["model_id"], document["fold"], scores["records"]) == (
        load_model().id,
        "val",
        4,
    )
    assert 95 < f1["value"] <= f1["high"]
    headline = f"| LUDB lead II | 4 of 17 | {scores['figures']['f1']['value']:.2f} ("
    assert headline in capsys.readouterr().out
    assert headline in (tmp_path / "out/results.md").read_text()
    plots = {path.stem: path for path in (tmp_path / "out/plots/ludb_ii").iterdir()}
    worst = f"worst_1_{scores['tables']['leads']['record'][0]}"
    assert set(plots) == {"errors", "confusion", "precision_recall", worst}
    with Image.open(plots[worst]) as picture:
        assert picture.width > 800


def test_the_rdb_gives_names_waves_and_intervals(evaluate, database):
    results = evaluate(database("rdb").parent, "parts=[rdb_ii,rdb_all]", "max_records=8", "worst=0")
    results = results["results"]
    truths = results["rdb_ii_rhythms"]["tables"]["records"]["truth"]
    assert set(truths) >= {"af", "flutter", "sinus"}
    assert results["rdb_ii"]["figures"]["qrs_onset.f1"]["value"] > 95
    assert results["rdb_all_intervals"]["records"] == len(truths)


def test_a_tremor_is_added_only_to_what_was_plain_sinus_rhythm(evaluate, database):
    overrides = "parts=[normal,tremor]", "max_records=12"
    results = evaluate(database("cinc2017").parent, *overrides)["results"]
    normal, tremor = (results[part]["tables"]["records"] for part in ("normal", "tremor"))
    reviewed = dict(zip(normal["index"], normal["needs_review"], strict=True))
    assert tremor["index"] == [name for name in reviewed if not reviewed[name]]


def test_vfdb_is_scored_by_the_second(evaluate, database):
    results = evaluate(database("vfdb").parent, "parts=vfdb", "max_records=2")["results"]
    assert results["vfdb"]["figures"]["caught"]["value"] > 50


def test_methods_share_the_records(evaluate, database, tmp_path):
    overrides = "parts=[cinc2017]", "methods=[rules,paper]", "max_records=12", "worst=1"
    results = evaluate(database("cinc2017").parent, *overrides)["results"]
    rules, paper = (results[f"cinc2017.{name}"]["tables"]["records"] for name in ("rules", "paper"))
    assert rules["index"] == paper["index"] == sorted(fold_records("cinc2017", "val")[:12])
    assert rules["beats"] == paper["beats"]
    assert set(paper["label"]) <= {"AF", "NSR", "UNREADABLE"}
    assert rules["af_probability"] != paper["af_probability"]
    plots = {path.stem for path in (tmp_path / "out/plots/cinc2017").iterdir()}
    assert plots >= {"roc", "calibration", "confusion_rules", "confusion_paper"}


def test_val_reads_no_test_record_and_names_what_is_missing(evaluate, small_root, capsys):
    for name in ("ludb", "mitdb"):
        (small_root / name / f"{fold_records(name, 'test')[0]}.hea").write_text("damaged")
    results = evaluate(small_root, "plots=false")["results"]
    assert {name.split("_")[0] for name in results} == {"ludb", "mitdb"}
    assert {"ludb_ii", "ludb_12", "mitdb_beats", "mitdb_episodes"} <= set(results)
    assert {scores["records"] for scores in results.values()} == {1}
    assert results["ludb_12"]["missing_records"] == 16
    assert "is incomplete" in (small_root / "out/results.md").read_text().replace("\n", " ")
    complaints = capsys.readouterr().err
    assert "Left out qtdb" in complaints
    assert "cpsc" not in complaints


def test_a_lead_scores_the_same_alone_as_beside_the_others(evaluate, database):
    database("chapman")
    root, quick = database("ptbxl").parent, ("max_records=3", "plots=false", "model=shipped")
    alone = evaluate(root, "parts=[ptbxl_i]", *quick)["results"]
    shared = evaluate(root, "parts=[ptbxl_all,ptbxl_i,chapman_i]", *quick)["results"]
    assert alone == {name: shared[name] for name in alone}
    assert shared["hospitals_i_findings"]["records"] == 6


def test_a_damaged_record_is_named_and_counted_as_missing(evaluate, database, tmp_path):
    names = fold_records("chapman", "val")[:2]
    (tmp_path / "chapman").mkdir()
    for name in names:
        for path in database("chapman").rglob(f"{name}.*"):
            shutil.copy(path, tmp_path / "chapman")
    (tmp_path / f"chapman/{names[0]}.hea").write_text("damaged\n#Dx: 426783006\n")
    with pytest.warns(InputWarning, match=names[0]):
        results = evaluate(tmp_path, "parts=chapman_ii", "plots=false")["results"]
    scores = results["chapman_ii.rules"]
    assert (scores["records"], scores["missing_records"]) == (1, 596)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("parts=[cpsc2018_ii]", "only for testing"),
        ("parts=[ludb]", "ludb_ii,ludb_12"),
        ("methods=magic", "rules,paper"),
        ("fold=train", "give val"),
        ("max_records=0", "from 1"),
        ("model=nowhere", "not a model folder"),
        ("parts=all", "delineate download ludb"),
    ],
)
def test_bad_settings_say_what_to_do(evaluate, tmp_path, override, message):
    with pytest.raises(InputError, match=message):
        evaluate(tmp_path, override)
