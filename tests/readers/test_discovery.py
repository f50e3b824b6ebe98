from delineate.readers import find_recordings, source_files

RECORDINGS = {
    "a.hea": "a 1 300 9000\na.mat 16+24\n",
    "a.csv": "",
    "b.mat": "",
    "broken.zip": "?",
    "db/listed.csv": "",
    "deep/er/NIGHT.EDF": "",
    "dicom/IM0001": "\0" * 128 + "DICM",
    "long.hea": "long/2 1 250 20\nlong_1 10\n~ 10\n",
    "move.json": '{"data": [{"ecg": {"Samples": [1, 2',
    "reference_ecg.csv": "",
    "scan.png": "",
}
OTHERS = {
    "a.mat": "",
    "a.atr": "",
    "long_1.hea": "long_1 1 250 10\nlong_1.dat 16\n",
    "long_1.dat": "",
    "db/RECORDS": "listed.csv\n",
    "db/subjects.csv": "",
    "REFERENCE-v3.csv": "",
    "LICENSE.txt": "",
    "~$open.xlsx": "",
    ".git/x.csv": "",
    "out/a.json": '{"format": "delineate-result"',
    "out/a.png": "",
    "out/a.beats.csv": "",
    "out/a.check.png": "",
    "out/summary.csv": "",
}


def test_a_folder_lists_each_recording_once(write, tmp_path):
    for name, content in (RECORDINGS | OTHERS).items():
        write(content, name)
    assert find_recordings(tmp_path) == sorted(tmp_path / name for name in RECORDINGS)
    parts = [file.name for file in source_files(tmp_path / "long")]
    assert parts == ["long.hea", "long_1.hea", "long_1.dat"]
