"""The XML that GE's MUSE system exports for a resting ECG. Only its rhythm strip is looked at."""

import base64
import zlib
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from delineate.errors import InputError
from delineate.readers.channels.names import TWELVE_LEADS, standard_lead
from delineate.readers.formats.xml.elements import parse_xml, to_number
from delineate.readers.limits import check_channel_count
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import parse_start

# The leads that MUSE leaves out, as shares of I and II: Einthoven's law, and Goldberger's.
_DERIVED_LEADS = {"III": (-1, 1), "aVR": (-0.5, -0.5), "aVL": (1, -0.5), "aVF": (-0.5, 1)}
_SAMPLE_TYPES = {1: "i1", 2: "<i2", 4: "<i4"}
_MAX_EXPONENT = 6


class _Lead(NamedTuple):
    trace: Trace
    is_intact: bool = True  # it matches its checksum, or has none
    was_off: bool = False


def read_traces(path: Path, request: Request) -> list[Trace]:
    root = parse_xml(path)
    stored = _read_rhythm_leads(root)
    if not any(lead.is_intact for lead in stored.values()) and len(stored) > 1:
        request.doubts.append("No lead matches its checksum, as if a tool had rewritten them all.")
    elif not all(lead.is_intact for lead in stored.values()):
        raise InputError("A lead fails its checksum, so it is damaged; export it again.")

    leads = _derive_limb_leads(stored) | stored
    names = [name for name in TWELVE_LEADS if name in leads]
    names += [name for name in leads if name not in TWELVE_LEADS]
    indices = request.shortlist([Channel(name, is_certain=True) for name in names])
    chosen = [name for index, name in enumerate(names) if index in indices]
    if derived := [name for name in chosen if name not in stored]:
        request.notes.append(f"Computed from leads I and II: {', '.join(derived)}.")
    if off := [index for index in indices if leads[names[index]].was_off]:
        request.notes.append(f"The recorder found a lead off in {request.choice.list_names(off)}.")
    acquired = [root.findtext(f".//Acquisition{part}", "") for part in ("Date", "Time")]
    clock = parse_start(" ".join(acquired), day_first=False)
    return [replace(leads[names[index]].trace, clock=clock) for index in indices]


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

    try:
        data = base64.b64decode(
            "".join(element.findtext("WaveFormData", "").split()), validate=True
        )
    except ValueError:
        raise _damaged_lead() from None
    width = int(number(element, "LeadSampleSize", 2))
    exponent = number(waveform, "SampleExponent", 0)
    if width not in _SAMPLE_TYPES or len(data) % width or abs(exponent) > _MAX_EXPONENT:
        raise _damaged_lead()
    steps = np.frombuffer(data, _SAMPLE_TYPES[width])
    if not len(steps) or len(steps) < number(element, "LeadSampleCountTotal", 0):
        raise _damaged_lead()

    gain = number(element, "LeadAmplitudeUnitsPerBit", 0)
    samples = np.where(steps == np.iinfo(steps.dtype).min, np.nan, steps * (gain or 1.0))
    unit = element.findtext("LeadAmplitudeUnits", "uV") if gain else None
    fs = number(waveform, "SampleBase", 0) * 10**exponent or None
    start_ms = number(waveform, "WaveformStartTime", 0) + number(element, "LeadTimeOffset", 0)
    start_s = start_ms / 1000 + number(element, "LeadOffsetFirstSample", 0) / (fs or 1)
    name = element.findtext("LeadID", "").strip() or "ECG"
    usual = standard_lead(name) or name
    name = usual if usual.casefold() == name.casefold() else name
    checksum = int(number(element, "LeadDataCRC32", 0)) % 2**32
    return _Lead(
        Trace(samples, fs, name, unit, start_s),
        is_intact=checksum in (0, zlib.crc32(data)),
        was_off=element.findtext("LeadOff", "").strip().upper() == "TRUE",
    )


def _derive_limb_leads(stored: dict[str, _Lead]) -> dict[str, _Lead]:
    if "I" not in stored or "II" not in stored:
        return {}
    one, two = stored["I"].trace, stored["II"].trace
    if len({(lead.fs, lead.unit, lead.start_s, len(lead.samples)) for lead in (one, two)}) > 1:
        return {}
    both = np.array([one.samples, two.samples])
    return {
        name: _Lead(replace(one, samples=np.dot(shares, both), lead=name))
        for name, shares in _DERIVED_LEADS.items()
    }


def _damaged_lead() -> InputError:
    return InputError("The samples of a lead are damaged or cut short; export it again.")
