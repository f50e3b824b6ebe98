"""The JSON of the app Health Auto Export: Apple Watch ECGs, with an object for each sample."""

from pathlib import Path
from typing import Any

import numpy as np

from delineate.errors import InputError
from delineate.readers.lazy_signals import InMemory
from delineate.readers.limits import MAX_PARSED_BYTES
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import parse_start
from delineate.readers.tables.column_roles import Column, Roles
from delineate.readers.tables.row_times import place_rows, start_timeline
from delineate.units import normalise_unit

_SAMPLES = "voltageMeasurements"


def has_ecg(path: Path) -> bool:
    """Look for the samples' key without parsing, since other measurements may come before it."""
    with path.open("rb") as file:
        return f'"{_SAMPLES}"'.encode() in file.read(MAX_PARSED_BYTES).replace(b"\0", b"")


def find_ecgs(node: object) -> list[dict[str, Any]]:
    """Find the ECGs that have samples, at any depth."""
    if isinstance(node, dict):
        if _SAMPLES in node:
            return [node] if node[_SAMPLES] else []
        node = list(node.values())
    return [ecg for item in node for ecg in find_ecgs(item)] if isinstance(node, list) else []


def read_ecg(ecg: dict[str, Any], request: Request) -> list[Trace]:
    request.shortlist([Channel("I")])
    measurements = ecg[_SAMPLES]
    samples = np.array([own.get("voltage") for own in measurements], np.float64)
    units = {normalise_unit(own.get("units")) for own in measurements} - {""}
    if len(units) > 1:
        raise InputError("Its samples differ in unit; export it again.")
    signal = Column(1, "I", units.pop() if units else None, samples)
    fs = float(ecg.get("samplingFrequency") or 0) or None
    dates = [own.get("date") for own in measurements]
    start = parse_start(str(ecg.get("start") or dates[0]))

    stamps = timeline = None
    if all(isinstance(date, int | float) for date in dates):  # Unix time, which shows lost samples
        stamps = Column(0, "time", None, np.array(dates, np.float64))
        timeline = start_timeline(stamps)
        timeline.add(stamps.head)
    roles = Roles([signal], stamps, None)
    return place_rows([InMemory(samples)], roles, timeline, fs, request, start)
