"""The words above and below a picture: the verdict with its reasons, and the legend."""

from collections.abc import Sequence
from typing import Any

from delineate.report import style
from delineate.report.figures.canvas import LEFT_MM, RIGHT_MM, Sheet, measure_mm

_LINE_MM = 4.6
_HEADING_POINTS, _TEXT_POINTS = 20, 9
_FIGURE_GAP_MM = 6.0
_MAX_NOTES = 4

Key = tuple[str, str, float]  # a name, a colour and its opacity; opacity 0 stands for a line


def draw_heading(sheet: Sheet, summary: dict[str, Any]) -> float:
    """Write the verdict, the figures, the reasons and the events. Return the y below them."""
    end = sheet.label(LEFT_MM, 10, _shorten(summary["name"], 60), 9, bold=True)
    sheet.label(end + 3, 10, _shorten(style.describe_source(summary), 80), 9, "muted")
    verdict = style.name_heading(summary)
    room_mm = _draw_figures(sheet, summary) - _FIGURE_GAP_MM - LEFT_MM
    points = min(_HEADING_POINTS, room_mm / measure_mm(verdict, 1, True))
    sheet.label(LEFT_MM, 20, verdict, points, style.verdict_colour(summary), bold=True)

    y = 28.0
    if review := style.describe_review(summary):
        sheet.label(LEFT_MM, y - 1, review, 10, "review", bold=True)
        y += _LINE_MM + 0.5
    for reason in style.list_reasons(summary):
        y = write_paragraph(sheet, y, "•", "muted", reason)
    of_beats = filter(None, (style.describe_beats(summary), style.describe_measured_beats(summary)))
    y = write_paragraph(sheet, y, "•", "muted", f"{'. '.join(of_beats)}.")
    if votes := style.describe_votes(summary):
        y = write_paragraph(sheet, y, "•", "muted", f"Leads used: {votes}.")
    for note in summary["notes"][:_MAX_NOTES]:
        y = write_paragraph(sheet, y, "Note:", "muted", note)
    return round(y)


def write_paragraph(sheet: Sheet, y: float, head: str, colour: str, text: str) -> float:
    """Write a bold head and a text that is folded beside it. Return the y of the next line."""
    left = sheet.label(LEFT_MM, y, head, _TEXT_POINTS, colour, bold=True) + 1.5
    line, line_mm = "", 0.0
    for word in text.split():
        word_mm = measure_mm(f"{word} ", _TEXT_POINTS)
        if line and left + line_mm + word_mm > RIGHT_MM:
            sheet.label(left, y, line.rstrip(), _TEXT_POINTS)
            line, line_mm, y = "", 0.0, y + _LINE_MM
        line, line_mm = f"{line}{word} ", line_mm + word_mm
    sheet.label(left, y, line.rstrip(), _TEXT_POINTS)
    return y + _LINE_MM


def draw_legend(sheet: Sheet, y: float, keys: Sequence[Key], scale: str) -> None:
    x = LEFT_MM
    for name, colour, alpha in keys:
        if alpha:
            sheet.boxes([(x, y - 2.6, x + 5, y + 0.4)], colour, alpha)
        else:
            sheet.curve([x, x + 5], [y - 1.1] * 2, colour, 1)
        x = sheet.label(x + 6.3, y, name) + 5
    sheet.label(RIGHT_MM, y, scale, align="right")


def _draw_figures(sheet: Sheet, summary: dict[str, Any]) -> float:
    """Set the figures side by side from the right. Return the x at which they start."""
    x = RIGHT_MM + _FIGURE_GAP_MM
    for name, value, unit in reversed(style.list_figures(summary)):
        widths_mm = (measure_mm(name, 7), measure_mm(value, 12, True), measure_mm(unit, 7), 9)
        x -= max(widths_mm) + _FIGURE_GAP_MM
        sheet.label(x, 14.2, name, 7, "muted")
        sheet.label(x, 19, value, 12, bold=True)
        sheet.label(x, 22.4, unit, 7, "muted")
    return x


def _shorten(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"
