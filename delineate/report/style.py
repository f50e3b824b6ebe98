"""The words and colours that pictures and pages share."""

import re
from datetime import time
from typing import Any

from delineate.intervals.flags import FLAG_NAMES
from delineate.rhythm.timeline import WHOLE_S
from delineate.rhythm.urgency import HIGH_V_BURDEN, SCRAP_S
from delineate.rhythm.verdict import EVENT_NAMES, EVENT_OF, RHYTHM_NAMES, Label, RhythmKind
from delineate.time_format import format_duration as format_duration
from delineate.time_format import format_moment

# Waves are in Okabe and Ito's colours, which stay apart in every common colour blindness.
COLOURS = {
    "p": "#0072b2",
    "qrs": "#e69f00",
    "t": "#009e73",
    "af": "#a31558",
    "nsr": "#00694d",
    "other": "#8a5a00",
    "unreadable": "#5f6670",
    "review": "#b33a00",
    "event": "#6a3fb5",
    "s": "#005a9e",
    "v": "#c1121f",
    "ink": "#16191d",
    "muted": "#5b636e",
    "faint": "#a9afb8",
    "grid-fine": "#f9e6e4",
    "grid-bold": "#edbcb8",
}
WAVE_NAMES = {"p": "P", "qrs": "QRS", "t": "T"}
VERDICTS = {
    Label.AF: "Atrial fibrillation",
    Label.NSR: "Sinus rhythm",
    Label.OTHER: "Other rhythm",
    Label.UNREADABLE: "Unreadable",
}
BEAT_NAMES = {"N": "normal", "S": "supraventricular", "V": "ventricular", "Q": "unclassified"}
DISCLAIMER = "Research software, not a medical device."
_LEAD_WORDS = ("ecg", "ekg", "lead", "channel")  # a name that starts so says what it is


def format_share(share: float) -> str:
    """Give a percentage that never rounds to none or to all.

    >>> format_share(0), format_share(0.002), format_share(0.5), format_share(0.999)
    ('0%', '<1%', '50%', '>99%')
    """
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def format_probability(probability: float) -> str:
    """Give a percentage that never claims certainty."""
    return format_share(min(max(probability, 0.001), 0.999))


def describe_source(summary: dict[str, Any]) -> str:
    """Name the lead, the length and the rate."""
    recording = summary["recording"]
    lead = recording["lead"]
    parts = [lead if lead.lower().startswith(_LEAD_WORDS) else f"lead {lead}"] if lead else []
    if len(leads := recording.get("leads") or ()) > 1:
        parts = [f"leads {', '.join(leads)}" if len(leads) <= 4 else f"{len(leads)} leads"]
    parts += [format_duration(recording["duration_s"]), f"{recording['fs']:.5g} Hz"]
    if summary["settings"].get("corrected"):
        parts.append(f"{'corrected' if is_changed(summary) else 'confirmed'} by a reviewer")
    return " · ".join(parts)


def read_start_time(summary: dict[str, Any]) -> time | None:
    """Return the time of day at which the recording starts, if it is known."""
    text = summary["recording"].get("start_time")
    return time.fromisoformat(text) if text else None


def tell_by_clock(reason: str, start: time | None) -> str:
    """Put the elapsed times in a reason as times of day. The rhythm's rules know no clock.

    >>> tell_by_clock("Measured from 0:48:00 elapsed.", time(9, 30))
    'Measured from 10:18:00.'
    """

    def convert(elapsed: re.Match[str]) -> str:
        hours, minutes, seconds = map(int, elapsed.groups())
        return format_moment(3600 * hours + 60 * minutes + seconds, start)

    return re.sub(r"(\d+):(\d\d):(\d\d) elapsed", convert, reason)


def is_changed(summary: dict[str, Any]) -> bool:
    """Tell whether a reviewer has changed a result, and not only marked it as reviewed."""
    settings = summary["settings"]
    return bool(settings.get("corrected") and settings.get("review", {}).get("changed", True))


def is_reviewed(summary: dict[str, Any]) -> bool:
    """Tell whether a reviewer has marked a result as reviewed."""
    return bool(summary["settings"].get("reviewed_at"))


