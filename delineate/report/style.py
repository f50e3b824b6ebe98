"""The words and colours that pictures and pages share."""

from typing import Any

from delineate.rhythm.verdict import Label

# Waves are in Okabe and Ito's colours, which stay apart in every common colour blindness.
COLOURS = {
    "p": "#0072b2",
    "qrs": "#e69f00",
    "t": "#009e73",
    "af": "#a31558",
    "nsr": "#00694d",
    "other": "#8a5a00",
    "unreadable": "#5f6670",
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
DISCLAIMER = "Research software, not a medical device."


def format_clock(seconds: float, duration_s: float = 0) -> str:
    """Give a time since the start, with hours if it or the recording is that long.

    >>> format_clock(70), format_clock(12.5), format_clock(90_000), format_clock(70, 3600)
    ('1:10', '0:12.5', '25:00:00', '0:01:10')
    """
    minutes, tenths = divmod(round(seconds * 10), 600)
    hours, minutes = divmod(minutes, 60)
    rest = f"{tenths / 10:04.1f}".removesuffix(".0")
    return f"{hours}:{minutes:02}:{rest}" if hours or duration_s >= 3600 else f"{minutes}:{rest}"


def format_duration(seconds: float) -> str:
    """Give a length of time in its two largest units.

    >>> format_duration(9.04), format_duration(1805.6), format_duration(86_400)
    ('9 s', '30 min 6 s', '24 h')
    """
    if seconds < 100:
        return f"{round(seconds, 1):g} s"
    if round(seconds) < 3600:
        large, small, units = *divmod(round(seconds), 60), ("min", "s")
    else:
        large, small, units = *divmod(round(seconds / 60), 60), ("h", "min")
    return f"{large} {units[0]}" + (f" {small} {units[1]}" if small else "")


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
    parts = [lead if lead.lower().startswith(("ecg", "lead")) else f"lead {lead}"] if lead else []
    parts += [format_duration(recording["duration_s"]), f"{recording['fs']:.5g} Hz"]
    if summary["settings"].get("corrected"):
        parts.append("corrected by a reviewer")
    return " · ".join(parts)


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
    if rhythm["af_probability"] is not None:
        figures.append(("AF probability", format_probability(rhythm["af_probability"]), ""))
    if rhythm["episodes"]:
        figures.append(("AF burden", format_share(rhythm["af_burden"]), ""))
    return figures
