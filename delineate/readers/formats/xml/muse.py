"""The XML that GE's MUSE system exports for a resting ECG. Only its rhythm strip is looked at."""

import zlib
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from delineate.errors import InputError
from delineate.readers.formats.cart_leads import choose_leads, spell_lead
from delineate.readers.formats.xml.elements import damaged_lead, decode_base64, parse_xml, to_number
from delineate.readers.limits import check_channel_count
from delineate.readers.request import Request, Trace
from delineate.readers.start_time import parse_start

_SAMPLE_TYPES = {1: "i1", 2: "<i2", 4: "<i4"}
_MAX_EXPONENT = 6


class _Lead(NamedTuple):
    trace: Trace
    is_intact: bool = True  # it matches its checksum, or has none
    was_off: bool = False


def read_traces(path: Path, request: Request) -> list[Trace]:
    root = parse_xml(path)
    stored = _read_rhythm_leads(root)
    checks = [lead.is_intact for lead in stored.values() if len(lead.trace.samples)]
    if not any(checks) and len(checks) > 1:
        request.doubts.append("No lead matches its checksum, as if a tool had rewritten them all.")
    elif not all(checks):
        raise InputError("A lead fails its checksum, so it is damaged; export it again.")

    acquired = [root.findtext(f".//Acquisition{part}", "") for part in ("Date", "Time")]
    clock = parse_start(" ".join(acquired), day_first=False)
    traces = {name: replace(lead.trace, clock=clock) for name, lead in stored.items()}
    chosen = choose_leads(traces, request)
    was_off = [trace.lead in stored and stored[str(trace.lead)].was_off for trace in chosen]
    if off := list(compress(request.choice.candidates, was_off)):
        request.notes.append(f"The recorder found a lead off in {request.choice.list_names(off)}.")
    return chosen


def _read_rhythm_leads(root: Element) -> dict[str, _Lead]:
    """Return the longest strip of each lead."""
    leads: dict[str, _Lead] = {}
    for waveform in root.iter("Waveform"):
        if waveform.findtext("WaveformType", "Rhythm").strip().casefold() != "rhythm":
            continue
        for element in waveform.findall("LeadData"):
            lead = _read_lead(element, waveform)
            name = str(lead.trace.lead)
            if name not in leads or len(lead.trace.samples) > len(leads[name].trace.samples):
                leads[name] = lead
            check_channel_count(len(leads))
    if not leads:
        raise InputError("It has no rhythm strip; export the ECG from MUSE with its waveforms.")
    return leads


def _read_lead(element: Element, waveform: Element) -> _Lead:
    def number(parent: Element, field: str, default: float) -> float:
        return to_number(parent.findtext(field), field, default)

    data = decode_base64(element.findtext("WaveFormData"))
    width = int(number(element, "LeadSampleSize", 2))
    exponent = number(waveform, "SampleExponent", 0)
    if width not in _SAMPLE_TYPES or len(data) % width or abs(exponent) > _MAX_EXPONENT:
        raise damaged_lead()
    steps = np.frombuffer(data, _SAMPLE_TYPES[width])
    if 0 < len(steps) < number(element, "LeadSampleCountTotal", 0):
        raise damaged_lead()

    gain = number(element, "LeadAmplitudeUnitsPerBit", 0)
    samples = np.where(steps == np.iinfo(steps.dtype).min, np.nan, steps * (gain or 1.0))
    unit = element.findtext("LeadAmplitudeUnits", "uV") if gain else None
    fs = number(waveform, "SampleBase", 0) * 10**exponent or None
    start_ms = number(waveform, "WaveformStartTime", 0) + number(element, "LeadTimeOffset", 0)
    start_s = start_ms / 1000 + number(element, "LeadOffsetFirstSample", 0) / (fs or 1)
    name = spell_lead(element.findtext("LeadID", ""))
    checksum = int(number(element, "LeadDataCRC32", 0)) % 2**32
    return _Lead(
        Trace(samples, fs, name, unit, start_s),
        is_intact=checksum in (0, zlib.crc32(data)),
        was_off=element.findtext("LeadOff", "").strip().upper() == "TRUE",
    )
