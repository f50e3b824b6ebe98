"""The table of formats. A file's first bytes tell its format, and its suffix where they do not."""

import re
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from delineate.errors import InputError
from delineate.readers.request import Request, Trace

SNIFFED_BYTES = 2**14


class Format(NamedTuple):
    """A file format.

    Attributes:
        module: In this package, and imported on first use. See `request` for what it holds.
        signature: A regular expression that matches the first bytes of such a file.
        is_always_signed: Whether a file without the signature cannot be of this format.
        holds_several: Whether a file may hold several recordings. The module then also has
            `list_recordings(path)`, which returns a path through the file for each.
    """

    title: str
    module: str
    suffixes: tuple[str, ...]
    signature: bytes | None = None
    is_always_signed: bool = True
    holds_several: bool = False

    def signs(self, start: bytes) -> bool:
        """Tell whether a file's first bytes carry this format's signature."""
        return self.signature is not None and bool(re.match(self.signature, start, re.DOTALL))

    def read_traces(self, path: Path, request: Request) -> list[Trace]:
        return list(import_module(f"{__package__}.{self.module}").read_traces(path, request))

    def list_recordings(self, path: Path) -> list[Path]:
        return list(import_module(f"{__package__}.{self.module}").list_recordings(path))


_ZIP = rb"PK\x03\x04|PK\x05\x06"
_PICTURES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".bmp")

WFDB = Format("WFDB", "formats.wfdb_record.record", (".hea",), is_always_signed=False)
TEXT = Format("text", "text", (".csv", ".tsv", ".txt", ".asc"), is_always_signed=False)
# Without its preamble, a DICOM file starts at a tag of group 2 or 8.
DICOM = Format(
    "DICOM",
    "formats.dicom",
    (".dcm", ".dicom"),
    rb".{128}DICM|[\x02\x08]\0[\0-\x20]\0|\0\x08\0[\0-\x20][A-Z]{2}",
)
MOVESENSE = Format("JSON", "formats.movesense", (".json", ".jsonl"), rb"[\[\s]*\{", False)
ARCHIVE = Format("zip", "formats.health_export", (".zip",), _ZIP, holds_several=True)
REPORT = Format(
    "PDF or picture",
    "digitiser.digitise",
    (".pdf", *_PICTURES),
    rb"%PDF-|\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|RIFF.{4}WEBP|BM.{4}\0{4}",
    is_always_signed=False,
)
FORMATS = (
    WFDB,
    TEXT,
    DICOM,
    MOVESENSE,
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
    Format("AliveCor", "formats.alivecor", (".atc",), rb"ALIVE\0"),
    Format("MATLAB", "formats.matlab", (".mat",), rb"MATLAB [57]\.", is_always_signed=False),
    Format("NumPy", "formats.npy", (".npy",), rb"\x93NUMPY"),
    Format("NumPy archive", "formats.npy", (".npz",), _ZIP),
    Format("Excel", "formats.spreadsheet", (".xlsx", ".xlsm"), _ZIP),
)
BY_SUFFIX = {suffix: known for known in reversed(FORMATS) for suffix in known.suffixes}

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "It is an old or encrypted Excel workbook; save it as .xlsx or CSV.",
    b"\x1f\x8b": "It is compressed twice; unpack it first.",
    b"\x89HDF": "It is an HDF5 file; export the ECG as text, EDF or .npy.",
    b"<": "It is XML or a web page; export the ECG as text, EDF or DICOM.",
}


def detect_format(path: Path) -> Format:
    with path.open("rb") as file:
        start = file.read(SNIFFED_BYTES)
    if not start:
        raise InputError("The file is empty; copy or export it again.")
    named = BY_SUFFIX.get(path.suffix.lower())
    signed = [known for known in FORMATS if known.signs(start)]
    if named is WFDB or (named and named in signed):
        return named
    if signed:
        return signed[0]
    for signature, message in _UNREAD.items():
        if start.startswith(signature):
            raise InputError(message)
    if named is None or not named.is_always_signed:
        return named or TEXT
    raise InputError(
        f"It is not in the {named.title} format that its name says; "
        "export it again, or give it the suffix of its true format."
    )


def sniff(file: Path) -> bytes:
    """Return the first bytes of a file, or none if it cannot be read."""
    try:
        if not file.is_file():
            return b""
        with file.open("rb") as opened:
            return opened.read(SNIFFED_BYTES)
    except OSError:
        return b""
