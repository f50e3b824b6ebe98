"""What the review page's script is given, in JSON's own types."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from delineate.recording import Recording
from delineate.report import style
from delineate.report.figures.median_beat import find_median_beat
from delineate.report.figures.strip import ROW_S, measure_extent, read_strip
from delineate.report.files.result_json import summarise
from delineate.report.findings import PART_NAMES, list_findings, list_other_parts
from delineate.report.pdf.holter import ONE_PAGE_S, list_extremes
from delineate.report.variability import list_hrv
from delineate.result import Result
from delineate.review import packed_signal
from delineate.review.apply_command import describe_command
from delineate.review.corrections.corrected_result import ATRIAL_RHYTHMS
from delineate.review.corrections.document import start_corrections
from delineate.review.corrections.marks import MARKED_RHYTHMS
from delineate.review.corrections.recovery import recall_marks, recall_waves
from delineate.rhythm.verdict import EVENT_NAMES, RHYTHM_NAMES, Finding, Label
from delineate.time_format import count_seconds
from delineate.waves.select import MAX_PR_S, MAX_ST_S

_FINDINGS = {  # the title, and what the two ends of the scale mean
    "p_waves": ("P waves", "absent", "present"),
    "irregularity": ("Spacing of the beats", "regular", "irregular"),
    "quality": ("Signal", "unreadable", "readable"),
}
_SAMPLED_STRIPS = 12
_ACRONYMS = {"af", "p", "pr", "qrs", "qt", "rr", "nn", "t"}


def gather_data(analysis: Result) -> dict[str, Any]:
    """Return the result, the corrections so far, and what is needed to draw and name them."""
    recording, settings = analysis.recording, analysis.settings
    leads = packed_signal.list_leads(analysis)
    names = list(analysis.by_lead) or [recording.lead or ""]
    return {
        "result": describe_result(analysis),
        "corrections": start_corrections(analysis) | recall_marks(analysis),
        "waves": pack_waves(recall_waves(settings, analysis.waves, len(recording))),
        "clockStartS": count_seconds(recording.start_time) if recording.start_time else None,
        "command": describe_command(analysis),
        "names": {
            "verdicts": style.VERDICTS,
            "waves": style.WAVE_NAMES,
            "events": EVENT_NAMES,
            "beats": style.BEAT_NAMES,
            "parts": PART_NAMES,
            "rhythms": {kind: RHYTHM_NAMES[kind] for kind in MARKED_RHYTHMS},
        },
        "rules": {
            "maxPrS": MAX_PR_S,
            "maxStS": MAX_ST_S,
            "atrialRhythms": ATRIAL_RHYTHMS,
        },
        "samples": {
            "stride": packed_signal.choose_stride(recording, len(leads)),
            "piece": packed_signal.PIECE,
            "gap": packed_signal.GAP,
        },
        "leads": [
            {"name": name, "units": lead.recording.units, "extent": _sample_extent(lead)}
            for name, lead in zip(names, leads, strict=True)
        ],
        "rhythmLead": names.index(recording.lead) if recording.lead in names else 0,
    }


def describe_result(analysis: Result) -> dict[str, Any]:
    """Return the part of the data that changes when corrections are applied."""
    summary = summarise(analysis)
    median = find_median_beat(analysis)
    beats = analysis.beats
    extremes = list_extremes(analysis) if analysis.recording.duration_s > ONE_PAGE_S else {}
    votes = style.describe_votes(summary)
    notes = [*analysis.recording.notes, *analysis.notes]
    if measured := style.describe_measured_beats(summary):
        notes.append(f"{measured}.")
    return {
        "summary": summary,
        "source": f"{style.describe_source(summary)} · {_describe_start(analysis.recording)}",
        "maker": style.describe_maker(summary),
        "heading": style.name_heading(summary),
        "colour": style.verdict_colour(summary),
        "reasons": style.list_reasons(summary),
        "parts": [asdict(part) for part in list_other_parts(analysis.rhythm)],
        "concerns": _list_concerns(summary),
        "figures": style.list_figures(summary),
        "notes": [*dict.fromkeys(notes), *([f"Leads used: {votes}."] if votes else [])],
        "findings": list(map(_describe_finding, analysis.rhythm.findings)),
        "median": asdict(median) if median else None,
        "counts": {found.name: len(found.spans) for found in list_findings(analysis.rhythm)},
        "extremes": {title: asdict(each) for title, each in extremes.items()},
        "hrv": list_hrv(summary["hrv"]),
        "beats": {
            "peaks": beats["r_peak"].tolist(),
            "types": "".join(beats["beat_type"]),
            "shapes": beats["qrs_shape"].tolist(),
            "cut": _list_cut_beats(beats),
        },
    }


def pack_waves(waves: pd.DataFrame) -> dict[str, Any]:
    """Return the waves in few characters: each point as its distance from the one before."""
    points = waves[["onset", "peak", "offset"]].to_numpy(np.int64)
    return {
        "initials": "".join(wave[0] for wave in waves["wave"].tolist()),
        "steps": np.diff(points.ravel(), prepend=0).tolist(),
        "permille": np.rint(waves["confidence"].to_numpy(float) * 1000).astype(int).tolist(),
    }


def unpack_waves(packed: dict[str, Any]) -> list[list[Any]]:
    """Return what `pack_waves` was given, as the rows of a corrections file."""
    kinds = {kind[0]: kind for kind in style.WAVE_NAMES}
    points = np.cumsum(packed["steps"]).reshape(-1, 3).tolist()
    waves = zip(packed["initials"], points, packed["permille"], strict=True)
    return [[kinds[initial], *places, permille / 1000] for initial, places, permille in waves]


def _list_concerns(summary: dict[str, Any]) -> list[str]:
    """AF is among them where something more urgent has taken the heading."""
    af, concerns = style.VERDICTS[Label.AF], style.list_concerns(summary)
    is_unnamed = summary["rhythm"]["label"] == Label.AF and style.name_heading(summary) != af
    return [style.uncapitalise(af), *concerns] if is_unnamed else concerns


def _describe_start(recording: Recording) -> str:
    if recording.start:
        return f"from {recording.start:%Y-%m-%d %H:%M:%S}"
    return f"from {recording.start_time:%H:%M:%S}" if recording.start_time else "times are elapsed"


def _list_cut_beats(beats: pd.DataFrame) -> dict[str, list[int]]:
    """List, by interval, the R peaks of beats that have its waves but not its length."""
    peaks = beats["r_peak"].to_numpy(np.int64)
    cut = {}
    for name, wave in (("pr", "p"), ("qrs", "qrs"), ("qt", "t")):
        has_waves = beats[f"{wave}_onset"].notna().to_numpy()
        cut[name] = peaks[has_waves & beats[f"{name}_ms"].isna().to_numpy()].tolist()
    return cut


def _sample_extent(analysis: Result) -> tuple[float, float]:
    """Measure the height of the trace on a few strips, to choose the page's gain."""
    starts_s = np.arange(0, analysis.recording.duration_s, ROW_S)
    starts_s = starts_s[:: len(starts_s) // _SAMPLED_STRIPS + 1]
    strips = (read_strip(analysis, start_s, start_s + ROW_S) for start_s in starts_s)
    return measure_extent((strip.recorded for strip in strips), analysis.recording.fs)


def _describe_finding(finding: Finding) -> dict[str, Any]:
    title, low, high = _FINDINGS.get(finding.name, (finding.name, "", ""))
    return {
        "title": title,
        "state": finding.state,
        "ends": [low, high],
        "score": f"{finding.score:.2f}",
        "threshold": f"{finding.threshold:.2f}",
        "measurements": [_format_measurement(*item) for item in finding.measurements.items()],
    }


def _format_measurement(key: str, value: float) -> tuple[str, str]:
    """Put a measurement's name in words, and move its unit to the value.

    >>> _format_measurement("pr_spread_ms", 12.34), _format_measurement("p_share", 0.5)
    (('PR spread', '12 ms'), ('P share', '50%'))
    """
    words = [word.upper() if word in _ACRONYMS else word for word in key.split("_")]
    shown = f"{value:.0%}" if "share" in words else f"{round(value, 2):g}"
    if words[-1] == "ms":
        shown = f"{value:.0f} {words.pop()}"
    return " ".join(words), shown if np.isfinite(value) else "unknown"
