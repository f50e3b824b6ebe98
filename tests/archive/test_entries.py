import zipfile
from pathlib import Path

import pytest

from delineate import InputError
from delineate.archive.entries import list_entries, list_passed_over
from delineate.report.files.guard import SIGNATURE


@pytest.fixture
def make(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(*names, text=None):
        for path in map(Path, names):
            path.parent.mkdir(parents=True, exist_ok=True)
            header = f"{path.stem} 1 250 2\n{path.stem}.dat 16 200/mV\n"
            path.write_text(text or (header if path.suffix == ".hea" else "0,1\n1,2\n"))

    return write


def names(*paths, out=None):
    entries = list_entries(list(map(Path, paths)), out and Path(out))
    return {entry.path.as_posix(): str(entry.name) for entry in entries}


def test_a_folder_keeps_its_subfolders(make):
    make("in/a.csv", "in/x/a.csv", "in/x/r.hea", "in/x/r.dat", "in/x/r.atr")
    assert names("in") == {"in/a.csv": "a", "in/x/a.csv": "x/a", "in/x/r.hea": "x/r"}


def test_a_glob_is_expanded_unless_a_file_has_that_very_name(make):
    make("in/p1/a.csv", "in/p2/a.csv", "in/p2/b.edf", "a[1].csv", "a1.csv")
    assert names("in/**/*.csv") == {"in/p1/a.csv": "p1/a", "in/p2/a.csv": "p2/a"}
    assert names("a[1].csv") == {"a[1].csv": "a[1]"}


def test_what_a_shell_lists_gives_each_record_once(make):
    make("r.hea", "r.dat", "r.atr")
    assert names("r.atr", "r.dat", "r.hea", "r", Path("r.hea").resolve()) == {"r.hea": "r"}


def test_records_files_nest_and_keep_a_missing_record(make):
    make("db/a.hea", "db/g1/b.hea", "db/g1/unlisted.hea")
    make("db/RECORDS", text="\ufeffa\r\n\r\n# remark\r\ng1/\r\ngone\r\n./\r\n")
    make("db/g1/RECORDS", text="b\n")
    assert names("db/RECORDS") == {"db/a.hea": "a", "db/g1/b.hea": "g1/b", "db/gone": "gone"}


def test_no_name_leads_out_of_the_output_folder(make):
    make("db/RECORDS", text="../other/a.csv\n")
    make("other/a.csv")
    assert list(names("db/RECORDS").values()) == ["a"]


@pytest.mark.parametrize(
    ("paths", "expected"),
    [
        (["p1/ecg.csv", "p2/ecg.csv"], ["p1/ecg", "p2/ecg"]),
        (["a.csv", "a.edf"], ["a_csv", "a_edf"]),
        (["a b.csv", "A_B.csv"], ["a b_csv", "A_B_csv_2"]),
        (["index.csv"], ["index_2"]),
    ],
)
def test_equal_names_do_not_collide(make, paths, expected):
    make(*paths)
    assert list(names(*paths).values()) == expected


def test_no_output_lands_on_another_input(make):
    make("a.edf", "a.beats.csv")
    assert names("a.edf", "a.beats.csv", out=".")["a.edf"] == "a_2"


def test_results_are_not_input_but_recordings_beside_them_are(make):
    make("in/a.csv", "in/scan.png", "in/out/b.csv", "in/out/a.beats.csv", "in/out/summary.csv")
    make("in/out/a.png", text=SIGNATURE)
    assert list(names("in", out="in/out")) == ["in/a.csv", "in/out/b.csv", "in/scan.png"]


def test_a_health_export_gives_its_ecgs(make):
    with zipfile.ZipFile("export.zip", "w") as archive:
        for day in (1, 2):
            archive.writestr(f"apple_health_export/electrocardiograms/ecg_{day}.csv", "")
    assert list(names("export.zip").values()) == ["ecg_1", "ecg_2"]


@pytest.mark.parametrize("path", ["in", "*.edf"])
def test_finding_nothing_is_an_error(make, path):
    make("in/notes.md")
    with pytest.raises(InputError, match="no recording"):
        names(path)


@pytest.mark.parametrize("given", ["in", "in/**/*"])
def test_companions_and_hidden_files_are_not_passed_over(make, given):
    make("in/r.hea", "in/r.dat", "in/r.atr", "in/.DS_Store", "in/e.set", "in/e.fdt")
    make("in/b.vhdr", text="DataFile=samples.eeg\nMarkerFile=b.vmrk\n")
    make("in/samples.eeg", "in/b.vmrk", "in/s_physio.tsv", "in/s_physio.json")
    others = ["in/lone.dat", "in/x/cart.xml", "in/x/holter.ecg"]
    make(*others)
    entries = list_entries([Path(given)], None)
    assert [entry.path.name for entry in entries] == ["b.vhdr", "e.set", "r.hea", "s_physio.tsv"]
    assert sorted(list_passed_over([Path(given)], entries)) == list(map(Path, others))


def test_a_folder_of_unknown_files_names_them(make):
    make("in/a.mwf", "in/b.xml")
    with pytest.raises(InputError, match=r"known kind of ECG: a\.mwf, b\.xml"):
        names("in")
