import re
import shutil

import numpy as np
import pandas as pd
import pytest
import wfdb
from scipy.io import savemat

from delineate import InputError
from delineate.datasets import (
    chapman,
    cinc2017,
    cpsc2018,
    cudb,
    ludb,
    mitdb,
    nstdb,
    ptbxl,
    qtdb,
    rdb,
    svdb,
    vfdb,
)
from delineate.datasets.fetching.physionet import SOURCES
from delineate.datasets.folds import FOLDS, fold_records


@pytest.mark.parametrize(
    "dataset", ["ludb", "qtdb", "cinc2017", "mitdb", "chapman", "svdb", "cudb", "rdb", "vfdb"]
)
def test_no_record_is_in_two_folds(dataset):
    records = [record for fold in FOLDS for record in fold_records(dataset, fold)]
    assert len(records) == len(set(records)) >= 16


def test_a_missing_database_says_how_to_get_it(tmp_path):
    with pytest.raises(InputError, match="delineate download ludb"):
        ludb.load("val", tmp_path)


def test_ludb_knows_nothing_outside_its_marks(database):
    leads = ludb.load("val", database("ludb").parent, ["ii"])
    assert len(leads) == 17
    assert all(0 < lead.spans[0, 0] < lead.spans[0, 1] < 5000 for lead in leads)
    assert [lead.recording.name for lead in leads if lead.rhythm == "af"] == ["83"]


def test_qtdb_keeps_t_waves_without_an_onset(database):
    waves = pd.concat(lead.waves for lead in qtdb.load("val", database("qtdb").parent))
    t = waves.query("wave == 't'")
    assert (t["onset"].isna() & t["offset"].notna()).sum() > 100


def test_cinc2017_labels(database):
    labels = [record.label for record in cinc2017.load("val", database("cinc2017").parent)]
    assert len(labels) == 853
    assert set(labels) == {"N", "A", "O", "~"}


def test_mitdb_af_is_in_seconds(database):
    records = {record.name: record for record in mitdb.load("val", database("mitdb").parent)}
    assert not records["101"].af
    assert sum(span.duration_s for span in records["201"].af) == pytest.approx(606, abs=2)


def test_the_halves_of_nstdb_differ(database):
    first, second = (nstdb.load(half, database("nstdb").parent) for half in ("first", "second"))
    assert len(first) == len(second) == 6
    assert (first[0].signal[:100] != second[0].signal[:100]).any()


def test_both_published_layouts_of_cpsc2018(database, tmp_path):
    folder = shutil.copytree(database("samples") / "cpsc2018_layouts", tmp_path / "cpsc2018")
    (folder / "REFERENCE.csv").write_text("Recording,First_label,Second_label\nA0002,1,\n")
    records = {record.name: record for record in cpsc2018.load(tmp_path)}
    assert (records["A0002"].label, records["A0689"].label) == ("N", "A")
    assert [record.read().fs for record in records.values()] == [500] * 3


def test_ludb_states_its_rhythms(database):
    findings = ludb.list_findings("train", database("ludb").parent)
    assert all(stated & {"sinus", "af", "flutter"} for stated in findings.values())
    blocked = [stated for stated in findings.values() if "av_block" in stated]
    assert blocked
    assert all("paced" in stated for stated in blocked)  # so no block of the first degree


def test_ptbxl_in_its_published_layout(tmp_path):
    folder = tmp_path / "ptbxl/ptb-xl-1.0.3"
    (folder / "records100/00000").mkdir(parents=True)
    codes = [
        "{'NORM': 100.0, 'SR': 0.0}",
        "{'AFIB': 0.0, 'PVC': 100.0}",
        "{'SR': 0.0, 'BIGU': 0.0}",
    ]
    table = pd.DataFrame({"report": 'sinusrhythmus, "normales" ekg', "scp_codes": codes * 2})
    table["strat_fold"] = [9, 9, 9, 9, 10, 8]
    table["filename_lr"] = [f"records100/00000/0000{number}_lr" for number in range(6)]
    table.to_csv(folder / "ptbxl_database.csv")
    names = [lead.upper() for lead in ludb.LEADS]
    signals = np.random.default_rng(0).normal(size=(1000, 12))
    for number in (0, 1, 2, 4, 5):
        place = str(folder / "records100/00000")
        wfdb.wrsamp(f"0000{number}_lr", 100, ["mV"] * 12, names, signals, write_dir=place)

    records = ptbxl.load("val", tmp_path)
    assert [(record.label, set(record.findings)) for record in records] == [
        ("N", {"sinus", "normal_ecg"}),
        ("A", {"af", "pvc"}),
        ("O", {"sinus", "other_arrhythmia"}),
    ]
    assert len(ptbxl.list_statements("val", tmp_path)) == 4
    leads = records[0].read_leads().leads
    assert len(leads) == 12
    assert leads["aVR"].signal == pytest.approx(signals[:, 3], abs=1e-3)  # as stored, not derived
    assert records[0].read().signal == pytest.approx(leads["II"].signal)


