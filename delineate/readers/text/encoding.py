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
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > 0.4 * len(sample) and min(even, odd) < 0.01 * len(sample):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
        sample = sample.decode(encoding, errors="replace").encode()
    else:
        text = sample.decode("utf-8", errors="replace")
        n_invalid = text.count("\ufffd")
        n_valid = len(text) - len(text.encode("ascii", errors="ignore")) - n_invalid
        encoding = "cp1252" if n_invalid > n_valid else "utf-8"
    content = sample.rstrip(b"\0")  # loggers pad a file that they had reserved
    if not content or len(_CONTROL.findall(content)) > 0.02 * len(content) + 2:
        raise InputError(
            "Its format is not one that can be read; save it as CSV, EDF or WFDB "
            "(a WFDB signal file needs its .hea beside it)."
        )
    return encoding
