"""The words and figures that open a report."""

from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from delineate.beats.readability import LONG_PAUSE_S
from delineate.beats.spans import as_spans, contains
from delineate.report import style
from delineate.report.figures.strip import ROW_S
from delineate.report.findings import Stretch, list_findings
from delineate.report.pdf import holter
from delineate.report.pdf.form import ReportForm
from delineate.report.pdf.text import (
    UNKNOWN,
    WIDTH,
    colour_of,
    list_values,
    tabulate,
    write,
    write_heading,
)
from delineate.report.style import format_duration, format_share
from delineate.report.variability import list_hrv
from delineate.result import Result
from delineate.rhythm.verdict import RAPID_BPM, Event, EventKind, Label, RhythmKind, Span
from delineate.time_format import format_moment

Values = list[tuple[str, str]]

_GAP = 5 * mm
_FINDINGS_WITH_REASONS = 8  # more would leave the conclusion no room on the page
_RUNS_AND_SVT = (
    "Runs are counted from the type of each beat. SVT is found from the rhythm, whatever its "
    "beats' types, so it can be longer than the longest run of S beats."
)
_INTERVALS = {"PR": "pr_ms", "QRS": "qrs_ms", "QT": "qt_ms", "QTc, Bazett": "qtc_ms"}


def write_head(result: Result, summary: dict[str, Any], form: ReportForm) -> list[Flowable]:
    """Return the verdict, whether a person has seen it, and what was recorded."""
    verdict = style.describe_verdict(summary)
    if style.is_reviewed(summary):
        verdict = verdict.removesuffix(", needs review")
    title = [
        write(summary["name"], 9, title="ECG report"),
        write(verdict, 16, style.verdict_colour(summary), bold=True),
    ]
    colour = "ink" if style.is_reviewed(summary) else "review"
    stamp = write(_describe_review(summary, form), 8, colour, bold=True)
    frame = [
        ("BOX", (1, 0), (1, 0), 0.8, colour_of(colour)),
        ("VALIGN", (1, 0), (1, 0), "MIDDLE"),
        ("LEFTPADDING", (1, 0), (1, 0), 6),
    ]
    head = [
        tabulate([[title, stamp]], [WIDTH - 80 * mm, 80 * mm], *frame, splitInRow=1),
        Spacer(0, 1 * mm),
    ]
    if form.patient.strip():
        head.append(write(form.patient.strip(), title="Patient:"))
    return [*head, write(_describe_recording(result, summary), title="Recording:")]


def write_conclusion(result: Result, summary: dict[str, Any], form: ReportForm) -> list[Flowable]:
    """Return what the reviewer concluded, and the notes on how the result was reached."""
    parts: list[Flowable] = []
    if form.conclusion.strip():
        parts += [write_heading("The reviewer's conclusion"), write(form.conclusion.strip(), 9)]
    if notes := dict.fromkeys([*summary["recording"]["notes"], *result.notes]):
        parts += [Spacer(0, 1.5 * mm), write(" ".join(notes), 6.5, "muted", title="Notes:")]
    return parts


def summarise_strip(result: Result, summary: dict[str, Any]) -> list[Flowable]:
    """Return the figures and the reasons of a recording that is shown whole."""
    figures = [
        [
            write("QTc, Bazett" if name == "QTc" else name, 7, "muted"),
            write(unit, 7, title=value)
            if len(unit) > 4
            else write(f"{value} {unit}", 10, bold=True),
        ]
        for name, value, unit in style.list_figures(summary)
    ]
    figures.append([write("Beats", 7, "muted"), write(style.describe_beats(summary))])
    widths = [26 * mm] * (len(figures) - 1)
    return [
        Spacer(0, 1.5 * mm),
        tabulate([figures], [*widths, WIDTH - sum(widths)]),
        Spacer(0, 1 * mm),
        write(" ".join(style.list_reasons(summary)), 7.5, title="Why:"),
        write(style.describe_measured_beats(summary), 7, "muted"),
    ]


