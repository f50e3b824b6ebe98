"""Which leads are drawn where: one strip, a stack of strips, or the twelve in 3 by 4."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from delineate.readers import standard_lead
from delineate.report.figures.strip import Strip, read_strip
from delineate.result import Result
from delineate.rhythm.verdict import Span

TWELVE_LEADS = (("I", "aVR", "V1", "V4"), ("II", "aVL", "V2", "V5"), ("III", "aVF", "V3", "V6"))


@dataclass(frozen=True)
class Piece:
    """A stretch of one lead. `lead` is empty where the recording has no other."""

    lead: str
    title: str
    strip: Strip


@dataclass(frozen=True)
class Block:
    """Rows of traces that share up to ten seconds. The pieces of a row follow each other."""

    span: Span
    caption: str
    rows: list[list[Piece]]


def lay_out_rhythm(analysis: Result, span: Span, caption: str) -> Block:
    """Return the one lead, or of several the one that shows the rhythm best."""
    return Block(span, caption, [[_read_rhythm(analysis, span)]])


def lay_out_leads(analysis: Result, span: Span, caption: str) -> Block:
    """Return all leads: the standard twelve in 3 by 4 with a rhythm strip, any others stacked."""
    named = {standard_lead(lead): lead for lead in analysis.by_lead}
    rows, placed = [], set()
    is_twelve = all(name in named for names in TWELVE_LEADS for name in names)
    if is_twelve:
        edges_s = np.linspace(span.start_s, span.end_s, len(TWELVE_LEADS[0]) + 1).tolist()
        quarters = [Span(start_s, end_s) for start_s, end_s in pairwise(edges_s)]
        for names in TWELVE_LEADS:
            leads = [named[name] for name in names]
            rows.append([_read_lead(analysis, *each) for each in zip(leads, quarters, strict=True)])
            placed.update(leads)
    rows += [[_read_lead(analysis, lead, span)] for lead in analysis.by_lead if lead not in placed]
    if is_twelve or not rows:
        rows.append([_read_rhythm(analysis, span)])
    return Block(span, caption, rows)


def _read_rhythm(analysis: Result, span: Span) -> Piece:
    lead = (analysis.recording.lead or "") if analysis.by_lead else ""
    return Piece(lead, _spell(lead), read_strip(analysis, span.start_s, span.end_s))


def _read_lead(analysis: Result, lead: str, span: Span) -> Piece:
    title = _spell(lead) + ("" if analysis.leads_used.get(lead, 1) else " (not used)")
    return Piece(lead, title, read_strip(analysis.by_lead[lead], span.start_s, span.end_s))


def _spell(lead: str) -> str:
    """Give a standard lead its usual capitals.

    >>> _spell("avr"), _spell("MLII")
    ('aVR', 'MLII')
    """
    usual = standard_lead(lead)
    return usual if usual and usual.lower() == lead.lower() else lead
