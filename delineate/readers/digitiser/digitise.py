"""From the file of a report to its leads."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.digitiser.check_picture import save_check
from delineate.readers.digitiser.join import join_rows
from delineate.readers.digitiser.lead_layout import sort_rows
from delineate.readers.digitiser.options import ReportScale
from delineate.readers.digitiser.pdf import pdf_file as pdf
from delineate.readers.digitiser.picture.image_file import open_pages
from delineate.readers.digitiser.picture.tracing import NO_TRACE, BlankPage, scan_page
from delineate.readers.digitiser.scale import USUAL_MM_PER_MV, choose_gain, choose_speed
from delineate.readers.digitiser.traced_page import Remarks, Sheet
from delineate.readers.limits import check_unpacked_size
from delineate.readers.request import Channel, Request, Trace

_MOST_MISSING = 0.4  # of a picture's trace; with more, what was found cannot be trusted either


def read_traces(path: Path, request: Request) -> list[Trace]:
    scale, remarks = request.scale or ReportScale(), Remarks(request.notes, request.doubts)
    if request.fs is not None:
        request.fs = None
        remarks.doubts.append("--fs was not used: a report's time comes from its paper.")
    sheets, text = _read_sheets(path, scale, remarks)
    pulse = next((sheet.pulse for sheet in sheets if sheet.pulse), None)
    mm_per_s = choose_speed(scale.mm_per_s, text, pulse, remarks)
    mm_per_mv = choose_gain(scale.mm_per_mv, text, pulse, remarks)
    leads = sort_rows(sheets, text, remarks)
    names = _shortlist(list(leads), request)

    joined = [join_rows(sheets, leads[name], mm_per_s, remarks) for name in names]
    heights_mm, rates, starts = zip(*joined, strict=True)
    if all(np.isnan(height).mean() > _MOST_MISSING for height in heights_mm):
        raise InputError(
            "Too much of the trace is missing or faint to follow; use a sharper picture, "
            "or mark a good part with --crop."
        )
    signals = _align(heights_mm, starts) / (mm_per_mv or USUAL_MM_PER_MV)
    caption = f"{signals.shape[1] / rates[0]:.1f} s in all, at {mm_per_s:g} mm/s"
    read_rows = [[row for name in names for row in leads[name][i]] for i in range(len(sheets))]
    draw_check = partial(save_check, sheets, read_rows, caption)
    return [
        Trace(signal, rates[0], name, "mV" if mm_per_mv else None, save_check=draw_check)
        for signal, name in zip(signals, names, strict=True)
    ]


def _shortlist(names: list[str | None], request: Request) -> list[str | None]:
    if names == [None] and request.lead in ("I", "i"):  # a watch or handheld records lead I
        request.lead = None
    try:
        return [names[index] for index in request.shortlist(list(map(_as_channel, names)))]
    except InputError:
        if names != [None]:
            raise
    raise InputError("The report shows a single lead, without a name; leave out --lead.")


def _as_channel(name: str | None) -> Channel:
    return Channel(name, is_certain=True)


def _align(signals: Sequence[Floats], starts: Sequence[int]) -> Floats:
    """Stack leads by time, since one may be found a little further left or right than another."""
    delays = [start - min(starts) for start in starts]
    ends = [delay + len(signal) for delay, signal in zip(delays, signals, strict=True)]
    aligned = np.full((len(signals), max(ends)), np.nan)
    for row, signal, delay, end in zip(aligned, signals, delays, ends, strict=True):
        row[delay:end] = signal
    return aligned


def _read_sheets(path: Path, scale: ReportScale, remarks: Remarks) -> tuple[list[Sheet], str]:
    """Return the pages that hold a trace, and the text of all pages."""
    with path.open("rb") as file:
        is_pdf = b"%PDF-" in file.read(1024)
    if not is_pdf:
        return _scan(open_pages(path, scale.crop), scale, remarks), ""
    check_unpacked_size(path.stat().st_size)
    content = path.read_bytes()  # kept for the check picture, which may outlive the file
    with pdf.open_pdf(content) as document:
        sheets = pdf.read_drawn(document, content, scale.crop, remarks)
        if sheets and scale.pixels_per_mm:
            remarks.notes.append("--pixels-per-mm is not used: the trace is drawn as lines.")
        sheets = sheets or _scan(pdf.render_scans(document, scale.crop), scale, remarks)
        return sheets, pdf.read_text(document)


def _scan(
    pages: Iterable[tuple[Image.Image, float]], scale: ReportScale, remarks: Remarks
) -> list[Sheet]:
    sheets, reasons = [], []
    for page, (image, shrunk) in enumerate(pages, 1):
        pixels_per_mm = scale.pixels_per_mm and scale.pixels_per_mm / shrunk
        try:
            sheets.append(scan_page(image, page, pixels_per_mm, remarks))
        except BlankPage as error:
            reasons.append(str(error))
    if not sheets:
        raise InputError(reasons[-1] if reasons else NO_TRACE)
    rows = sum(len(sheet.rows) for sheet in sheets)
    remarks.notes.append(
        f"The trace was read from a picture, in {rows} row{'s' * (rows > 1)}; "
        "compare it with the check picture."
    )
    if reasons:
        remarks.notes.append(f"{len(reasons)} of {len(reasons) + len(sheets)} pages gave no trace.")
    return sheets