def summarise_holter(result: Result, summary: dict[str, Any]) -> list[Flowable]:
    """Return the findings, and the tables of rate, ectopy, AF, pauses, intervals and HRV."""
    measured = result.measured_beats
    blocks = {
        "Heart rate": _describe_rate(result, summary),
        "Ventricular (V) beats": _describe_ectopy(result, summary, "V"),
        "Supraventricular (S) beats": _describe_ectopy(result, summary, "S"),
        "Atrial fibrillation": _describe_af(result),
        "Pauses": _describe_pauses(result),
        "Median intervals": [
            (name, _format_value(summary["intervals"][key], " ms"))
            for name, key in _INTERVALS.items()
        ]
        + [(f"{measured.origin.capitalize()} beats", f"{measured.count:,}")],
        "Heart rate variability": list_hrv(summary["hrv"]),
    }
    has_svt = any(event.kind == EventKind.SVT for event in result.rhythm.events)
    widths = [*[WIDTH / 3] * 3, 78 * mm, 78 * mm, 44 * mm, WIDTH - 200 * mm]
    cells = [
        list_values(title, values, width - _GAP)
        for (title, values), width in zip(blocks.items(), widths, strict=True)
    ]
    return [
        write_heading("Findings, the most urgent first"),
        _tabulate_findings(result, summary),
        *(write(flag, colour="other") for flag in style.describe_flags(summary)),
        Spacer(0, 3 * mm),
        tabulate([cells[:3]], widths[:3]),
        Spacer(0, 2 * mm),
        tabulate([cells[3:]], widths[3:]),
        *([write(_RUNS_AND_SVT, 6.5, "muted")] if has_svt else []),
    ]


def _describe_review(summary: dict[str, Any], form: ReportForm) -> str:
    if not style.is_reviewed(summary):
        if style.is_changed(summary):
            return "NOT SIGNED\nEdited, but not marked as reviewed."
        return "NOT REVIEWED\nAutomatic result: no person has checked it."
    moment = datetime.fromisoformat(summary["settings"]["reviewed_at"])
    when = f"{moment.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
    what = "Reviewed and corrected" if style.is_changed(summary) else "Reviewed"
    reviewer = " ".join(form.reviewer.split())
    if form.signed and reviewer:
        return f"{what} by {reviewer}\n{when}"
    return f"{what}, but NOT SIGNED\n{when}"


def _describe_recording(result: Result, summary: dict[str, Any]) -> str:
    recording = result.recording
    whole = Span(0, recording.duration_s)
    if recording.start:
        end = recording.start + timedelta(seconds=whole.end_s)
        when = f"{recording.start:%Y-%m-%d %H:%M:%S} to {end:%Y-%m-%d %H:%M:%S %Z}".strip()
    elif recording.start_time:
        edges = (format_moment(edge_s, recording.start_time) for edge_s in (0, whole.end_s))
        when = " to ".join(edges)
    else:
        when = "start unknown, so times are elapsed"
    readable_s = holter.measure_readable_s(result, whole)
    share = format_share(round(readable_s / whole.end_s, 5))
    source = style.describe_source(summary | {"settings": {}})
    return f"{source} · {when} · readable: {format_duration(readable_s)} ({share})"


def _tabulate_findings(result: Result, summary: dict[str, Any]) -> Flowable:
    whole, rows = Span(0, result.recording.duration_s), []
    findings = list_findings(result.rhythm)
    for finding in findings:
        longest, count = finding.longest, len(finding.spans)
        in_all = format_duration(holter.add_up_seconds(finding.spans, whole))
        text = _describe_span(result, longest)
        text = (
            f"Once: {text}."
            if count == 1
            else f"{count:,} times, {in_all} in all. Longest: {text}."
        )
        if isinstance(longest, Event) and len(findings) <= _FINDINGS_WITH_REASONS:
            text += f" {style.tell_by_clock(longest.reason, result.recording.start_time)}"
        rows.append([write(finding.name, colour=finding.colour, bold=True), write(text)])
    sinus = [part for part in result.rhythm.timeline if part.kind == RhythmKind.SINUS]
    if sinus_s := holter.add_up_seconds(sinus, whole):
        share = format_share(round(sinus_s / whole.end_s, 5))
        text = f"{format_duration(sinus_s)} in all, {share} of the recording."
        rows.append([write(style.VERDICTS[Label.NSR], colour="nsr", bold=True), write(text)])
    if not rows:
        return write(" ".join(style.list_reasons(summary)))
    return tabulate(rows, [58 * mm, WIDTH - 58 * mm])


