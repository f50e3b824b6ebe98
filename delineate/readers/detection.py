"""The table of formats. A file's first bytes tell its format, and its suffix where they do not."""

import gzip
import re
import zlib
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from delineate.errors import InputError
from delineate.readers.encoding import find_unicode_encoding
from delineate.readers.request import Request, Trace
from delineate.readers.unpacking import is_gzip

SNIFFED_BYTES = 2**14


class Format(NamedTuple):
    """A file format.

    Attributes:
        module: In this package, and imported on first use. See `request` for what it holds.
        signature: A regular expression that matches the first bytes of such a file.
        is_always_signed: Whether a file without the signature cannot be of this format.
        shares_suffix: Whether other kinds of file have the same suffix, so that it says nothing.
        holds_several: Whether a file may hold several recordings. The module then also has
            `list_recordings(path)`, which returns a path through the file for each.
    """

    title: str
    module: str
    suffixes: tuple[str, ...]
    signature: bytes | None = None
    is_always_signed: bool = True
    shares_suffix: bool = False
    holds_several: bool = False

    def signs(self, start: bytes) -> bool:
        """Tell whether a file's first bytes carry this format's signature."""
        return self.signature is not None and bool(re.match(self.signature, start, re.DOTALL))

    def read_traces(self, path: Path, request: Request) -> list[Trace]:
        return list(import_module(f"{__package__}.{self.module}").read_traces(path, request))

    def list_recordings(self, path: Path) -> list[Path]:
        return list(import_module(f"{__package__}.{self.module}").list_recordings(path))


_ZIP = rb"PK\x03\x04|PK\x05\x06"
_XML_ROOT = rb"\s*(?:<.*)?<(?:\w+:)?%b[\s>]"
_ACQ_HEADER = (
    rb"..(?:[\x1e-\xff]\0\0\0..\0\0[^\0]\0|\0\0\0[\x1e-\xff]\0\0..\0[^\0])"  # either byte order
)
_WITHINGS_HEADING = (  # then a row with a long list of numbers, unless the heading leaves no doubt
    rb"(?i)(?:[^\r\n]*[\r\n]+){0,20}?(?=[^\r\n]*\bfrequency\b)(?=[^\r\n]*\bsignal\b)"
    rb"(?:[^\r\n]*wear.?position|[^\r\n]*[\r\n]+[^\r\n]{0,200}?[\"\[](?:-?[\d.]+[,; ] ?){50})"
)
_PICTURES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".bmp")

WFDB = Format("WFDB", "formats.wfdb_record.record", (".hea",), is_always_signed=False)
TEXT = Format("text", "text", (".csv", ".tsv", ".txt", ".asc"), is_always_signed=False)
# Without its preamble, a DICOM file starts at a tag of group 2 or 8.
DICOM = Format(
    "DICOM",
    "formats.dicom",
    (".dcm", ".dicom"),
    rb"(?:.{128})?DICM|[\x02\x08]\0[\0-\x20]\0|\0\x08\0[\0-\x20][A-Z]{2}",
)
JSON = Format(
    "JSON",
    "formats.wearables.json_file",
    (".json", ".jsonl"),
    rb"[\[\s]*\{",
    False,
    holds_several=True,
)
BIDS = Format("BIDS", "formats.laboratory.bids", ())  # known by its whole name
ARCHIVE = Format("zip", "formats.health_export", (".zip",), _ZIP, holds_several=True)
REPORT = Format(
    "PDF or picture",
    "digitiser.digitise",
    (".pdf", *_PICTURES),
    rb"%PDF-|\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|RIFF.{4}WEBP|BM.{4}\0{4}",
    is_always_signed=False,
)
# After a checksum and a length comes section 0, whose first pointer is to itself, at byte 7.
SCP = Format("SCP-ECG", "formats.scp", (".scp",), rb".{8}\0\0.{12}\0\0.{4}\x07\0\0\0")
FORMATS = (
    WFDB,
    TEXT,
    DICOM,
    JSON,
    BIDS,
    ARCHIVE,
    REPORT,
    # An EDF header has no line end, which tells it from a table that starts with a padded 0.
    Format(
        "EDF or BDF",
        "formats.edf",
        (".edf", ".bdf", ".rec"),
        rb"0[ \0]{7}[^\n]{248}|\xffBIOSEMI",
        False,
    ),
    Format("AliveCor", "formats.wearables.alivecor", (".atc",), rb"ALIVE\0"),
    Format(
        "MATLAB", "formats.arrays.matlab", (".mat", ".set"), rb"MATLAB 5", is_always_signed=False
    ),
    Format("MATLAB 7.3", "formats.arrays.hdf5", (".mat",), rb"MATLAB 7\.3|.{512}\x89HDF\r\n"),
    Format(
        "HDF5",
        "formats.arrays.hdf5",
        (".h5", ".hdf5", ".hdf"),
        rb"(?:.{512})?\x89HDF\r\n",
        holds_several=True,
    ),
    Format(
        "MUSE XML", "formats.xml.muse", (".xml",), _XML_ROOT % b"RestingECG", shares_suffix=True
    ),
    Format(
        "HL7 aECG", "formats.xml.aecg", (".xml",), _XML_ROOT % b"AnnotatedECG", shares_suffix=True
    ),
    Format(
        "Philips XML",
        "formats.xml.philips",
        (".xml",),
        _XML_ROOT % b"restingecgdata",
        shares_suffix=True,
    ),
    Format(
        "CardioSoft XML",
        "formats.xml.cardiosoft",
        (".xml",),
        _XML_ROOT % b"CardiologyXML",
        shares_suffix=True,
    ),
    SCP,
    Format(
        "BrainVision",
        "formats.laboratory.brainvision",
        (".vhdr",),
        rb"Brain ?Vision [^\n]*Header File",
    ),
    Format("FIF", "formats.laboratory.fif", (".fif",), rb"\0\0\0\x64\0\0\0\x1f\0\0\0\x14"),
    Format("XDF", "formats.laboratory.xdf", (".xdf", ".xdfz"), rb"XDF:"),
    Format(
        "Siemens log",
        "formats.laboratory.siemens",
        (".log",),
        rb".{0,2000}ACQ_TIME_TICS\W+CHANNEL\W+VALUE",
        shares_suffix=True,
    ),
    Format(
        "Fitbit",
        "formats.wearables.fitbit",
        (".csv",),
        rb"(?i).{0,2000}\bwaveform[_ ]samples\b[^\r\n]*[\r\n]+[^\r\n]{100}",
        holds_several=True,
    ),
    Format("ISHNE", "formats.ishne", (".ecg", ".ishne"), rb"ISHNE1\.0", shares_suffix=True),
    Format("BIOPAC", "formats.laboratory.biopac", (".acq",), _ACQ_HEADER, is_always_signed=False),
    Format(
        "Withings", "formats.wearables.withings", (".csv",), _WITHINGS_HEADING, holds_several=True
    ),
    Format("NumPy", "formats.arrays.npy", (".npy",), rb"\x93NUMPY", holds_several=True),
    Format("NumPy archive", "formats.arrays.npy", (".npz",), _ZIP),
    Format("Excel", "formats.spreadsheet", (".xlsx", ".xlsm"), _ZIP),
)
BY_SUFFIX = {suffix: known for known in reversed(FORMATS) for suffix in known.suffixes}

