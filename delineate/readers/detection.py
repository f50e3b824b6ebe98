"""Tell a file's format by its first bytes, and by its suffix where they do not say."""

from pathlib import Path
from typing import NamedTuple

from delineate.errors import InputError
from delineate.readers import digitiser

_SNIFFED_BYTES = 256


class Format(NamedTuple):
    title: str
    module: str  # in this package, imported on first use; it has a `read_trace`
    suffixes: tuple[str, ...]
    signatures: tuple[bytes, ...] = ()
    signature_offset: int = 0

    def signs(self, start: bytes) -> bool:
        """Tell whether a file's first bytes carry this format's signature."""
        return start.startswith(self.signatures, self.signature_offset)


WFDB = Format("WFDB", "formats.wfdb_record", (".hea",))
TEXT = Format("text", "text", (".csv", ".tsv", ".txt", ".asc"))
DICOM = Format("DICOM", "formats.dicom", (".dcm", ".dicom"), (b"DICM",), 128)
MOVESENSE = Format("JSON", "formats.movesense", (".json", ".jsonl"))
ARCHIVE = Format("zip", "formats.health_export", (".zip",), (b"PK\x03\x04", b"PK\x05\x06"))
REPORT = Format(
    "PDF or picture",
    "digitiser",
    digitiser.SUFFIXES,
    (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*"),
)
FORMATS = (
    WFDB,
    TEXT,
    DICOM,
    MOVESENSE,
    ARCHIVE,
    REPORT,
    Format("EDF or BDF", "formats.edf", (".edf", ".bdf", ".rec"), (b"0       ", b"\xffBIOSEMI")),
    Format("AliveCor", "formats.alivecor", (".atc",), (b"ALIVE\0",)),
    Format("MATLAB", "formats.matlab", (".mat",), (b"MATLAB 5.0", b"MATLAB 7.3")),
    Format("NumPy", "formats.npy", (".npy",), (b"\x93NUMPY",)),
    Format("NumPy archive", "formats.npy", (".npz",), ARCHIVE.signatures),
    Format("Excel", "formats.spreadsheet", (".xlsx", ".xlsm"), ARCHIVE.signatures),
)
BY_SUFFIX = {suffix: known for known in FORMATS for suffix in known.suffixes}

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "It is an old or encrypted Excel workbook; save it as .xlsx or CSV.",
    b"\x1f\x8b": "It is compressed with gzip; unpack it first.",
    b"\x89HDF": "It is an HDF5 file; export the ECG as text, EDF or .npy.",
    b"<": "It is XML or a web page; export the ECG as text, EDF or DICOM.",
}


def detect_format(path: Path) -> Format:
    with path.open("rb") as file:
        start = file.read(_SNIFFED_BYTES)
    if not start:
        raise InputError("The file is empty; copy or export it again.")
    named = BY_SUFFIX.get(path.suffix.lower())
    signed = [known for known in FORMATS if known.signs(start)]
    if b"\n" in start and start.startswith(b"0  "):  # a padded table, not an EDF header
        signed = [known for known in signed if known is named]
    if named is WFDB or (named and named in signed):
        return named
    if signed:
        return signed[0]
    for signature, message in _UNREAD.items():
        if start.startswith(signature):
            raise InputError(message)
    if named in (None, TEXT):
        return MOVESENSE if start.lstrip(b"[ \r\n").startswith(b"{") else TEXT
    if named in (MOVESENSE, REPORT) or named.module == "formats.matlab":  # not all have a signature
        return named
    raise InputError(
        f"It is not in the {named.title} format that its name says; "
        "export it again, or give it the suffix of its true format."
    )
