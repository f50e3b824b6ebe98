"""What the lines above a table state: its rate, its unit and its start."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from delineate.readers.start_time import parse_start
from delineate.readers.text.numbers import normalise
from delineate.recording import Start
from delineate.units import (
    MILLIVOLTS_PER,
    SECONDS_PER,
    invert_interval,
    normalise_unit,
    restore_micro,
)

_NUMBER = r"(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)"
_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _-]?(?:rate|freq[a-z]*)|sampled at|\b(?:fs|sfreq|srate)(?![a-z])"
    r"|abtast(?:rate|frequenz)|messrate|chantillonnage|muestreo|campionamento|amostragem"
    r"|дискретизации|采样率|^\W*(?:rate|frequency)(?=.*hz))"
    rf"([^\d\n]{{0,12}}){_NUMBER}\W*(khz)?",
    re.IGNORECASE,
)
_SAMPLES_A_SECOND = re.compile(rf"{_NUMBER} ?(?:samples?(?:/| per )s|sps\b)", re.IGNORECASE)
_INTERVAL = re.compile(
    rf"(?:sampl(?:e|ing)[ _-]?(?:interval|period)|^\W*interval)\W*{_NUMBER}\W*([a-zμ]+)"
    rf"|{_NUMBER} ?([a-zμ]+)/sample",
    re.IGNORECASE,
)
_UNIT = re.compile(r"(?:units?|einheit|unité|unidad)\W+(\w+)", re.IGNORECASE)
_START = re.compile(  # a bare "Date" may be that of the export
    r"\W*(?:start(?:ed)?|recorded|(?:record(?:ing)?|acquisition)[ _]?(?:start(?:ed)?|date|time))"
    r"(?:[ _/]?(?:date|time|at|on))*\W+(.*)",
    re.IGNORECASE,
)

Heading = tuple[str | None, str | None]  # a column's name and unit


@dataclass(frozen=True)
class Stated:
    """What a preamble says.

    Attributes:
        headings: By column, where the preamble names them.
        counter_modulus: Where the first column counts samples, the value at which it starts again.
        ignores_time: Whether the columns of time say less than the rate does.
        n_skipped_rows: Rows of numbers, at the top, that are no samples.
    """

    fs: float | None = None
    unit: str | None = None
    headings: Mapping[int, Heading] = field(default_factory=dict)
    counter_modulus: int | None = None
    ignores_time: bool = False
    n_skipped_rows: int = 0
    start: Start = None


def read_preamble(lines: Sequence[str]) -> Stated:
    """Find a rate, a unit and a start, in any of the usual wordings."""
    plain = [" ".join(normalise(line[:500].replace("\xa0", " ")).split()) for line in lines]
    rates = {rate for line in plain if (rate := _find_rate(line))}
    units = [match[1] for line in plain if (match := _UNIT.search(restore_micro(line)))]
    starts = [match[1] for line in plain if (match := _START.match(line))]
    return Stated(
        fs=rates.pop() if len(rates) == 1 else None,
        unit=next((unit for unit in units if normalise_unit(unit) in MILLIVOLTS_PER), None),
        start=parse_start(" ".join(starts)),  # the date and the time may each have a line
    )


def _find_rate(line: str) -> float | None:
    if match := _RATE.search(line):
        in_kilohertz = match[3] or "khz" in match[1].lower()
        grouped = re.fullmatch(r"[1-9]\d?[.,]000", match[2])  # no ECG has a rate of 1.000 Hz
        return _to_float(match[2]) * (1000 if in_kilohertz or grouped else 1)
    if match := _SAMPLES_A_SECOND.search(line):
        return _to_float(match[1])
    if match := _INTERVAL.search(line):
        number, unit = filter(None, match.groups())
        interval_s = _to_float(number) * SECONDS_PER.get(normalise_unit(unit), 0)
        return invert_interval(interval_s, number) if 1e-9 < interval_s < 1e9 else None
    return None


def _to_float(text: str) -> float:
    return float(text.replace(",", "."))
