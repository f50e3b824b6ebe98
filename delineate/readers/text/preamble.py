"""What the lines above a table state, in the manner of each device."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

from delineate.errors import InputError
from delineate.readers.text.numbers import normalise
from delineate.readers.units import MILLIVOLTS_PER, SECONDS_PER, normalise_unit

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


@dataclass(frozen=True)
class Stated:
    fs: float | None = None
    unit: str | None = None
    names: Sequence[str] = ()  # of the columns, where the table has no heading
    counter_modulus: int | None = None  # where the first column counts samples


def read_preamble(lines: Sequence[str]) -> Stated:
    if any("OpenSignals Text File" in line for line in lines):
        return _read_opensignals(lines)
    plain = [normalise(line[:500].replace("\xa0", " ")).strip() for line in lines]
    rates = {rate for line in plain if (rate := _find_rate(line))}
    units = [match[1] for line in plain if (match := _UNIT.search(line))]
    # BioSPPy writes "# Labels:= ECG", with a tab between the names of several columns.
    labels = [line.partition(":=")[2].strip() for line in plain if "Labels:=" in line]
    return Stated(
        fs=rates.pop() if len(rates) == 1 else None,
        unit=next((unit for unit in units if normalise_unit(unit) in MILLIVOLTS_PER), None),
        names=re.split(r"\s*[\t,;]\s*", labels[0].rstrip(",;")) if labels else (),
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
        return round(1 / interval_s, 6) if interval_s else None
    return None


def _read_opensignals(lines: Sequence[str]) -> Stated:
    """Name each column after its sensor. The header is JSON, with an entry for each device."""
    try:
        header = next(line for line in lines if "{" in line)
        devices = json.loads(header[header.index("{") : header.rindex("}") + 1]).values()
        ordered = sorted(devices, key=lambda device: device.get("position", 0))
        names = []
        for device in ordered:
            sensors = dict(zip(device["label"], device["sensor"], strict=False))
            for index, column in enumerate(device["column"]):
                kind = sensors.get(column, "status" if index else "")
                names.append(f"{column} {kind}".strip())
        first = ordered[0]
        # A BITalino counts in 4 bits; other devices count on, or wrap like any 16-bit counter.
        counts_to_16 = first["column"][0] == "nSeq" and "bitalino" in first.get("device", "")
        return Stated(float(first["sampling rate"]), None, names, 16 * counts_to_16 or None)
    except (StopIteration, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError("Its OpenSignals header is damaged; export it again.") from error


def _to_float(text: str) -> float:
    return float(text.replace(",", "."))
