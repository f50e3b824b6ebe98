"""The strips of a long recording that are most worth seeing."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from delineate.report.figures.strip import ROW_S
from delineate.report.findings import PART_NAMES, Stretch, list_other_parts
from delineate.result import Result
from delineate.rhythm.verdict import EVENT_NAMES, Span

_EXAMPLES = 4  # fit an A3 page; there are more only if more findings need review
_LEAD_IN_S = 2.0  # shown before an event, so that its start can be judged

Example = tuple[float, str]  # the start in seconds, and the caption


def choose_examples(analysis: Result, view: Span, wanted: int = _EXAMPLES) -> list[Example]:
    """Return strips that do not repeat each other, the most urgent first."""
    serious = {event.kind for event in analysis.rhythm.events if event.needs_review}
    count = max(wanted, len(serious) + bool(analysis.rhythm.episodes))
    chosen: list[Example] = []
    for wanted_s, caption in _propose(analysis, view):
        start_s = max(min(wanted_s, view.end_s - ROW_S) // 1, view.start_s)
        if all(abs(start_s - other_s) >= _LEAD_IN_S for other_s, _ in chosen):
            chosen.append((start_s, caption))
    return chosen[:count] or [(view.start_s, "Start")]


def average_rate(analysis: Result, view: Span, step_s: float) -> pd.DataFrame:
    """Return the rate, and the seconds of RR intervals behind it, by step of the view."""
    times_s = analysis.beats["r_peak"].to_numpy(float) / analysis.recording.fs
    rr_s = analysis.beats["rr_ms"].to_numpy(float) / 1000
    used = (times_s >= view.start_s) & (times_s < view.end_s) & np.isfinite(rr_s)
    steps = pd.Series(rr_s[used]).groupby(((times_s[used] - view.start_s) // step_s).astype(int))
    return pd.DataFrame({"rate": 60 / steps.mean(), "covered_s": steps.sum()})


def rate_strips(analysis: Result, view: Span) -> "pd.Series[float]":
    """Return the rate of each strip that is readable nearly throughout, by its start."""
    steps = average_rate(analysis, view, ROW_S)
    rates = steps.loc[steps["covered_s"] > 0.8 * ROW_S, "rate"]
    return rates.set_axis(view.start_s + rates.index.to_numpy() * ROW_S)


def clip_spans(spans: Sequence[Stretch], view: Span) -> list[Span]:
    cut = (Span(max(span.start_s, view.start_s), min(span.end_s, view.end_s)) for span in spans)
    return [span for span in cut if span.duration_s > 0]


def _propose(analysis: Result, view: Span) -> Iterator[Example]:
    rhythm = analysis.rhythm
    serious = {event.kind for event in rhythm.events if event.needs_review}
    yield from _propose_events(analysis, view, [kind for kind in EVENT_NAMES if kind in serious])
    if episodes := clip_spans(rhythm.episodes, view):
        longest = max(episodes, key=lambda span: span.duration_s)
        if longest.start_s > view.start_s + ROW_S:
            yield longest.start_s - ROW_S / 2, "Start of the longest AF episode"
        else:
            yield longest.start_s + longest.duration_s / 2, "In the longest AF episode"

    parts = list_other_parts(rhythm)
    for kind, name in PART_NAMES.items():
        if spans := clip_spans([part for part in parts if part.kind == kind], view):
            yield max(spans, key=lambda span: span.duration_s).start_s - _LEAD_IN_S, name

    rates = outside_af = rate_strips(analysis, view)
    for span in episodes:
        starts_s = outside_af.index
        outside_af = outside_af[(starts_s + ROW_S <= span.start_s) | (starts_s >= span.end_s)]
    if len(outside_af):
        usual = int((outside_af - outside_af.median()).abs().argmin())
        yield outside_af.index[usual], "Usual rate outside AF" if episodes else "Usual rate"
    yield from _propose_events(analysis, view, [k for k in EVENT_NAMES if k not in serious])
    if len(rates):
        yield rates.index[int(rates.argmax())], f"Fastest, {rates.max():.0f} a minute"
        yield rates.index[int(rates.argmin())], f"Slowest, {rates.min():.0f} a minute"
    if unreadable := clip_spans(rhythm.unreadable, view):
        worst = max(unreadable, key=lambda span: span.duration_s)
        yield worst.start_s - _LEAD_IN_S, "Longest unreadable stretch"


def _propose_events(analysis: Result, view: Span, kinds: Sequence[str]) -> Iterator[Example]:
    for kind in kinds:
        spans = clip_spans([each for each in analysis.rhythm.events if each.kind == kind], view)
        if spans:
            longest = max(spans, key=lambda span: span.duration_s)
            which = f": found {len(spans):,} times; this is the longest" if len(spans) > 1 else ""
            yield longest.start_s - _LEAD_IN_S, f"{EVENT_NAMES[kind]}{which}"
