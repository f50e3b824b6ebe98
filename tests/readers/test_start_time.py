import struct
from datetime import UTC, datetime, time, timedelta, timezone

import pydicom
import pytest

from delineate import read
from delineate.readers.start_time import parse_start
from tests.readers import writers

MORNING = datetime(2024, 3, 2, 9, 30, 15)
BERLIN = timezone(timedelta(hours=1))


def known_start(path):
    recording, several = read(path), read(path, "all")
    assert (several.start, several.start_time) == (recording.start, recording.start_time)
    assert recording.start is None or recording.start.timetz() == recording.start_time
    return recording.start or recording.start_time


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2024-03-02T09:30:15.25", MORNING.replace(microsecond=250_000)),
        ("2024-03-02 09:30:15 +0100", MORNING.replace(tzinfo=BERLIN)),
        ("Sat Mar 02 09:30:15 UTC 2024", MORNING.replace(tzinfo=UTC)),
        ("9:30:15 02-Mar-2024", MORNING),
        ("202403020930", MORNING.replace(second=0)),
        ("3/13/2024 9:30:15 PM", MORNING.replace(day=13, hour=21)),
        ("13.03.2024 09:30:15", MORNING.replace(day=13)),
        ("2024-03-02 00:00:00", datetime(2024, 3, 2)),
        ("02/03/2024 09:30:15", MORNING.time()),
        ("1900-01-01 09:30:15", MORNING.time()),
        ("2024-02-31 09:30:15", MORNING.time()),
        ("1970-01-01 00:00:05", None),
        ("2000-01-01 00:00:00", None),
        ("00:00:00", None),
        ("09:30", None),
        ("25:00:00", None),
        ("20240302", None),
    ],
)
def test_spellings_and_placeholders(text, expected):
    assert parse_start(text) == expected


@pytest.mark.parametrize(
    ("fields", "expected"),
    [("9:30:15 02/03/2024", MORNING), ("09:30:15", MORNING.time()), ("0:0:0 0/0/0", None)],
)
def test_wfdb(tmp_path, microvolts, fields, expected):
    path = writers.write_wfdb(tmp_path, {"II": microvolts})
    path.write_text(path.read_text().replace("\n", f" {fields}\n", 1))
    assert known_start(path) == expected


@pytest.mark.parametrize(
    ("recording", "fields", "expected"),
    [
        ("", "02.03.2409.30.15", MORNING),
        ("", "02.03.9909.30.15", MORNING.replace(year=1999)),
        ("Startdate 02-MAR-2024 X X X", "02.03.yy09.30.15", MORNING),
        ("Startdate X X X X", "02.03.2409.30.15", MORNING.time()),
        ("", "01.01.8509.30.15", MORNING.time()),
        ("", "01.01.8500.00.00", None),
        ("", " " * 16, None),
    ],
)
def test_edf(tmp_path, microvolts, recording, fields, expected):
    path = writers.write_edf(tmp_path, {"II": microvolts})
    content = path.read_bytes()
    path.write_bytes(content[:88] + (recording.ljust(80) + fields).encode() + content[184:])
    assert known_start(path) == expected


def test_dicom_counts_from_the_acquisition_and_not_the_study(tmp_path, microvolts):
    group = writers.dicom_group({"II": microvolts}, MultiplexGroupTimeOffset=5000)
    path = writers.save_dicom(tmp_path / "a.dcm", [group])
    file = pydicom.dcmread(path)
    file.StudyDate, file.StudyTime = "20240301", "080000"
    file.save_as(path)
    assert known_start(path) is None
    file.AcquisitionDateTime = "20240302093010"
    file.save_as(path)
    assert known_start(path) == MORNING


def test_ishne(write, microvolts):
    content = bytearray(writers.ishne_bytes(microvolts, [6]))
    assert known_start(write(bytes(content), "a.ecg")) is None
    content[8:10] = bytes(2)  # no checksum
    content[138:156] = struct.pack("<9h", 2, 3, 2024, 5, 3, 2024, 9, 30, 15)
    assert known_start(write(bytes(content), "a.ecg")) == MORNING


def test_hospital_xml(write, microvolts):
    when = (
        "<AcquisitionTime>09:30:15</AcquisitionTime><AcquisitionDate>03-02-2024</AcquisitionDate>"
    )
    waveform = writers.muse_waveform({"II": microvolts})
    muse = writers.muse_text(f"<TestDemographics>{when}</TestDemographics>", waveform)
    assert known_start(write(muse, "a.xml")) == MORNING
    sequences = writers.aecg_set({"II": microvolts}, 'value="20240302093015"')
    assert known_start(write(writers.aecg_text(("RHYTHM", sequences)), "a.xml")) == MORNING


def test_watches(write, microvolts, watch_csv):
    assert known_start(write(watch_csv(microvolts))) == datetime(2024, 1, 1, 10, tzinfo=BERLIN)
    assert known_start(write(writers.withings_text(microvolts))) == datetime(2024, 1, 1, 8)


@pytest.mark.parametrize(
    ("heading", "stamp", "expected"),
    [
        ("time", lambda t: (MORNING + t).isoformat(timespec="milliseconds"), MORNING),
        ("date,time", lambda t: f"{MORNING + t:%Y-%m-%d,%H:%M:%S.%f}", MORNING),
        ("time", lambda t: f"{MORNING + t:%H:%M:%S.%f}", MORNING.time()),
        ("elapsed", lambda t: f"{MORNING + t:%H:%M:%S.%f}", None),
        ("time", lambda t: f"0:10:{t.total_seconds():06.3f}", None),
        ("time", lambda t: 1709371815000 + t.total_seconds() * 1000, MORNING.replace(tzinfo=UTC)),
        ("time_us", lambda t: 1709371815 + t.total_seconds() * 1e6, None),  # since it was turned on
        ("Start date: 2024-03-02\nStart time: 09:30:15\nt", timedelta.total_seconds, MORNING),
        ("Exported: 2024-03-02 09:30:15\nt", timedelta.total_seconds, None),
    ],
)
def test_tables(write, microvolts, heading, stamp, expected):
    rows = [f"{stamp(timedelta(milliseconds=4 * i))},{uv}" for i, uv in enumerate(microvolts)]
    assert known_start(write([f"{heading},ECG", *rows])) == expected


def test_the_date_can_be_left_out(write, microvolts, watch_csv):
    recording = read(write(watch_csv(microvolts)), "all")
    undated = recording.without_date()
    assert (undated.start, undated.leads["I"].start, undated.start_time) == (None, None, time(10))
    assert recording.start is not None
