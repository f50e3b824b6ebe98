"""The report's type: fonts, paragraphs and tables. Whatever is given as text stays text."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab.lib.colors import Color, HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, Paragraph, Table

from delineate.report.style import COLOURS

FONT, BOLD = "DejaVuSans", "DejaVuSans-Bold"
WIDTH = 260 * mm  # of all that is on a page: ten seconds of ECG, and the calibration pulse
UNKNOWN = "\N{EN DASH}"
# DejaVu lacks Chinese, Japanese and Korean. These fonts are supplied by the PDF viewer.
_EAST_ASIAN = {
    "HYGothic-Medium": re.compile("[\uac00-\ud7af]+"),
    "STSong-Light": re.compile("[\u3000-\u30ff\u3400-\u9fff\uff00-\uffef]+"),
}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")


@cache
def register_fonts() -> None:
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    for name in (FONT, BOLD):
        registerFont(TTFont(name, str(folder / f"{name}.ttf")))
    for name in _EAST_ASIAN:
        registerFont(UnicodeCIDFont(name))


def colour_of(name: str) -> Color:
    return HexColor(COLOURS[name])


def make_printable(text: str) -> str:
    """Replace control characters, and the bytes of a file name that are not UTF-8."""
    return _UNPRINTABLE.sub("?", text.replace("\r\n", "\n"))


def write(
    text: str, size: float = 8, colour: str = "ink", *, bold: bool = False, title: str = ""
) -> Paragraph:
    """Return a paragraph of plain text with its line breaks. A `title` opens it in bold."""
    register_fonts()
    markup = _mark_up(text)
    if title:
        markup = f'<font name="{BOLD}">{_mark_up(title)}</font> {markup}'
    style = ParagraphStyle(
        "text",
        fontName=BOLD if bold else FONT,
        fontSize=size,
        leading=1.3 * size,
        textColor=colour_of(colour),
    )
    return Paragraph(markup, style)


def write_heading(text: str) -> Paragraph:
    heading = write(text, 10, bold=True)
    heading.style.spaceBefore, heading.style.spaceAfter = 3 * mm, 1 * mm
    return heading


def tabulate(
    rows: Sequence[Sequence[Any]], widths: Sequence[float], *style: Any, **options: Any
) -> Table:
    """Return a table without a frame. `style` adds ReportLab's table commands."""
    everywhere = (0, 0), (-1, -1)
    plain: list[Any] = [
        ("FONT", *everywhere, FONT, 8),
        ("VALIGN", *everywhere, "TOP"),
        ("LEFTPADDING", *everywhere, 0),
        ("RIGHTPADDING", *everywhere, 3),
        ("TOPPADDING", *everywhere, 1),
        ("BOTTOMPADDING", *everywhere, 1),
    ]
    return Table(
        list(map(list, rows)), list(widths), style=[*plain, *style], hAlign="LEFT", **options
    )


def list_values(title: str, values: Sequence[tuple[str, str]], width: float) -> Flowable:
    """Return a title over a rule, and below it a line for each name and its value."""
    rows = [[write(title, 9, bold=True), ""]]
    rows += [[write(name, colour="muted"), write(value)] for name, value in values]
    rule = ("LINEBELOW", (0, 0), (-1, 0), 0.5, colour_of("faint"))
    return tabulate(rows, [23 * mm, width - 23 * mm], ("SPAN", (0, 0), (-1, 0)), rule)


def _mark_up(text: str) -> str:
    markup = escape(make_printable(text)).replace("\n", "<br/>")
    for font, script in _EAST_ASIAN.items():
        markup = script.sub(rf'<font name="{font}">\g<0></font>', markup)
    return markup
