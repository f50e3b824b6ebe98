"""The header of a WFDB record, and which files make up the record."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from delineate.errors import InputError
from delineate.readers.limits import check_channel_count
from delineate.readers.start_time import parse_start
from delineate.recording import Start

NULL_NAME = "~"  # in place of a segment or a signal file: there is none

_SUFFIXES = (".hea", ".HEA", ".Hea")
_MAX_HEADER_BYTES = 2**22
_MAX_NAME_LENGTH = 200
_DEFAULT_GAIN = 200.0  # steps a millivolt, for a signal that is not calibrated
_NUMBER = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,3})?"
_RATE = re.compile(rf"({_NUMBER})(?:[/(].*)?", re.ASCII)  # a counter's rate may follow
_FORMAT = re.compile(r"(\d{1,3})((?:[x:+]\d{1,15})*)", re.ASCII)
_GAIN = re.compile(rf"({_NUMBER})(?:\(({_NUMBER})\))?(?:/(.*))?")
_INTEGER = re.compile(rf"{_NUMBER}|nan", re.ASCII | re.IGNORECASE)  # some tools write floats
_COUNT = re.compile(r"\d{1,18}", re.ASCII)
_TRAILING_COMMENT = re.compile(r" ?#(?!\d).*")  # but "ECG #2" is a name
_N_INTEGER_FIELDS = 5  # ADC resolution, ADC zero, initial value, checksum, block size


@dataclass(frozen=True)
class SignalLine:
    """One signal. Its physical value is (stored value - baseline) / gain."""

    file_name: str
    format: int
    per_frame: int
    skew: int  # frames by which it is stored late
    byte_offset: int
    gain: float
    baseline: float
    unit: str | None  # None where it is not calibrated
    initial_value: int
    name: str | None


@dataclass(frozen=True)
class Header:
    """A record has signals or segments. A segment is another record's name and its length."""

    path: Path
    n_signals: int
    fs: float | None  # frames a second
    n_frames: int | None
    signals: list[SignalLine]
    segments: list[tuple[str, int]]
    start: Start
    is_mended: bool = False


def read_header(path: Path) -> Header:
    record, *lines = _read_lines(path)
    fields = record.split()
    if len(fields) < 2 or not _COUNT.fullmatch(fields[1]):
        raise InputError("It is not a WFDB header; give the .hea file of a record.")
    n_signals = int(fields[1])
    check_channel_count(n_signals)
    is_mended = False
    if len(lines) == n_signals - 1 and (parted := _part_first_lines(fields, lines)):
        fields, lines, is_mended = parted[0], [parted[1], *lines], True
    fs = _to_number(_match(_RATE, fields[2], "rate")[1]) if len(fields) > 2 else None
    length = _match(_RATE, fields[3], "length")[1] if len(fields) > 3 else "0"
    n_frames = max(int(_to_number(length)), 0) or None  # 0 means unknown
    start = parse_start(" ".join(fields[4:]), day_first=True)

    _, is_segmented, n_segments = fields[0].rpartition("/")
    if is_segmented and _COUNT.fullmatch(n_segments):
        segments = [_parse_segment(line) for line in _take(lines, int(n_segments), "segments")]
        return Header(path, n_signals, fs, n_frames, [], segments, start)
    signals = [_parse_signal(line) for line in _take(lines, n_signals, "signals")]
    return Header(path, n_signals, fs, n_frames, signals, [], start, is_mended)


def is_header(path: Path) -> bool:
    return path.suffix.lower() == ".hea"


def find_header(path: Path) -> Path | None:
    """Return the header that a path stands for: itself, a record's name, or its signal file."""
    if is_header(path):
        return path
    is_file = path.is_file()
    record = path.with_suffix("") if is_file else path
    header = next((named for s in _SUFFIXES if (named := Path(f"{record}{s}")).is_file()), None)
    if header is None or not is_file:
        return header
    return header if path.suffix.lower() != ".edf" and path in list_parts(header) else None


def list_parts(path: Path) -> list[Path]:
    """Return the signal files of a record, and the headers of its segments."""
    parts, segments = _list_named_files(path)
    for segment in segments:
        if segment.is_file():
            parts += _list_named_files(segment)[0]
    return list(dict.fromkeys(segments + parts))


def find_part(header: Path, name: str) -> Path:
    """Return the file that a header names, in the header's folder or below it.

    A name that leads out of the folder stands for its last part. Copying between file systems
    changes the case of names and the encoding of their accents, so neither has to agree.
    """
    relative = PurePosixPath(name.replace("\\", "/"))
    leads_out = relative.is_absolute() or ".." in relative.parts or ":" in name
    path = header.parent
    for part in [relative.name] if leads_out else relative.parts:
        if path.is_dir() and not (path / part).exists():
            alike = (own.name for own in path.iterdir() if _fold(own.name) == _fold(part))
            part = min(alike, default=part)
        path /= part
    beside = header.parent / relative.name
    return beside if not path.exists() and beside.is_file() else path


