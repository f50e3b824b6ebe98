"""The encoding of a text file."""

import codecs
import re
from typing import IO

from delineate.errors import InputError

_SAMPLE_BYTES = 2**16
_MARKS = (  # UTF-32 first, as its little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x1f]")


def detect_encoding(stream: IO[bytes]) -> str:
    """Name the encoding and rewind.

    Legacy code pages agree on digits and separators, so taking one for another can garble the
    name of a column, but never a number.
    """
    sample = stream.read(_SAMPLE_BYTES)
    stream.seek(0)
    encoding = find_unicode_encoding(sample)
    if encoding:
        sample = sample.decode(encoding, errors="replace").encode()
    else:
        text = sample.decode("utf-8", errors="replace")
        n_invalid = text.count("\ufffd") - sample.count("\ufffd".encode())
        n_valid = len(text) - len(text.encode("ascii", errors="ignore")) - n_invalid
        encoding = "cp1252" if n_invalid > n_valid else "utf-8"
    content = sample.rstrip(b"\0")  # loggers pad a file that they had reserved
    if not content or len(_CONTROL.findall(content)) > 0.02 * len(content) + 2:
        raise InputError(
            "Its format is not one that can be read; save it as CSV, EDF or WFDB "
            "(a WFDB signal file needs its .hea beside it)."
        )
    return encoding


def find_unicode_encoding(start: bytes) -> str | None:
    """Name the encoding that a byte-order mark shows, or UTF-16's zero in every other byte."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.4 * len(start) and min(even, odd) < 0.01 * len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