def test_chapman_in_its_published_layout(tmp_path):
    name, folder = fold_records("chapman", "val")[0], tmp_path / "chapman/WFDBRecords/01/010"
    folder.mkdir(parents=True)
    counts = np.random.default_rng(0).integers(-999, 999, (12, 5000), np.int16)
    savemat(folder / f"{name}.mat", {"val": counts}, format="4")
    signals = [f"{name}.mat 16+24 1000/mV 16 0 0 0 0 {lead.upper()}" for lead in ludb.LEADS]
    lines = [f"{name} 12 500 5000", *signals, "#Age: 85", "#Dx: 164890007,28189009", "#Rx: Unknown"]
    (folder / f"{name}.hea").write_text("\n".join(lines) + "\n")
    (record,) = chapman.load("val", tmp_path)
    assert (record.label, record.findings) == ("O", {"flutter", "av_block"})
    assert record.read_leads().leads["V6"].signal == pytest.approx(counts[11] / 1000)


def test_the_download_holds_every_record_of_chapman_s_folds():
    names = fold_records("chapman", "val") + fold_records("chapman", "test")
    pattern = SOURCES["chapman"].pattern
    assert all(re.fullmatch(pattern, f"WFDBRecords/01/010/{name}.mat") for name in names)


def test_missing_limb_leads_follow_from_i_and_ii(database):
    record = chapman.load("val", database("chapman").parent)[0]
    leads = {name: lead.signal for name, lead in record.read_leads().leads.items()}
    assert [name.lower() for name in leads] == list(ludb.LEADS)
    assert leads["I"] + leads["III"] == pytest.approx(leads["II"])
    assert leads["aVL"] == pytest.approx((leads["I"] - leads["III"]) / 2)
    assert leads["aVF"] == pytest.approx((leads["II"] + leads["III"]) / 2)
    assert leads["aVR"] == pytest.approx(-leads["aVL"] - leads["aVF"])


def test_svdb_has_two_signals_and_typed_beats(database):
    record = svdb.load("val", database("svdb").parent)[0]
    assert list(record.read_leads().leads) == ["ECG1", "ECG2"]
    assert {"N", "S", "V"} <= set(record.beat_types)
    assert len(record.beat_types) == len(record.beats)


def test_fibrillation_that_is_never_closed_lasts_to_the_end(database):
    records = {record.name: record for record in cudb.load("val", database("cudb").parent)}
    (span,) = records["cu20"].ventricular_fibrillation
    assert span.end_s == records["cu20"].read().duration_s
    assert len(records["cu06"].ventricular_fibrillation) == 2


def test_mitdb_marks_what_cannot_be_read(database):
    records = {record.name: record for record in mitdb.load("val", database("mitdb").parent)}
    assert (len(records["208"].unreadable), len(records["106"].unreadable)) == (1, 0)


def test_rdb_in_its_published_layout(tmp_path):
    name = next(name for name in fold_records("rdb", "val") if re.fullmatch(r"AF\d+", name))
    signals, marks = (tmp_path / "rdb/dataset" / folder for folder in ("dat_csv", "ann_txt"))
    signals.mkdir(parents=True)
    marks.mkdir()
    np.savetxt(signals / f"{name}.csv", np.tile(np.arange(12) * 100, (5000, 1)), "%d", ",")
    (marks / f"{name}.ii.txt").write_text("TYPE,START,END\n1,100,150\n2,900,1000\n1,700,750\n")
    (record,) = rdb.load("val", tmp_path)
    (lead,) = record.read_marked()
    assert record.rhythm == "flutter"
    assert (lead.recording.lead, lead.recording.signal[0]) == ("II", pytest.approx(0.1))
    assert lead.waves[["wave", "onset", "offset"]].to_numpy().tolist() == [
        ["qrs", 700, 750],
        ["t", 900, 1000],
    ]


def test_a_missing_rdb_says_where_to_fetch_it(tmp_path):
    with pytest.raises(InputError, match="figshare"):
        rdb.load("val", tmp_path)


def test_vfdb_marks_rhythms_and_no_beats(database):
    records = vfdb.load("val", database("vfdb").parent)
    assert not any(len(record.beats) for record in records)
    assert all(record.spans_of(*vfdb.TACHYCARDIA, *vfdb.FIBRILLATION) for record in records)
