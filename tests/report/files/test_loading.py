import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import delineate
from delineate import InputError

FORMAT_1 = Path(__file__).parents[2] / "compatibility" / "format_1"


def test_a_saved_result_comes_back(eventful, tmp_path):
    eventful.save(tmp_path, "json,csv", name="a.1")
    for path in ("a.1.json", "a.1"):
        loaded = delineate.load(tmp_path / path)
        pd.testing.assert_frame_equal(loaded.beats, eventful.beats, atol=0.051, check_dtype=False)
        pd.testing.assert_frame_equal(loaded.waves, eventful.waves, check_dtype=False)
    assert loaded.beats["p_onset"].dtype == "Int64"
    assert loaded.rhythm == eventful.rhythm
    assert (loaded.intervals, loaded.hrv) == (eventful.intervals, eventful.hrv)
    assert loaded.to_dict() == eventful.to_dict()


def test_a_result_of_the_first_release_opens_whole():
    stored = json.loads((FORMAT_1 / "result.json").read_text())
    loaded = delineate.load(FORMAT_1 / "result.json")
    assert (loaded.rhythm.label, loaded.rhythm.events) == ("NSR", ())
    assert loaded.intervals == stored["intervals"] | {"p_ms": None, "qrs_axis_deg": None}
    assert loaded.rhythm.findings[1].measurements == stored["rhythm"]["findings"][1]["measurements"]
    assert loaded.hrv["sdnn_ms"] is None
    assert "did not type beats" in loaded.notes[0]
    with pytest.raises(InputError, match="with csv among its outputs"):
        _ = loaded.beats


def test_a_table_of_the_first_release_gets_the_later_columns(sinus, tmp_path):
    shutil.copy(FORMAT_1 / "result.json", tmp_path)
    beats = sinus.beats[:12]
    beats.loc[:, :"readable"].to_csv(tmp_path / "result.beats.csv", index=False)
    loaded = delineate.load(tmp_path / "result.json").beats
    assert list(loaded) == list(beats)
    assert set(loaded["beat_type"]) == {"Q"}
    derived = ["r_time_s", "qtc_fridericia_ms", "p_ms"]
    pd.testing.assert_frame_equal(loaded[derived], beats[derived])


@pytest.mark.parametrize(
    ("file", "damage", "message"),
    [
        ("ecg.json", lambda text: text.replace('"rhythm"', '"gone"'), "'rhythm' is missing"),
        ("ecg.beats.csv", lambda text: text.replace("r_peak", "r"), "no column r_peak"),
        ("ecg.beats.csv", lambda text: "", "is damaged"),
        ("ecg.beats.csv", lambda text: "".join(text.splitlines(True)[:5]), "has 4 beats"),
    ],
)
def test_damage_is_a_clear_error(sinus, tmp_path, file, damage, message):
    sinus.save(tmp_path, "json,csv")
    (tmp_path / file).write_text(damage((tmp_path / file).read_text()))
    with pytest.raises(InputError, match=message):
        _ = delineate.load(tmp_path / "ecg.json").beats
