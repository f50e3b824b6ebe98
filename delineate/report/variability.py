"""Heart rate variability in words, for the review page and the report."""

from typing import Any

_FIGURES = {
    "sdnn_ms": ("SDNN", " ms"),
    "rmssd_ms": ("RMSSD", " ms"),
    "pnn50_percent": ("pNN50", "%"),
    "lf_ms2": ("LF", " ms²"),
    "hf_ms2": ("HF", " ms²"),
}


def list_hrv(hrv: dict[str, Any]) -> list[tuple[str, str]]:
    """Return each figure's name and value; or, if there is none, the reason."""
    if all(hrv[key] is None for key in _FIGURES):
        return [("Not measured", hrv["reasons"]["sdnn_ms"])]
    return [
        (name, "\N{EN DASH}" if hrv[key] is None else f"{hrv[key]:,.0f}{unit}")
        for key, (name, unit) in _FIGURES.items()
    ]