def _list_named_files(path: Path) -> tuple[list[Path], list[Path]]:
    """Return the signal files and the segments' headers that one header names."""
    try:
        header = read_header(path)
    except InputError:
        return [], []
    files = dict.fromkeys(signal.file_name for signal in header.signals)
    segments = dict.fromkeys(name for name, _ in header.segments)
    return (
        [find_part(path, name) for name in files if name != NULL_NAME],
        [find_part(path, f"{name}.hea") for name in segments if name != NULL_NAME],
    )


def _read_lines(path: Path) -> list[str]:
    """Return the lines that are neither empty nor comments."""
    with path.open("rb") as file:
        data = file.read(_MAX_HEADER_BYTES)
    try:
        text = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    lines = [line.strip(" \t\0\x1a") for line in re.split(r"[\r\n]+", text)]
    return [line for line in lines if line.strip() and not line.startswith("#")] or [""]


def _part_first_lines(fields: list[str], lines: list[str]) -> tuple[list[str], str] | None:
    """Part a record line from the first signal's line, where a header has run them together.

    In `JS01052 12 500 500000/mV 16 0 15 31255 0 I`, the length, the file, the format and most of
    the gain went with the line end. The other signals supply them, if they all agree.
    """
    beginnings = {tuple(line.split()[:3]) for line in lines}
    rest = " ".join(fields[3:])
    if lines and (file_name := lines[0].split()[0]) in rest:
        before, _, after = rest.partition(file_name)
        return [*fields[:3], *before.split()], file_name + after
    if len(beginnings) != 1 or len(fields) < 5:
        return None
    beginning = beginnings.pop()
    unit = beginning[-1].partition("/")[2]
    if not unit or not fields[3].endswith(f"/{unit}"):
        return None
    return fields[:3], " ".join([*beginning, *fields[4:]])


def _take(lines: list[str], count: int, what: str) -> list[str]:
    """Return the lines that the record line announces. What follows them is a remark."""
    if len(lines) < count:
        raise InputError(f"Its header is cut short or announces too many {what}; copy it again.")
    return lines[:count]


def _parse_segment(line: str) -> tuple[str, int]:
    name, length, *_ = [*line.split(), ""]
    return _check_file_name(name), int(_match(_COUNT, length, "segment length")[0])


def _parse_signal(line: str) -> SignalLine:
    """Parse a file name and a format, then as many of the optional fields as there are."""
    file_name, format_field, *rest = [*line.split(), ""]
    layout = _match(_FORMAT, format_field, "signal format")
    modifiers = {mark: int(value) for mark, value in re.findall(r"(\D)(\d+)", layout[2])}
    gain_field = rest.pop(0) if rest and re.match(r"[+-]?[.,]?\d", rest[0]) else "0"
    gain_text, baseline, unit = _match(_GAIN, gain_field, "gain").groups()
    gain = _to_number(gain_text)

    integers: list[float] = []
    while rest and len(integers) < _N_INTEGER_FIELDS and _INTEGER.fullmatch(rest[0]):
        field = rest.pop(0)
        integers.append(0 if field.lower() == "nan" else _to_number(field))
    adc_zero = integers[1] if len(integers) > 1 else 0
    return SignalLine(
        file_name=_check_file_name(file_name),
        format=int(layout[1]),
        per_frame=modifiers.get("x") or 1,
        skew=modifiers.get(":", 0),
        byte_offset=modifiers.get("+", 0),
        gain=gain or _DEFAULT_GAIN,
        baseline=adc_zero if baseline is None else _to_number(baseline),
        unit=(unit or "mV") if gain else None,
        initial_value=int(integers[2] if len(integers) > 2 else adc_zero),
        name=_TRAILING_COMMENT.sub("", " ".join(rest)) or None,
    )


def _check_file_name(name: str) -> str:
    if not name.isprintable() or len(name.encode()) > _MAX_NAME_LENGTH:
        raise _damaged("file name")
    return name


def _match(pattern: re.Pattern[str], field: str, what: str) -> re.Match[str]:
    match = pattern.fullmatch(field[:_MAX_NAME_LENGTH])
    if match is None:
        raise _damaged(what)
    return match


def _to_number(text: str) -> float:
    number = float(text.replace(",", "."))
    if not abs(number) < 1e18:
        raise _damaged("number")
    return number


def _damaged(what: str) -> InputError:
    return InputError(f"Its header has a {what} that cannot be read; correct it, or copy it again.")


def _fold(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
