"""What a reviewer fills in for the report."""

from dataclasses import asdict, dataclass
from typing import Any

PAPERS = ("A4", "Letter")


@dataclass(frozen=True)
class PinnedStrip:
    """Ten seconds that the reviewer chose for the report."""

    start_s: float
    caption: str = ""


@dataclass(frozen=True)
class ReportForm:
    """All of it is optional, and the texts are plain text.

    Attributes:
        paper: One of `PAPERS`; empty leaves it to the machine that makes the report.
        more_strips: Whether the program's strips follow the pinned ones.
        signed: Whether `reviewer` signed the corrections as they are, and none came after.
    """

    reviewer: str = ""
    patient: str = ""
    conclusion: str = ""
    paper: str = ""
    strips: tuple[PinnedStrip, ...] = ()
    more_strips: bool = False
    signed: bool = False

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"strips": [asdict(strip) for strip in self.strips]}


def parse_form(fields: dict[str, Any], duration_s: float) -> ReportForm:
    """Check a form as it is stored. A ValueError says what is wrong."""
    texts = {name: fields.get(name, "") for name in ("reviewer", "patient", "conclusion", "paper")}
    strips = [
        PinnedStrip(float(strip["start_s"]), strip.get("caption", ""))
        for strip in fields.get("strips", [])
    ]
    captions = [strip.caption for strip in strips]
    if not all(isinstance(text, str) for text in [*texts.values(), *captions]):
        raise ValueError("a field of the report is not text")
    if texts["paper"] not in ("", *PAPERS):
        raise ValueError(f"{texts['paper']!r} is no paper size")
    if not all(0 <= strip.start_s < duration_s for strip in strips):
        raise ValueError("a pinned strip lies outside the recording")
    return ReportForm(
        **texts,
        strips=tuple(sorted(strips, key=lambda strip: strip.start_s)),
        more_strips=fields.get("more_strips") is True,
        signed=fields.get("signed") is True,
    )


def find_form(settings: dict[str, Any], duration_s: float) -> ReportForm:
    """Return the form in a result's settings; an empty one if nobody has reviewed it."""
    marks = settings.get("review", {}).get("marks", {})
    return parse_form(marks.get("report", {}), duration_s)
