"""A BIDS `_physio.tsv.gz`: a table without headings, whose rate and names are in a JSON file."""

import io
import json
from pathlib import Path
from typing import Any

from delineate.errors import InputError
from delineate.readers import text
from delineate.readers.companions import list_sidecars
from delineate.readers.encoding import detect_encoding
from delineate.readers.limits import MAX_PARSED_BYTES, check_unpacked_size
from delineate.readers.request import Request, Trace
from delineate.readers.text.head import read_head
from delineate.readers.text.preamble import Heading, Stated


def read_traces(path: Path, request: Request) -> list[Trace]:
    sidecars = list_sidecars(request.given_file) if request.given_file else []
    if not sidecars:
        try:
            return text.read_traces(path, request)
        except InputError as error:
            raise InputError(
                f"Its _physio.json, with its rate and its names, is not beside it. {error}"
            ) from None
    fields: dict[str, Any] = {}
    for sidecar in reversed(sidecars):
        fields |= _load(sidecar)
    names = fields.get("Columns")
    if not isinstance(names, list):
        raise InputError(f"{sidecars[0].name} has no list of Columns; add it.")
    headings = {index: _describe(str(name), fields) for index, name in enumerate(names)}
    stated = Stated(float(fields.get("SamplingFrequency") or 0) or None, headings=headings)

    with (
        path.open("rb") as file,
        io.TextIOWrapper(file, detect_encoding(file), errors="replace") as table,
    ):
        lines = read_head(table)
        width = lines[len(lines) // 2].rstrip("\n").count("\t") + 1
        if width != len(names):
            raise InputError(
                f"It has {width} columns, but {sidecars[0].name} names {len(names)}; correct that."
            )
        traces = text.read_table(lines, table, request, "\t", stated)
    if any(trace.lead == "cardiac" for trace in traces):
        request.notes.append("BIDS also calls a pulse oximeter's signal cardiac; check the trace.")
    return traces


def _load(sidecar: Path) -> dict[str, Any]:
    check_unpacked_size(sidecar.stat().st_size, MAX_PARSED_BYTES)
    try:
        return dict(json.loads(sidecar.read_bytes()))
    except (ValueError, TypeError, RecursionError):
        raise InputError(f"{sidecar.name} is not valid JSON; correct it.") from None


def _describe(name: str, fields: dict[str, Any]) -> Heading:
    about = fields.get(name)
    unit = about.get("Units") if isinstance(about, dict) else None
    return name, str(unit) if unit else None
