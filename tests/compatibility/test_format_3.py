"""Files as release 1.2 stores them. They are never regenerated."""

from pathlib import Path

import delineate

STORED = Path(__file__).with_name("format_3")
RECORDING = Path(__file__).with_name("format_1") / "simulated.csv"


def test_the_model_folder_runs_on_sparse_windows():
    result = delineate.analyze(delineate.read(RECORDING), model=STORED / "model")
    assert (result.model_id, len(result.beats)) == ("3c2ad32c95c0", 12)
    assert result.settings["preprocessing"]["sparse_windows"]


def test_a_result_opens_whole_with_its_timeline_and_flags(open_whole):
    result = open_whole(STORED / "result.json")
    assert [part.kind for part in result.rhythm.timeline] == ["sinus"]
    assert [flag.kind for flag in result.flags] == ["qt_uncertain"]
    assert (result.measured_beats.count, len(result.beats)) == (7, 14)
