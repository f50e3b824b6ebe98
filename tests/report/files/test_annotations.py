from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import wfdb

from delineate.report.files.annotations import encode_annotations
from delineate.report.files.wfdb_bytes import find_origin
from delineate.rhythm.urgency import make_event
from delineate.rhythm.verdict import EventKind, Span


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


def read_beats(analysis, folder):
    analysis.save(folder, ["wfdb-beats"])
    marks = wfdb.rdann(str(folder / analysis.recording.name), "beats")
    columns = ("sample", "symbol", "aux_note", "subtype", "chan")
    return pd.DataFrame({name: getattr(marks, name) for name in columns})


def test_beat_types_are_in_their_own_file_and_waves_stay_n(eventful, tmp_path):
    marks = read_beats(eventful, tmp_path)
    beats = marks[marks["symbol"].isin(list("NSVQ"))]
    assert beats["symbol"].tolist() == eventful.beats["beat_type"].tolist()
    assert beats["sample"].tolist() == eventful.beats["r_peak"].tolist()
    notes = marks[marks["aux_note"] != ""]
    assert notes["aux_note"].tolist() == ["(N", "(IVR", "(N", "PSE"]
    assert "".join(marks["symbol"][6:11]) == "+VVV+"
    assert "V" not in read_back(eventful, tmp_path).symbol


def test_overlapping_rhythms_fibrillation_and_noise_use_mitdbs_symbols(sinus, tmp_path):
    events = [
        make_event(kind, start_s, end_s, "", 20)
        for kind, start_s, end_s in (
            (EventKind.BIGEMINY, 3, 8),
            (EventKind.VENTRICULAR_FIBRILLATION, 6, 10),
        )
    ]
    rhythm = replace(sinus.rhythm, events=events, episodes=[Span(2, 12)], unreadable=[Span(15, 17)])
    marks = read_beats(replace(sinus, rhythm=rhythm), tmp_path)
    others = marks[~marks["symbol"].isin(list("NSVQ"))]
    assert [(row.sample // 250, row.aux_note or row.symbol) for row in others.itertuples()] == [
        *[(0, "(N"), (2, "(AFIB"), (3, "(B"), (6, "(VFL"), (6, "["), (10, "]")],
        *[(10, "(AFIB"), (12, "(N"), (15, "~"), (17, "~")],
    ]
    assert others["subtype"].tolist()[-2:] == [-1, 0]


def test_each_of_several_leads_is_marked_under_its_signal_number(join_leads, tmp_path):
    analysis = join_leads(["I", "II", "V1"])
    marks = read_back(analysis, tmp_path)
    for lead in analysis.by_lead.values():
        points = lead.waves[["onset", "peak", "offset"]].stack().tolist()
        assert marks.sample[marks.chan == lead.recording.channel].tolist() == points
    assert (np.diff(marks.sample) >= 0).all()
    assert set(read_beats(analysis, tmp_path)["chan"]) == {2}
