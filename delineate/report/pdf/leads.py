"""Which leads and which seconds go in each row of ECG paper."""

import math

import numpy as np

from delineate.report.figures.strip import ROW_S
from delineate.report.pdf.ecg_paper import Piece, Row
from delineate.result import Result

_MOST_ROWS = 7
_STRIP_LEADS = 3  # as many as a Holter recorder has
_STANDARD = ("I", "II", "III", "AVR", "AVL", "AVF", "V1", "V2", "V3", "V4", "V5", "V6")


def lay_out_strip(result: Result, start_s: float) -> list[Row]:
    """Return ten seconds of the lead that shows the rhythm, and of up to two others."""
    leads = _list_leads(result)
    shown = {_name_rhythm_lead(result), *list(leads)[: _STRIP_LEADS - 1]}
    if len(leads) > _STRIP_LEADS:
        leads = {name: lead for name, lead in leads.items() if name in shown}
    return _stack(leads, start_s)


def lay_out_whole(result: Result) -> list[Row] | None:
    """Return all of every lead, or None if that takes more than a page."""
    leads = _list_leads(result)
    last_s = max(result.recording.duration_s - 0.1, 0.1)  # so little is not worth a row
    starts_s = np.arange(0, last_s, ROW_S).tolist()
    if len(starts_s) * len(leads) > _MOST_ROWS:
        return None
    return [row for start_s in starts_s for row in _stack(leads, start_s)]


def lay_out_ten_seconds(result: Result, start_s: float) -> list[Row]:
    """Return every lead. Many are in columns that follow each other, above a rhythm strip."""
    leads = _list_leads(result)
    if len(leads) <= _MOST_ROWS:
        return _stack(leads, start_s)
    n_rows = max(3, math.ceil(len(leads) / 4))
    end_s = min(start_s + ROW_S, result.recording.duration_s)
    edges_s = np.linspace(start_s, end_s, math.ceil(len(leads) / n_rows) + 1).tolist()
    pieces = [
        Piece(name, lead, edges_s[index // n_rows], edges_s[index // n_rows + 1])
        for index, (name, lead) in enumerate(leads.items())
    ]
    name = _name_rhythm_lead(result)
    return [
        *(Row(pieces[row::n_rows]) for row in range(n_rows)),
        *_stack({name: leads[name]}, start_s),
    ]


def _stack(leads: dict[str, Result], start_s: float) -> list[Row]:
    rows: list[Row] = []
    for name, lead in leads.items():
        end_s = min(start_s + ROW_S, lead.recording.duration_s)
        rows.append(Row([Piece(name, lead, start_s, end_s)], labelled=not rows))
    return rows


def _list_leads(result: Result) -> dict[str, Result]:
    """Return the leads by name, the standard ones first and in their order."""

    def rank(name: str) -> int:
        return _STANDARD.index(name.upper()) if name.upper() in _STANDARD else len(_STANDARD)

    leads = result.by_lead or {result.recording.lead or "": result}
    return {name: leads[name] for name in sorted(leads, key=rank)}


def _name_rhythm_lead(result: Result) -> str:
    names, name = list(_list_leads(result)), result.recording.lead or ""
    return name if name in names else names[0]
