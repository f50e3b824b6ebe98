"""Pages of A4 or Letter, on their side so that ten seconds fit at 25 mm/s."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from reportlab import rl_config
from reportlab.lib.pagesizes import A4, LETTER, landscape
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate

from delineate.report.files.guard import SIGNATURE
from delineate.report.pdf.form import ReportForm
from delineate.report.pdf.text import FONT, WIDTH, colour_of, make_printable, register_fonts, write
from delineate.report.style import describe_maker, is_reviewed

_SIZES = {"A4": landscape(A4), "Letter": landscape(LETTER)}
_LETTER_LOCALE = re.compile(r"[a-z]+_(US|CA|MX|CL|CO|PH|VE)\b")
_PAGE_COUNT = "page_count"
_TOP, _BOTTOM = 10 * mm, 15 * mm
_FOOTER_LETTERS = 70  # of the recording's name and the patient's details, each
HEIGHT = _SIZES["A4"][1] - _TOP - _BOTTOM  # what fits on either paper

rl_config.useA85 = 0  # a quarter larger, and slow for a day's trace


class _CountingCanvas(Canvas):
    """Fills in the number of pages, which each footer refers to, once it is known."""

    def save(self) -> None:
        count = self.getPageNumber() - 1
        self.beginForm(_PAGE_COUNT)
        self.setFont(FONT, 6.5)
        self.setFillColor(colour_of("muted"))
        self.drawString(0, 0, str(count))
        self.endForm()
        super().save()


def write_pages(
    content: Sequence[Flowable], path: Path, summary: dict[str, Any], form: ReportForm
) -> None:
    """Flow the content over pages. Each page says whose it is, and whether it was reviewed."""
    register_fonts()
    page_width, page_height = size = _SIZES[form.paper or _find_local_paper()]
    left = (page_width - WIDTH) / 2
    names = (" ".join(text.split())[:_FOOTER_LETTERS] for text in (summary["name"], form.patient))
    state = "Reviewed" if is_reviewed(summary) else "Not reviewed"
    footer = f"{' · '.join(filter(None, [*names, state]))}\n{describe_maker(summary)}"

    def draw_footer(canvas: Canvas, _: BaseDocTemplate) -> None:
        lines = write(footer, 6.5, "muted")
        lines.wrapOn(canvas, WIDTH - 30 * mm, _BOTTOM)
        lines.drawOn(canvas, left, 7 * mm)
        canvas.setFont(FONT, 6.5)
        canvas.setFillColor(colour_of("muted"))
        canvas.saveState()
        canvas.translate(left + WIDTH - 4 * mm, 7.7 * mm)
        canvas.drawRightString(0, 0, f"Page {canvas.getPageNumber()} of ")
        canvas.doForm(_PAGE_COUNT)
        canvas.restoreState()

    frame = Frame(left, _BOTTOM, WIDTH, page_height - _TOP - _BOTTOM, 0, 0, 0, 0)
    document = BaseDocTemplate(
        str(path),
        pagesize=size,
        pageTemplates=[PageTemplate(frames=[frame], onPageEnd=draw_footer)],
        title=make_printable(f"ECG report: {summary['name']}"),
        author=make_printable(form.reviewer) if form.signed else "",
        subject="",
        creator=SIGNATURE,
        invariant=True,  # saving knows an unnamed result again by its bytes
        initialFontName=FONT,
        printScaling="None",  # a page that is shrunk to fit is no longer at 25 mm/s
    )
    document.build(list(content), canvasmaker=_CountingCanvas)


def _find_local_paper() -> str:
    settings = (os.environ.get(name) for name in ("LC_ALL", "LC_PAPER", "LANG"))
    return "Letter" if _LETTER_LOCALE.match(next(filter(None, settings), "")) else "A4"
