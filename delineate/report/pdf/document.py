"""The report, NAME.report.pdf: one page for a strip, and a Holter report for a long recording."""

from collections.abc import Sequence
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, KeepTogether, PageBreak, Spacer

from delineate.report.figures.examples import choose_examples, clip_spans
from delineate.report.figures.strip import ROW_S
from delineate.report.files.result_json import summarise
from delineate.report.findings import list_findings
from delineate.report.pdf import first_page
from delineate.report.pdf.ecg_paper import EcgPaper
from delineate.report.pdf.form import PinnedStrip, ReportForm, find_form
from delineate.report.pdf.holter import ONE_PAGE_S
from delineate.report.pdf.hourly import tabulate_hours
from delineate.report.pdf.leads import lay_out_strip, lay_out_ten_seconds, lay_out_whole
from delineate.report.pdf.pages import HEIGHT, write_pages
from delineate.report.pdf.text import write, write_heading
from delineate.report.pdf.trends import Trends
from delineate.result import Result
from delineate.rhythm.verdict import Span

_AUTOMATIC_STRIPS = 16  # enough for one of every kind
_LEAST_PAPER_MM = 90.0  # with less room below the text, a short recording goes on the next page
_STRIP_MM, _FURTHER_LEAD_MM = 75.0, 40.0  # the most that a strip takes


def write_report(result: Result, path: Path) -> None:
    """Write the report, with what the reviewer filled in and pinned."""
    summary = summarise(result)
    form = find_form(result.settings, result.recording.duration_s)
    content = first_page.write_head(result, summary, form)
    conclusion = first_page.write_conclusion(result, summary, form)
    if result.recording.duration_s <= ONE_PAGE_S:
        content += [*first_page.summarise_strip(result, summary), *conclusion]
        content += _show_short(result, form.strips)
    else:
        content += [*first_page.summarise_holter(result, summary), *conclusion, PageBreak()]
        content += [write_heading("Timeline and trends"), Trends(result), PageBreak()]
        content += tabulate_hours(result)
        content += _list_strips(result, form)
    write_pages(content, path, summary, form)


def _list_strips(result: Result, form: ReportForm) -> list[Flowable]:
    automatic = _choose_strips(result) if form.more_strips or not form.strips else []
    content: list[Flowable] = []
    for chooser, strips in (("reviewer", form.strips), ("program", automatic)):
        if strips:
            content += [PageBreak(), write(f"Strips, chosen by the {chooser}", 10, bold=True)]
            content += [_show_strip(result, strip) for strip in strips]
    return content


def _choose_strips(result: Result) -> list[PinnedStrip]:
    examples = choose_examples(result, Span(0, result.recording.duration_s), _AUTOMATIC_STRIPS)
    return [PinnedStrip(float(start_s), caption) for start_s, caption in examples]


def _show_short(result: Result, pinned: Sequence[PinnedStrip]) -> list[Flowable]:
    """Fill the page with the ECG: all of it, or of many leads the ten seconds that matter most."""
    content: list[Flowable] = [Spacer(0, 2 * mm)]
    if (rows := lay_out_whole(result)) is None:
        shown, *pinned = pinned or _choose_strips(result)[:1]
        rows = lay_out_ten_seconds(result, _keep_inside(result, shown.start_s))
        if result.recording.duration_s > ROW_S + 1:
            content.append(write(shown.caption, title="Ten seconds of the recording."))
    content.append(EcgPaper(result, rows, min(_LEAST_PAPER_MM, 40 * len(rows)), HEIGHT / mm - 1))
    return content + [_show_strip(result, strip) for strip in pinned]


def _show_strip(result: Result, strip: PinnedStrip) -> Flowable:
    rows = lay_out_strip(result, _keep_inside(result, strip.start_s))
    height_mm = _STRIP_MM + _FURTHER_LEAD_MM * (len(rows) - 1)
    shown = Span(rows[0].start_s, rows[0].end_s)
    found = [each.name for each in list_findings(result.rhythm) if clip_spans(each.spans, shown)]
    caption = write(strip.caption or "; ".join(found), bold=True)
    return KeepTogether([Spacer(0, 2 * mm), caption, EcgPaper(result, rows, height_mm, height_mm)])


def _keep_inside(result: Result, start_s: float) -> float:
    return max(min(start_s, result.recording.duration_s - ROW_S), 0)
