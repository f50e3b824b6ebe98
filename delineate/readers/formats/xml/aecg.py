"""HL7 version 3 annotated ECG (aECG). Only the sequences of its rhythm series are looked at.

A series holds sequence sets. Each set has a sequence of times, and one of samples for each lead
that was recorded at those times.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from delineate.errors import InputError
from delineate.readers.channels.names import standard_lead
from delineate.readers.formats.xml.elements import parse_xml, to_number
from delineate.readers.lazy_signals import InMemory, Piece, Spliced
from delineate.readers.limits import check_channel_count
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import parse_start
from delineate.units import MILLIVOLTS_PER, SECONDS_PER, normalise_unit

_LEAD_CODE = re.compile(r"MDC_ECG_LEAD_(.+)", re.IGNORECASE)
_TIMESTAMP = re.compile(r"(\d{14})(\.\d+)?(?:[+-]\d{4})?", re.ASCII)


def read_traces(path: Path, request: Request) -> list[Trace]:
    root = parse_xml(path)
    recorded = [_read_series(series) for series in _find_rhythm_series(root, "series")]
    found = [leads for leads in recorded if leads]
    if not found:  # such as a filtered copy
        derived = map(_read_series, _find_rhythm_series(root, "derivedSeries"))
        found = [leads for leads in derived if leads]
    if not found:
        raise InputError("It has no rhythm series with samples; export the ECG with its waveforms.")
    if len(found) > 1:
        request.notes.append(f"It has {len(found)} rhythm series; the longest was read.")
    traces = max(found, key=lambda leads: max(len(t.samples) / (t.fs or 1) for t in leads))
    indices = request.shortlist([Channel(trace.lead, is_certain=True) for trace in traces])
    stamps = [head.get("value") for head in root.iter("head") if not head.get("unit")]
    stamps += [own.get("value") for own in root.findall(".//series/effectiveTime/*")]
    stamps += [own.get("value") for own in root.findall("effectiveTime/*")]
    clock = next(filter(None, map(parse_start, stamps)), None)
    first_s = min(trace.start_s for trace in traces)
    return [
        replace(traces[index], start_s=traces[index].start_s - first_s, clock=clock)
        for index in indices
    ]


def _find_rhythm_series(root: Element, tag: str) -> list[Element]:
    return [series for series in root.iter(tag) if _find_code(series).upper() in ("RHYTHM", "")]


def _read_series(series: Element) -> list[Trace]:
    parts: defaultdict[str | None, list[Trace]] = defaultdict(list)
    for sequence_set in series.findall("component/sequenceSet"):
        for part in _read_set(sequence_set):
            parts[part.lead].append(part)
            check_channel_count(len(parts))
    return [_join_parts(own) for own in parts.values()]


def _read_set(sequence_set: Element) -> Iterator[Trace]:
    sequences = sequence_set.findall("component/sequence")
    times = next((own for own in sequences if _find_code(own).upper().startswith("TIME")), None)
    start_s, fs = (0.0, None) if times is None else _read_times(times)
    lengths = set()
    for sequence in sequences:
        code = _LEAD_CODE.fullmatch(_find_code(sequence))
        if code is None:
            continue
        try:
            digits = np.array(sequence.findtext("value/digits", "").split(), np.float64)
        except ValueError:
            raise _damaged_lead() from None
        lengths.add(len(digits))
        if len(lengths) > 1:
            raise _damaged_lead()
        scale, scale_mv = _read_quantity(sequence, "scale", MILLIVOLTS_PER)
        _, origin_mv = _read_quantity(sequence, "origin", MILLIVOLTS_PER)
        samples = digits * scale_mv + origin_mv if scale_mv else digits * (scale or 1.0)
        usual = standard_lead(code[1]) or code[1]
        name = usual if usual.casefold() == code[1].casefold() else code[1]
        if len(samples):
            yield Trace(samples, fs, name, "mV" if scale_mv else None, start_s)


def _read_times(sequence: Element) -> tuple[float, float | None]:
    """Return the time of the first sample in seconds, and the rate."""
    _, step_s = _read_quantity(sequence, "increment", SECONDS_PER)
    fs = float(f"{1 / step_s:.6g}") if step_s > 1e-9 else None
    head = sequence.find("value/head")
    if head is not None and head.get("unit"):
        return _read_quantity(sequence, "head", SECONDS_PER)[1], fs
    stamp = _TIMESTAMP.fullmatch("" if head is None else head.get("value", "").strip())
    try:
        whole = datetime.strptime(stamp[1] if stamp else "", "%Y%m%d%H%M%S")
    except ValueError:  # a date that was blanked to hide the patient
        return 0.0, fs
    fraction = float(stamp[2] or 0) if stamp else 0.0
    return (whole - datetime(2000, 1, 1)).total_seconds() + fraction, fs


def _read_quantity(sequence: Element, tag: str, sizes: dict[str, float]) -> tuple[float, float]:
    """Return a value as it stands, and converted by a table of units. What is unknown is 0."""
    element = sequence.find(f"value/{tag}")
    if element is None:
        return 0.0, 0.0
    value = to_number(element.get("value"), tag, default=0)
    return value, value * sizes.get(normalise_unit(element.get("unit")), 0.0)


def _join_parts(parts: list[Trace]) -> Trace:
    """Lay the parts of a lead on one time axis. Of parts that overlap, keep the longest."""
    longest = max(parts, key=lambda part: len(part.samples))
    if len(parts) == 1 or longest.fs is None:
        return longest
    alike = [part for part in parts if (part.fs, part.unit) == (longest.fs, longest.unit)]
    pieces: list[Piece] = []
    origin_s = min(part.start_s for part in alike)
    for part in sorted(alike, key=lambda part: part.start_s):
        position = round((part.start_s - origin_s) * longest.fs)
        piece = Piece(position, len(part.samples), InMemory(np.asarray(part.samples)))
        if not pieces or position >= pieces[-1].position + pieces[-1].length:
            pieces.append(piece)
        elif piece.length > pieces[-1].length:
            pieces[-1] = piece
    skipped = pieces[0].position
    pieces = [piece._replace(position=piece.position - skipped) for piece in pieces]
    joined = Spliced(pieces, pieces[-1].position + pieces[-1].length)
    return replace(longest, samples=joined, start_s=origin_s + skipped / longest.fs)


def _find_code(element: Element) -> str:
    code = element.find("code")
    return "" if code is None else code.get("code", "").strip()


def _damaged_lead() -> InputError:
    return InputError("The samples of a lead are damaged or cut short; export it again.")
