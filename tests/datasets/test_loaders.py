import shutil

import pandas as pd
import pytest

from delineate import InputError
from delineate.datasets import cinc2017, cpsc2018, ludb, mitdb, nstdb, qtdb
from delineate.datasets.folds import FOLDS, fold_records


@pytest.mark.parametrize("dataset", ["ludb", "qtdb", "cinc2017", "mitdb"])
def test_no_record_is_in_two_folds(dataset):
    records = [record for fold in FOLDS for record in fold_records(dataset, fold)]
    assert len(records) == len(set(records)) > 40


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