_OPENED_BY = {".eeg": "BrainVision .vhdr", ".fdt": "EEGLAB .set"}
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "It is an old or encrypted Excel workbook; save it as .xlsx or CSV.",
    b"\x1f\x8b": "It is compressed twice; unpack it first.",
    b"<": (
        "It is a web page, or XML that is neither GE MUSE's, CardioSoft's, Philips's nor HL7 aECG; "
        "export one of those."
    ),
    b"Brain Vision Data Exchange Marker": "It holds BrainVision's markers; give the .vhdr file.",
} | {
    signature: f"It is {title}, which cannot be read; save the ECG as CSV, EDF or WFDB."
    for signature, title in {
        b"PAR1": "a Parquet file",
        b"ARROW1": "an Arrow file",
        b"SQLite format": "an SQLite database",
        b"@ MFR": "an MFER file",
        b"GDF ": "a GDF file",
        b"EEG-1": "a Nihon Kohden file",
        b"1 2 40 280 ": "a Siemens PMU log without ticks",
        b"1 1 2 40 280 ": "a Siemens PMU log without ticks",
        b"RIFF": "a sound or a film",
        b"\x80\x04\x95": "a Python pickle",
        b"\x80\x05\x95": "a Python pickle",
    }.items()
}


def detect_format(path: Path) -> Format:
    with path.open("rb") as file:
        start = file.read(SNIFFED_BYTES)
    if not start:
        raise InputError("The file is empty; copy or export it again.")
    start = _narrow_text(start)
    named = BY_SUFFIX.get(path.suffix.lower())
    signed = find_signed(start)
    if named is WFDB or (named and named in signed):
        return named
    if signed:
        return signed[0]
    for signature, message in _UNREAD.items():
        if start.lstrip().startswith(signature):
            raise InputError(message)
    if named is None and (opener := _OPENED_BY.get(path.suffix.lower())) and b"\0" in start:
        raise InputError(f"It holds bare samples; put its {opener} file beside it, and give that.")
    if named is None or named.shares_suffix:
        return TEXT
    if not named.is_always_signed:
        return named
    raise InputError(
        f"It is not in the {named.title} format that its name says; "
        "export it again, or give it the suffix of its true format."
    )


def find_signed(start: bytes) -> list[Format]:
    """List the formats whose signature a file's first bytes carry."""
    return [known for known in FORMATS if known.signs(start)]


def sniff(file: Path) -> bytes:
    """Return the first bytes of a file, from inside it if it is gzip; none if it cannot be read."""
    try:
        if not file.is_file():
            return b""
        with (gzip.open if is_gzip(file) else open)(file, "rb") as opened:
            return _narrow_text(opened.read(SNIFFED_BYTES))
    except (OSError, EOFError, zlib.error):
        return b""


def _narrow_text(start: bytes) -> bytes:
    """Turn text in UTF-16 or UTF-32, or with a byte-order mark, into plain UTF-8."""
    encoding = find_unicode_encoding(start)
    return start.decode(encoding, errors="replace").encode() if encoding else start
