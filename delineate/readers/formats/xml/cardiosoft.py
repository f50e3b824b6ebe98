"""The XML of GE's CardioSoft. Its rhythm strip is read, or else its full disclosure."""

from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.formats.cart_leads import choose_leads, spell_lead
from delineate.readers.formats.xml.elements import damaged_lead, parse_xml, to_number
from delineate.readers.limits import check_channel_count
from delineate.readers.request import Request, Trace
from delineate.readers.start_time import start_from_fields
from delineate.recording import Start

_TIME_FIELDS = ("Year", "Month", "Day", "Hour", "Minute", "Second")


def read_traces(path: Path, request: Request) -> list[Trace]:
    root = parse_xml(path)
    strip, disclosure = root.find("StripData"), root.find("FullDisclosure")
    has_disclosure = bool(root.findtext("FullDisclosure/FullDisclosureData", "").strip())
    if strip is not None and strip.find("WaveformData") is not None:
        if has_disclosure:
            request.notes.append("Its rhythm strip was read, and not its full disclosure.")
        return choose_leads(_scale(_read_strip(strip), strip, _find_start(root)), request)
    if disclosure is not None and has_disclosure:
        return choose_leads(_scale(_read_disclosure(disclosure), disclosure, None), request)
    raise InputError("It has no rhythm strip; export the ECG from CardioSoft with its waveforms.")


def _read_strip(strip: Element) -> dict[str, Floats]:
    n_stated = to_number(strip.findtext("ChannelSampleCountTotal"), "sample count", default=0)
    leads = {}
    for element in strip.findall("WaveformData"):
        steps = _parse_steps(element.text or "")
        if 0 < len(steps) < n_stated:
            raise damaged_lead()
        leads[spell_lead(element.get("lead", ""))] = steps
        check_channel_count(len(leads))
    return leads


def _read_disclosure(disclosure: Element) -> dict[str, Floats]:
    """Its samples are those of all leads at the first moment, then at the second, and so on."""
    names = [name for name in disclosure.findtext("LeadOrder", "").split(",") if name.strip()]
    check_channel_count(len(names))
    steps = _parse_steps(disclosure.findtext("FullDisclosureData", ""))
    if not names or len(steps) % len(names):
        raise damaged_lead()
    return {spell_lead(name): steps[index :: len(names)] for index, name in enumerate(names)}


def _parse_steps(text: str) -> Floats:
    try:
        return np.array(text.replace(",", " ").split(), np.float64)
    except ValueError:
        raise damaged_lead() from None


def _scale(leads: dict[str, Floats], section: Element, clock: Start) -> dict[str, Trace]:
    fs = to_number(section.findtext("SampleRate"), "sampling rate", default=0) or None
    gain = to_number(section.findtext("Resolution"), "resolution", default=0)
    resolution = section.find("Resolution")
    per_step = "" if resolution is None else resolution.get("units", "uVperLsb")
    unit = per_step.partition("per")[0] if gain else None
    return {
        name: Trace(steps * (gain or 1.0), fs, name, unit, clock=clock)
        for name, steps in leads.items()
    }


def _find_start(root: Element) -> Start:
    fields = [root.findtext(f"ObservationDateTime/{name}", "").strip() for name in _TIME_FIELDS]
    return start_from_fields(
        *(int(own) if own.isdecimal() and len(own) < 5 else -1 for own in fields)
    )
