from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import wfdb

from delineate.report.files.annotations import encode_annotations
from delineate.report.files.wfdb_bytes import find_origin
from delineate.rhythm.verdict import Span


def read_back(analysis, folder):
    analysis.save(folder, ["wfdb"])
    return wfdb.rdann(str(folder / analysis.recording.name), "waves")


@pytest.mark.parametrize("fs", [250, 128.5, 8000])
def test_wfdb_reads_every_wave_back(make_analysis, tmp_path, fs):
    analysis = make_analysis(duration_s=6, fs=fs)
    marks = read_back(analysis, tmp_path)
    symbols = analysis.waves["wave"].map({"p": "(p)", "qrs": "(N)", "t": "(t)"})
    assert "".join(marks.symbol) == "".join(symbols)
    assert marks.sample.tolist() == analysis.waves[["onset", "peak", "offset"]].stack().tolist()
    assert marks.fs == fs


def test_episodes_are_rhythm_changes_outside_the_brackets(sinus, tmp_path):
    qrs = sinus.waves[sinus.waves["wave"] == "qrs"]
    inside, after = qrs.iloc[3], qrs.iloc[8]["offset"] + 1
    episodes = (Span(inside["peak"] / 250, after / 250), Span(qrs.iloc[12]["onset"] / 250, 20))
    marks = read_back(replace(sinus, rhythm=replace(sinus.rhythm, episodes=episodes)), tmp_path)
    changes = [change for change in zip(marks.sample, marks.aux_note, strict=True) if change[1]]
    assert changes == [
        (0, "(N"),
        (inside["onset"], "(AFIB"),
        (after, "(N"),
        (qrs.iloc[12]["onset"], "(AFIB"),
    ]
    symbols = "".join(marks.symbol)
    assert symbols.replace("(p)", "").replace("(N)", "").replace("(t)", "") == "++++"
    assert (np.diff(marks.sample) >= 0).all()


def test_af_from_the_first_sample_has_one_change(make_analysis, tmp_path):
    marks = read_back(make_analysis("af", episodes=[(0, 20)]), tmp_path)
    assert [note for note in marks.aux_note if note] == ["(AFIB"]


def test_marks_further_apart_than_32_bits_keep_their_times(sinus, tmp_path):
    far = 5 * 2**31
    waves = pd.DataFrame({"wave": "qrs", "onset": [5, far], "peak": [9, far + 4]})
    marks = read_back(replace(sinus, waves=waves.assign(offset=[12, far + 7])), tmp_path)
    assert marks.sample.tolist() == [5, 9, 12, far, far + 4, far + 7]


def test_origin_tells_our_files_from_edited_and_foreign_ones(sinus):
    content = encode_annotations(sinus)
    assert find_origin(content) == "model"
    assert find_origin(encode_annotations(replace(sinus, settings={"corrected": 1}))) == "corrected"
    assert find_origin(content[:-4] + bytes(2)) == "edited"
    assert find_origin(b"\x05\x04\0\0") is None
