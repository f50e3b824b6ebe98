"""Philips's Sierra XML, from PageWriter carts. `sierraecg` undoes its LZW compression."""

import struct
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from sierraecg.lzw import LzwDecoder

from delineate.arrays import Ints
from delineate.errors import InputError
from delineate.readers.channels.names import TWELVE_LEADS
from delineate.readers.formats.cart_leads import choose_leads, spell_lead
from delineate.readers.formats.xml.elements import damaged_lead, decode_base64, parse_xml, to_number
from delineate.readers.limits import MAX_PARSED_BYTES, check_channel_count, check_unpacked_size
from delineate.readers.request import Request, Trace
from delineate.readers.start_time import parse_start

_CHUNK_HEAD = struct.Struct("<I2xh")  # the bytes of a lead, and its first residual
_CODE_BITS = 10
_RESIDUAL_BIAS = 64
_STANDARD_HOOKUPS = ("STD-12", "10-WIRE")


def read_traces(path: Path, request: Request) -> list[Trace]:
    root = parse_xml(path)
    waveforms = root.find(".//parsedwaveforms")
    if waveforms is None or not (waveforms.text or "").strip():
        raise InputError("It has no rhythm strip; export the ECG with its waveforms.")

    def number(attribute: str, *tags: str) -> float:
        """Version 1.04 has an attribute where 1.03 has only an element."""
        texts = [root.findtext(f".//signalcharacteristics/{tag}") for tag in tags]
        return to_number(next(filter(None, [waveforms.get(attribute), *texts]), ""), attribute, 0)

    fs = number("samplespersecond", "samplingrate")
    n_samples = round(number("durationperchannel") * fs / 1000)
    names = _find_names(root, waveforms, int(number("numberofleads", "numberchannelsallocated")))
    if not names or n_samples < 3:
        raise damaged_lead()
    check_unpacked_size(np.int64().nbytes * n_samples * len(names), MAX_PARSED_BYTES)

    microvolts = number("resolution", "resolution", "signalresolution")
    acquisition = root.find("dataacquisition")
    acquired = {} if acquisition is None else acquisition.attrib
    clock = parse_start(f"{acquired.get('date')} {acquired.get('time')}")
    stored = {
        name: Trace(steps * (microvolts or 1.0), fs, name, "uV" if microvolts else None, 0, clock)
        for name, steps in _decode(waveforms, names, n_samples).items()
    }
    return choose_leads(stored, request)


def _find_names(root: Element, waveforms: Element, n_leads: int) -> list[str]:
    check_channel_count(n_leads)
    if labels := waveforms.get("leadlabels", "").split():
        return [spell_lead(label) for label in labels[: n_leads or None]]
    if root.findtext(".//acquisitiontype", "").strip() in _STANDARD_HOOKUPS:
        return list(TWELVE_LEADS[:n_leads])
    return [f"ECG {number}" for number in range(1, n_leads + 1)]


def _decode(waveforms: Element, names: list[str], n_samples: int) -> dict[str, Ints]:
    method = waveforms.get("compression") or waveforms.get("compressmethod") or "Uncompressed"
    if waveforms.get("compressflag", "").casefold() == "false":
        method = "Uncompressed"
    encoding = waveforms.get("dataencoding", "Base64")
    if (encoding, method) == ("Base64", "XLI"):
        chunks = _unpack_xli(decode_base64(waveforms.text), len(names), n_samples)
        return _restore_limb_leads(dict(zip(names, chunks, strict=True)))
    if (encoding, method) == ("Base64", "Uncompressed"):
        values = np.frombuffer(decode_base64(waveforms.text), "<i2").astype(np.int64)
    elif encoding == "Plain":
        values = np.array((waveforms.text or "").split(), np.int64)
    else:
        raise InputError("Its waveforms are in an unknown encoding; export them with XLI or none.")
    if len(values) < len(names) * n_samples or len(values) % n_samples:
        raise damaged_lead()
    return dict(zip(names, values.reshape(-1, n_samples), strict=False))


def _unpack_xli(data: bytes, n_leads: int, n_samples: int) -> Iterator[Ints]:
    """Each lead is its high bytes, then its low ones: two samples, then second differences."""
    position = 0
    for _ in range(n_leads):
        size, first_residual = _CHUNK_HEAD.unpack_from(data, position)
        position += _CHUNK_HEAD.size + size
        decoder = LzwDecoder(data[position - size : position], _CODE_BITS)
        unpacked = [decoder.read() for _ in range(2 * n_samples + 1)]  # -1 from its end on
        if unpacked[-3] < 0 or unpacked[-1] >= 0:
            raise damaged_lead()
        high, low = np.maximum(unpacked[:-1], 0).reshape(2, n_samples)
        words = (high << 8 | low).astype(np.int16).astype(np.int64)
        residuals = np.r_[first_residual, words[2:-1] - _RESIDUAL_BIAS]
        slopes = np.cumsum(np.r_[words[1] - words[0], -residuals])
        yield np.cumsum(np.r_[words[0], slopes])


def _restore_limb_leads(leads: dict[str, Ints]) -> dict[str, Ints]:
    """XLI stores III, aVR, aVL and aVF as their differences from what I and II predict."""
    if tuple(leads)[:6] != TWELVE_LEADS[:6]:
        return leads
    one, two = leads["I"], leads["II"]
    three = two - one - leads["III"]
    return leads | {
        "III": three,
        "aVR": -((one + two) // 2) - leads["aVR"],
        "aVL": (one - three) // 2 - leads["aVL"],
        "aVF": (two + three) // 2 - leads["aVF"],
    }
