"""Whatever a file holds, the answer is a recording or one line."""

import json
import subprocess
import sys
import warnings
from zipfile import BadZipFile

import edfio
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from delineate import InputError, InputWarning, read
from delineate.readers.detection import BY_SUFFIX, REPORT, detect_format
from tests.readers import writers

SUFFIXES = [suffix for suffix, kind in BY_SUFFIX.items() if kind is not REPORT]
TOKENS = [*'\n\r\t ,;."#-:e0\0', "nan", "1e999", "9" * 30, "10:00:00", "\ufeff", "\x1b", "²", "٣"]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    "content", [None, b"", b"Dear Jo Quibble,\nhello\n", np.random.default_rng(0).bytes(999)]
)
def test_a_missing_empty_or_wrong_file(write, tmp_path, suffix, content):
    path = tmp_path / f"a{suffix}" if content is None else write(content, f"a{suffix}")
    with pytest.raises(InputError) as caught:
        read(path, fs=250)
    message = str(caught.value)
    assert message.startswith(f"{path}: ")
    assert message.isprintable()
    assert "; " in message
    assert "Quibble" not in message


def test_the_content_outranks_the_suffix(write, tmp_path, millivolts):
    np.save(tmp_path / "a.npy", millivolts)
    assert len(read(write((tmp_path / "a.npy").read_bytes(), "a.csv"), fs=250)) == len(millivolts)


def test_a_picture_goes_to_the_digitiser(write):
    assert detect_format(write(b"%PDF-1.7", "report")) is REPORT


def test_a_library_is_imported_only_for_its_format():
    code = "import sys, delineate.readers; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"pandas", b"scipy", b"wfdb", b"pydicom", b"openpyxl", b"PIL", b"h5py"} & {
        *loaded.split()
    }


@pytest.fixture(scope="module")
def seeds(microvolts, watch_csv):
    """A small valid file for each parser of our own."""
    values = microvolts[:60]
    signal = edfio.EdfSignal(microvolts[:150], 50, label="ECG")
    packets = [{"Samples": [1, 2, 3, 4], "Timestamp": 16 * i} for i in range(20)]
    blocks = [b"fmt \x08\0\0\0\x01\x2c\x01\xf4\x01\0\0\0", b"ecg \x04\0\0\0\1\0\2\0"]
    opensignals = {"sampling rate": 100, "device": "bitalino", "column": ["nSeq", "A1"]}
    texts = {
        "table.csv": "t (ms);I;II\n" + "".join(f"{4 * i};1,5;{v}\n" for i, v in enumerate(values)),
        "clock.csv": "".join(f"1.2.2024 10:00:00.{4 * i:03},{v}\n" for i, v in enumerate(values)),
        "watch.csv": watch_csv(values, mark=","),
        "bitalino.txt": "# OpenSignals Text File Format\n# "
        + json.dumps({"a": opensignals | {"label": ["A1"], "sensor": ["ECG"]}})
        + "".join(f"\n{i % 16}\t{v}" for i, v in enumerate(values)),
        "packets.json": json.dumps(packets),
        "serial.txt": "fs=250\n!\n" + "".join(f"ECG:{v},BPM:60\n" for v in values),
        "acq.txt": "4 msec/sample\n1 channels\nECG\nuV\nsec\tCH1\n\t60\n"
        + "".join(f"{i / 250}\t{v}\n" for i, v in enumerate(values)),
        "bci.txt": "%OpenBCI Raw EEG Data\n%Sample Rate = 250 Hz\n"
        + "".join(f"{i}, {v}\n" for i, v in enumerate(values)),
        "signal.csv": writers.withings_text(values),
        "muse.xml": writers.muse_text(writers.muse_waveform({"I": values, "II": values})),
        "aecg.xml": writers.aecg_text(("RHYTHM", writers.aecg_set({"II": values}) * 2)),
        "a.hea": "a 2 250 20 1:2:3\na.dat 212x2:1+3 200(1)/mV 12 0 0 0 0 II\na.dat 212\n",
    }
    return {name: text.encode() for name, text in texts.items()} | {
        "a.ecg": writers.ishne_bytes(values, [6]),
        "a.edf": edfio.Edf([signal], annotations=[]).to_bytes().replace(b"EDF+C", b"EDF+D"),
        "a.atc": b"ALIVE".ljust(12, b"\0")
        + b"".join(block + sum(block).to_bytes(4, "little") for block in blocks),
    }


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=500,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.data())
def test_fuzzed_files_are_read_or_refused_with_a_cause(write, seeds, data):
    name = data.draw(st.sampled_from(sorted(seeds)))
    content = bytearray(seeds[name])
    write(bytes(range(200)), "a.dat")
    patch = st.binary(max_size=4) | st.sampled_from(TOKENS).map(str.encode)
    for _ in range(data.draw(st.integers(1, 6))):
        start, new = data.draw(st.integers(0, len(content))), data.draw(patch)
        content[start : start + data.draw(st.sampled_from([len(new), 0, 1, 40, 9999]))] = new

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        try:
            outcome = read(write(bytes(content), name))
        except InputError as error:
            outcome = error
    if isinstance(outcome, InputError):
        said = str(outcome)
        # Only a library's own verdict may stand behind the catch-all message, never a slip of ours.
        assert "no valid" not in said or isinstance(
            outcome.__cause__, json.JSONDecodeError | UnicodeDecodeError | BadZipFile
        )
    else:
        said = f"{outcome.lead} {outcome.notes}"
        assert not np.isinf(outcome.read(0, 10_000)).any()
    assert said.isprintable()
    assert "Quibble" not in said