def describe_maker(summary: dict[str, Any]) -> str:
    """Name what made the result."""
    return (
        f"delineate {summary['delineate_version']} · model {summary['model_id']} · "
        f"method {summary['method']} · {DISCLAIMER}"
    )


def list_figures(summary: dict[str, Any]) -> list[tuple[str, str, str]]:
    """Return the name, value and unit of each figure that heads a report."""
    rhythm, intervals = summary["rhythm"], summary["intervals"]
    numbers = [("Heart rate", summary["heart_rate"], "/min")] + [
        (name, intervals[f"{name.lower()}_ms"], "ms") for name in ("PR", "QRS", "QT", "QTc")
    ]
    figures = [
        (name, "\N{EN DASH}", "") if value is None else (name, f"{value:.0f}", unit)
        for name, value, unit in numbers
    ]
    if intervals["qrs_axis_deg"] is not None:
        figures.append(("QRS axis", f"{intervals['qrs_axis_deg']:z.0f}", "deg"))
    if rhythm["af_probability"] is not None:
        whole = summary["recording"]["duration_s"] <= WHOLE_S
        scope = "for this strip" if whole else "for a typical 30 s"
        scope = "for 30 s of its AF" if rhythm["episodes"] and not whole else scope
        figures.append(("AF probability", format_probability(rhythm["af_probability"]), scope))
    if rhythm["episodes"]:
        figures.append(("AF burden", format_share(rhythm["af_burden"]), "of the time"))
    return figures


def name_heading(summary: dict[str, Any]) -> str:
    """Name the most urgent finding that needs review, or else the label."""
    label = summary["rhythm"]["label"]
    return next(iter(_list_urgent(summary)), VERDICTS[label])


def verdict_colour(summary: dict[str, Any]) -> str:
    """Return the key of the heading's colour. What needs review, or is flagged, is not green."""
    rhythm = summary["rhythm"]
    label: str = rhythm["label"]
    if not rhythm["needs_review"] and summary["flags"]:
        return "other"
    if name_heading(summary) in (VERDICTS[Label(label)], RHYTHM_NAMES[RhythmKind.UNCERTAIN]):
        return "review" if label == Label.NSR and rhythm["needs_review"] else label.lower()
    return "review"


def describe_verdict(summary: dict[str, Any]) -> str:
    """Give the heading, and the label's rhythm if that is another. Sinus rhythm may need review."""
    label, heading = summary["rhythm"]["label"], name_heading(summary)
    if label in (Label.AF, Label.NSR) and heading != VERDICTS[label]:
        link = "also" if label == Label.AF else "mostly"
        return f"{heading}; {link} {uncapitalise(VERDICTS[label])}"
    return f"{heading}, needs review" if verdict_colour(summary) == "review" else heading


def _list_urgent(summary: dict[str, Any]) -> list[str]:
    """Name the rhythms that need review, the most urgent first. A doubt comes after the label."""
    rhythm = summary["rhythm"]
    serious = {event["kind"] for event in rhythm["events"] if event["needs_review"]}
    kinds = {kind for kind, event_kind in EVENT_OF.items() if event_kind in serious}
    doubts = [RhythmKind.UNCERTAIN] if rhythm["label"] == Label.OTHER else []
    for kind in (RhythmKind.AF, RhythmKind.PACED, *doubts):
        parts = [part for part in rhythm["timeline"] if part["kind"] == kind]
        if sum(part["end_s"] - part["start_s"] for part in parts) >= SCRAP_S:
            kinds.add(kind)
    if rhythm["label"] == Label.AF:
        kinds.add(RhythmKind.AF)
    names = [name for kind, name in RHYTHM_NAMES.items() if kind in kinds]
    if rhythm["label"] == Label.AF:
        return names
    return ["Brief AF" if name == VERDICTS[Label.AF] else name for name in names]


