"""Parse XML from anywhere, safely, and take numbers from it."""

import base64
import io
import math
import re
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from delineate.errors import InputError
from delineate.readers.encoding import detect_encoding
from delineate.readers.limits import MAX_PARSED_BYTES, check_unpacked_size

_MAX_TAGS = 500_000  # a resting ECG with all its annotations has a few thousand
_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def parse_xml(path: Path) -> Element:
    """Return the root, with no namespace in any tag. No entity is expanded and nothing fetched."""
    check_unpacked_size(path.stat().st_size, MAX_PARSED_BYTES)
    data = path.read_bytes()
    # All that is needed is ASCII, so a wrong declaration or a stray byte in a name does no harm.
    text = _CONTROL.sub(" ", data.decode(detect_encoding(io.BytesIO(data)), errors="replace"))
    if declaration := _DECLARATION.match(text):
        text = text[declaration.end() :]
    if text.count("<") > _MAX_TAGS:
        raise InputError(f"It has more than the limit of {_MAX_TAGS} tags; save one ECG a file.")
    try:
        root = fromstring(text)
    except DefusedXmlException:
        raise InputError(
            "It declares XML entities, which are not safe to expand; export it again."
        ) from None
    except ParseError as error:
        raise InputError(
            f"Its XML is damaged or cut short at line {error.position[0]}; copy or export it again."
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def to_number(text: str | None, field: str, default: float | None = None) -> float:
    """Parse a field's number, or return the default, if there is one, for a field left out."""
    if default is not None and not (text or "").strip():
        return default
    try:
        number = float((text or "").replace(",", "."))
    except ValueError:
        number = math.nan
    if not abs(number) < 1e12:
        raise InputError(f"Its {field} is missing or no number; export it again.")
    return number


def decode_base64(text: str | None) -> bytes:
    try:
        return base64.b64decode("".join((text or "").split()), validate=True)
    except ValueError:
        raise damaged_lead() from None


def damaged_lead() -> InputError:
    return InputError("The samples of a lead are damaged or cut short; export it again.")
