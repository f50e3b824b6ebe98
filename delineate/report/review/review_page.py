"""The review page: one file that holds the trace, the result and the editor."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from delineate.report import style
from delineate.report.figures.median_beat import find_median_beat
from delineate.report.figures.strip import ROW_S, measure_extent, read_strip
from delineate.report.files.result_json import summarise
from delineate.report.review import packed_signal as samples
from delineate.report.review.corrections import start_corrections
from delineate.report.review.markup import escape, render
from delineate.result import Result
from delineate.rhythm.verdict import Finding
from delineate.waves.select import MAX_PR_S, MAX_ST_S

_FINDINGS = {  # the title, and what the two ends of the scale mean
    "p_waves": ("P waves", "absent", "present"),
    "irregularity": ("Ventricular response", "regular", "irregular"),
    "quality": ("Signal", "unreadable", "readable"),
}
_SAMPLED_STRIPS = 12
_ACRONYMS = {"af", "p", "pr", "qrs", "qt", "rr", "t"}


def write_review(analysis: Result, path: Path) -> None:
    """Write the page. The trace comes last, so the page works before all of it has loaded."""
    summary = summarise(analysis)
    data = json.dumps(_gather_data(analysis, summary), separators=(",", ":"), allow_nan=False)
    page = render(
        "review",
        f"{summary['name']}: {analysis.rhythm.label}",
        name=escape(summary["name"]),
        source=escape(style.describe_source(summary)),
        reasons="".join(f"<li>{escape(reason)}</li>" for reason in analysis.rhythm.reasons),
        figures="".join(
            f"<div><dt>{name}</dt><dd>{escape(value)} <small>{unit}</small></dd></div>"
            for name, value, unit in style.list_figures(summary)
        ),
        findings="".join(map(_format_finding, analysis.rhythm.findings))
        or '<p class="empty">No findings were measured.</p>',
        notes="".join(f"<p>{escape(note)}</p>" for note in analysis.recording.notes),
        maker=escape(style.describe_maker(summary)),
        data=data.replace("<", "\\u003c"),
    )
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(page)
        file.writelines(samples.pack_traces(analysis))


def _gather_data(analysis: Result, summary: dict[str, Any]) -> dict[str, Any]:
    waves = analysis.waves
    median = find_median_beat(analysis)
    return {
        "summary": summary,
        "corrections": start_corrections(analysis),
        "verdicts": style.VERDICTS,
        "waveNames": style.WAVE_NAMES,
        "beats": {"maxPrS": MAX_PR_S, "maxStS": MAX_ST_S, "cut": _list_cut_beats(analysis.beats)},
        "samples": {
            "stride": samples.choose_stride(analysis.recording),
            "piece": samples.PIECE,
            "gap": samples.GAP,
        },
        "extent": _sample_extent(analysis),
        "median": asdict(median) if median else None,
        "waves": {
            "initials": "".join(waves["wave"].astype(str).str[0]),
            "steps": np.diff(
                waves[["onset", "peak", "offset"]].to_numpy(np.int64).ravel(), prepend=0
            ).tolist(),
            "permille": np.rint(waves["confidence"].to_numpy(float) * 1000).astype(int).tolist(),
        },
    }


def _list_cut_beats(beats: pd.DataFrame) -> dict[str, list[int]]:
    """List, by interval, the R peaks of beats that have its waves but not its length."""
    return {
        name: beats["r_peak"][beats[f"{name}_ms"].isna() & beats[f"{wave}_onset"].notna()].tolist()
        for name, wave in (("pr", "p"), ("qrs", "qrs"), ("qt", "t"))
    }


def _sample_extent(analysis: Result) -> tuple[float, float]:
    """Measure the height of the trace on a few strips, to choose the page's gain."""
    starts_s = np.arange(0, analysis.recording.duration_s, ROW_S)
    starts_s = starts_s[:: len(starts_s) // _SAMPLED_STRIPS + 1]
    strips = (read_strip(analysis, start_s, start_s + ROW_S) for start_s in starts_s)
    return measure_extent((strip.recorded for strip in strips), analysis.recording.fs)


def _format_finding(finding: Finding) -> str:
    title, low, high = _FINDINGS.get(finding.name, (finding.name, "", ""))
    measurements = "".join(
        f"<div><dt>{escape(name)}</dt><dd>{value}</dd></div>"
        for name, value in (_format_measurement(*item) for item in finding.measurements.items())
    )
    score, threshold = f"{finding.score:.2f}", f"{finding.threshold:.2f}"
    return (
        f'<details class="finding"><summary>{escape(title)}: <b>{escape(finding.state)}</b>'
        f'<span class="gauge" style="--score:{score};--threshold:{threshold}"></span>'
        f'<span class="ends"><span>{low}</span>'
        f"<span>score {score}, threshold {threshold}</span><span>{high}</span></span>"
        f"</summary><dl>{measurements}</dl></details>"
    )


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
