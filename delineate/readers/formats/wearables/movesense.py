"""Movesense JSON: packets of samples, each with the time of its first in milliseconds."""

from collections.abc import Iterator

import numpy as np

from delineate.readers.lazy_signals import Spool
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.tables.column_roles import Column, Roles
from delineate.readers.tables.row_times import place_rows, start_timeline


def read_packets(packets: list[tuple[float, list[float]]], request: Request) -> list[Trace]:
    request.shortlist([Channel("ECG")])
    samples = np.array([sample for _, packet in packets for sample in packet], np.float64)
    times = np.full(len(samples), np.nan)
    firsts = np.cumsum([0, *(len(packet) for _, packet in packets[:-1])])
    times[firsts] = [time for time, _ in packets]

    stamps = Column(0, "Timestamp", "ms", times)
    rows, timeline = Spool(), start_timeline(stamps)
    rows.append(samples)
    timeline.add(times)
    roles = Roles([Column(1, "ECG", None, samples)], stamps, None)
    return place_rows([rows], roles, timeline, None, request)


def find_packets(node: object) -> Iterator[tuple[float, list[float]]]:
    """Find the packets at any depth, since each app wraps them in its own way."""
    if isinstance(node, dict):
        fields = {key.lower(): value for key, value in node.items()}
        samples, time = fields.get("samples"), fields.get("timestamp")
        if isinstance(time, int | float) and isinstance(samples, list):
            if any(isinstance(sample, int | float) for sample in samples):
                yield time, samples
            return
        node = list(node.values())
    if isinstance(node, list):
        for item in node:
            yield from find_packets(item)
