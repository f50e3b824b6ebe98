"""HL7 version 3 annotated ECG (aECG). Only the sequences of its rhythm series are looked at.

A series holds sequence sets. Each set has a sequence of times, and one of samples for each lead
that was recorded at those times.
"""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.formats.cart_leads import spell_lead
from delineate.readers.formats.xml.elements import damaged_lead, parse_xml, to_number
from delineate.readers.formats.xml.sequence_sets import SequenceSet, Timing, join_sets
from delineate.readers.limits import check_channel_count
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import parse_start
from delineate.recording import Start
from delineate.units import MILLIVOLTS_PER, SECONDS_PER, invert_interval, normalise_unit

_LEAD_CODE = re.compile(r"MDC_ECG_LEAD_(.+)", re.IGNORECASE)
_TIMESTAMP = re.compile(r"(\d{8})(\d\d)?(\d\d)?(\d\d(?:\.\d+)?)?(?:[+-]\d{4})?", re.ASCII)
_DAY_S = 86_400


def read_traces(path: Path, request: Request) -> list[Trace]:
    root = parse_xml(path)
    # A derived series, such as a filtered copy, counts only where there is no other.
    found = _read_rhythm_series(root, "series") or _read_rhythm_series(root, "derivedSeries")
    if not found:
        raise InputError("It has no rhythm series with samples; export the ECG with its waveforms.")
    if len(found) > 1:
        request.notes.append(f"It has {len(found)} rhythm series; the longest was read.")
    series = max(found, key=lambda own: sum(part.duration_s for part in found[own]))
    traces = join_sets(found[series], request)
    clock = _find_start(root, series, found[series])
    indices = request.shortlist([Channel(trace.lead, is_certain=True) for trace in traces])
    return [replace(traces[index], clock=clock) for index in indices]


def _read_rhythm_series(root: Element, tag: str) -> dict[Element, list[SequenceSet]]:
    found = {}
    for series in root.iter(tag):
        if _find_code(series).upper() in ("RHYTHM", ""):
            sets = map(_read_set, series.findall("component/sequenceSet"))
            found[series] = [own for own in sets if own.leads]
    return {series: sets for series, sets in found.items() if sets}


def _find_start(root: Element, series: Element, sets: list[SequenceSet]) -> Start:
    """Take the time of the first sample, or else that of the series, or of the whole ECG."""
    stamps: list[str | None] = [min((own.timing for own in sets), key=lambda t: t.start_s).stamp]
    for holder in (series, root):
        times = holder.findall("effectiveTime") + holder.findall("effectiveTime/*")
        stamps += [own.get("value") for own in times if own.tag != "high"]
    return next(filter(None, map(parse_start, stamps)), None)


def _read_set(sequence_set: Element) -> SequenceSet:
    sequences = sequence_set.findall("component/sequence")
    times = next((own for own in sequences if _find_code(own).upper().startswith("TIME")), None)
    timing = Timing() if times is None else _read_timing(times)
    leads: dict[str, tuple[Floats, str | None]] = {}
    for sequence in sequences:
        code = _LEAD_CODE.fullmatch(_find_code(sequence))
        if code is None:
            continue
        try:
            digits = np.array(sequence.findtext("value/digits", "").split(), np.float64)
        except ValueError:
            raise damaged_lead() from None
        scale, scale_mv = _read_quantity(sequence, "scale", MILLIVOLTS_PER)
        _, origin_mv = _read_quantity(sequence, "origin", MILLIVOLTS_PER)
        samples = digits * scale_mv + origin_mv if scale_mv else digits * (scale or 1.0)
        if len(samples):
            leads[spell_lead(code[1])] = samples, "mV" if scale_mv else None
        check_channel_count(len(leads))
    if len({len(samples) for samples, _ in leads.values()}) > 1:
        raise damaged_lead()
    return SequenceSet(timing, leads)


def _read_timing(sequence: Element) -> Timing:
    timing = Timing()
    step, step_s = _read_quantity(sequence, "increment", SECONDS_PER)
    if step_s > 1e-9:
        digits = _find_value(sequence, "increment")
        timing = Timing(invert_interval(step_s, digits), _measure_last_digit(digits) / step)
    head = sequence.find("value/head")
    if head is not None and head.get("unit"):
        unit_s = SECONDS_PER.get(normalise_unit(head.get("unit")), 0.0)
        start_s = _read_quantity(sequence, "head", SECONDS_PER)[1]
        tick_s = _measure_last_digit(_find_value(sequence, "head")) * unit_s
        return replace(timing, start_s=start_s, tick_s=tick_s)
    stamp = _TIMESTAMP.fullmatch(_find_value(sequence, "head"))
    if stamp is None:
        return timing
    day, hour, minute, second = stamp.groups()
    start_s = int(hour or 0) * 3600 + int(minute or 0) * 60 + float(second or 0)
    with suppress(ValueError):  # a date that was blanked to hide the patient
        start_s += (datetime.strptime(day, "%Y%m%d") - datetime(2000, 1, 1)) / timedelta(seconds=1)
    tick_s = _measure_last_digit(second) if second else 60 if minute else 3600 if hour else _DAY_S
    return replace(timing, start_s=start_s, tick_s=tick_s, stamp=stamp[0])


def _measure_last_digit(number: str) -> float:
    """Return what one in a number's last digit is worth.

    >>> _measure_last_digit("0.004"), _measure_last_digit("25"), _measure_last_digit("3.3e-3")
    (0.001, 1.0, 0.0001)
    """
    mantissa, _, exponent = number.lower().replace(",", ".").partition("e")
    return float(f"1e{int(exponent or 0) - len(mantissa.partition('.')[2])}")


def _read_quantity(sequence: Element, tag: str, sizes: dict[str, float]) -> tuple[float, float]:
    """Return a value as it stands, and converted by a table of units. What is unknown is 0."""
    element = sequence.find(f"value/{tag}")
    if element is None:
        return 0.0, 0.0
    value = to_number(element.get("value"), tag, default=0)
    return value, value * sizes.get(normalise_unit(element.get("unit")), 0.0)


def _find_value(sequence: Element, tag: str) -> str:
    element = sequence.find(f"value/{tag}")
    return "" if element is None else element.get("value", "").strip()


def _find_code(element: Element) -> str:
    code = element.find("code")
    return "" if code is None else code.get("code", "").strip()