def list_concerns(summary: dict[str, Any]) -> list[str]:
    """Name what was found, besides the label, that needs review: the most urgent first."""
    label = VERDICTS[summary["rhythm"]["label"]]
    concerns = [uncapitalise(name) for name in _list_urgent(summary) if name != label]
    if (summary["v_burden"] or 0) >= HIGH_V_BURDEN:
        concerns.append(f"{format_share(summary['v_burden'])} ventricular beats")
    return concerns


def describe_review(summary: dict[str, Any]) -> str:
    """Say that a result needs review, or has had it; or return nothing. The reasons say why."""
    if not summary["rhythm"]["needs_review"]:
        return ""
    return "Reviewed" if is_reviewed(summary) else "Needs review"


def describe_beats(summary: dict[str, Any]) -> str:
    """Count the beats, and those of each type but the normal one."""
    total = summary["n_beats"]
    text = f"{total:,} beat{'' if total == 1 else 's'}"
    if summary["v_burden"] is None:  # no type is known
        all_unclassified = 0 < total == summary["beat_types"]["Q"]
        return f"{text}: all {BEAT_NAMES['Q']} (Q)" if all_unclassified else text
    counts = []
    for beat_type, burden in (("V", summary["v_burden"]), ("S", summary["s_burden"]), ("Q", 0)):
        if count := summary["beat_types"][beat_type]:
            share = f", {format_share(burden)}" if burden else ""
            counts.append(f"{count:,} {BEAT_NAMES[beat_type]} ({beat_type}{share})")
    return f"{text}: {', '.join(counts) or 'none ectopic'}"


def list_events(summary: dict[str, Any]) -> list[tuple[str, str, bool]]:
    """Return a line for each kind of event: its name, its longest, and whether it needs review."""
    lines = []
    for kind, name in EVENT_NAMES.items():
        events = [event for event in summary["rhythm"]["events"] if event["kind"] == kind]
        if not events:
            continue
        longest = max(events, key=lambda event: event["end_s"] - event["start_s"])
        which = "once," if len(events) == 1 else f"{len(events):,} times, the longest"
        when = format_moment(longest["start_s"], read_start_time(summary))
        text = f"{which} at {when}. {longest['reason']}"
        lines.append((name, text, any(event["needs_review"] for event in events)))
    return lines


def list_reasons(summary: dict[str, Any]) -> list[str]:
    """Return the reasons, the events that another method's leave out, and the flags."""
    reasons = summary["rhythm"]["reasons"]
    unsaid = [
        f"{name}: {text}"
        for name, text, _ in list_events(summary)
        if not any(reason.startswith(name) for reason in reasons)
    ]
    timed = [tell_by_clock(reason, read_start_time(summary)) for reason in (*reasons, *unsaid)]
    return [*timed, *describe_flags(summary)]


def name_flags(summary: dict[str, Any]) -> list[str]:
    return [FLAG_NAMES[flag["kind"]] for flag in summary["flags"]]


def describe_flags(summary: dict[str, Any]) -> list[str]:
    return [f"{FLAG_NAMES[flag['kind']]}. {flag['reason']}" for flag in summary["flags"]]


def describe_measured_beats(summary: dict[str, Any]) -> str:
    """Say which beats the intervals come from; or return nothing."""
    measured = summary["measured_beats"]
    if not measured or not measured["count"]:
        return ""
    count = measured["count"]
    return f"Intervals from {count:,} {measured['origin']} beat{'' if count == 1 else 's'}"


def describe_votes(summary: dict[str, Any]) -> str:
    """Say which of several leads were used, and for how much of the time; or return nothing."""
    shares = summary["leads_used"]
    if len(shares) < 2:
        return ""
    used = [
        name if share >= 0.995 else f"{name} ({format_share(share)} of the time)"
        for name, share in shares.items()
        if share > 0
    ]
    unused = [name for name, share in shares.items() if not share > 0]
    text = ", ".join(used) or "none"
    return f"{text}; not used: {', '.join(unused)}" if used and unused else text


def uncapitalise(name: str) -> str:
    """Fit a name into a sentence.

    >>> uncapitalise("Pause"), uncapitalise("AV block")
    ('pause', 'AV block')
    """
    return name if name[:2].isupper() else name[0].lower() + name[1:]