def _describe_rate(result: Result, summary: dict[str, Any]) -> Values:
    extremes = {
        name: (name, f"{each.text} for {ROW_S:g} s, {_tell_time(result, each.start_s)}")
        for name, each in holter.find_extreme_rates(result).items()
    }
    mean = ("Mean", _format_value(result.heart_rate, " /min"))
    return [
        ("Beats", f"{len(result.beats):,}"),
        ("Q beats", f"{summary['beat_types']['Q']:,}: paced or unclassified"),
        *([extremes["Minimum"], mean, extremes["Maximum"]] if extremes else [mean]),
    ]


def _describe_ectopy(result: Result, summary: dict[str, Any], beat_type: str) -> Values:
    burden = summary[f"{beat_type.lower()}_burden"]
    if burden is None:
        return [("Beats", "no beat could be typed")]
    groups = holter.group_ectopy(result, beat_type)
    runs = holter.list_runs(groups)
    rapid = sum(run.rate > RAPID_BPM for run in runs)
    values = [
        ("Beats", f"{summary['beat_types'][beat_type]:,} ({format_share(burden)})"),
        ("Couplets", f"{holter.count_couplets(groups):,}"),
        (
            f"{holter.RUN_BEATS}+ in a row",
            f"{len(runs):,}" + (f", {rapid:,} of them over {RAPID_BPM:g} /min" if runs else ""),
        ),
    ]
    for name, each in holter.find_extreme_runs(runs).items():
        values.append((f"{name} run", f"{each.text}, {_tell_time(result, each.start_s)}"))
    return values


def _describe_af(result: Result) -> Values:
    rhythm = result.rhythm
    if rhythm.label == Label.UNREADABLE:
        return [("Burden", UNKNOWN)]
    values = [
        ("Burden", f"{format_share(rhythm.af_burden)} of the readable time"),
        ("Episodes", f"{len(rhythm.episodes):,}"),
    ]
    if rhythm.episodes:
        longest = max(rhythm.episodes, key=lambda span: span.duration_s)
        values.append(("Longest", _describe_span(result, longest)))
        in_af = contains(as_spans(rhythm.episodes), holter.time_beats(result))
        mean_rr_ms = result.beats["rr_ms"][in_af].mean()
        values += [("Mean rate", f"{60_000 / mean_rr_ms:.0f} /min")] if mean_rr_ms > 0 else []
    return values


def _describe_pauses(result: Result) -> Values:
    pauses, rr_ms = holter.list_pauses(result), result.beats["rr_ms"].to_numpy(float)
    values = [
        ("Pauses", UNKNOWN if result.rhythm.label == Label.UNREADABLE else f"{len(pauses):,}")
    ]
    if pauses:
        long = sum(pause.duration_s >= LONG_PAUSE_S for pause in pauses)
        values.append((f"From {LONG_PAUSE_S:g} s", f"{long:,}"))
        longest = max(pauses, key=lambda pause: pause.duration_s)
        values.append(("Longest", _describe_span(result, longest)))
    elif np.isfinite(rr_ms).any():
        row = int(np.nanargmax(rr_ms))
        when = _tell_time(result, holter.time_beats(result)[row - 1])
        values.append(("Longest RR", f"{rr_ms[row]:.0f} ms at {when}"))
    return values


def _format_value(value: float | None, unit: str) -> str:
    return UNKNOWN if value is None else f"{value:,.0f}{unit}"


def _describe_span(result: Result, span: Stretch) -> str:
    return f"{format_duration(span.duration_s)} at {_tell_time(result, span.start_s)}"


def _tell_time(result: Result, time_s: float) -> str:
    return format_moment(time_s, result.recording.start_time)
