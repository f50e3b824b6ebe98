"""From the file of a report to a recording."""

import warnings
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image

from delineate.errors import InputError, InputWarning
from delineate.readers.digitiser import pdf
from delineate.readers.digitiser.check import save_check
from delineate.readers.digitiser.digitised import DigitisedRecording
from delineate.readers.digitiser.join import join_rows
from delineate.readers.digitiser.leads import choose_rows
from delineate.readers.digitiser.options import ReportScale
from delineate.readers.digitiser.picture import open_pages
from delineate.readers.digitiser.scale import USUAL_MM_PER_MV, choose_gain, choose_speed
from delineate.readers.digitiser.scan import NO_TRACE, BlankPage, scan_page
from delineate.readers.digitiser.sheet import Remarks, Sheet

_MOST_MISSING = 0.4  # of a picture's trace; with more, what was found cannot be trusted either


def digitise(path: Path, lead: str | int | None, scale: ReportScale) -> DigitisedRecording:
    remarks = Remarks()
    sheets, text = _read_sheets(path, scale, remarks)
    pulse = next((sheet.pulse for sheet in sheets if sheet.pulse), None)
    mm_per_s = choose_speed(scale.mm_per_s, text, pulse, remarks)
    mm_per_mv = choose_gain(scale.mm_per_mv, text, pulse, remarks)
    chosen, lead_name = choose_rows(sheets, text, lead, remarks)
    height_mm, fs = join_rows(sheets, chosen, mm_per_s, remarks)
    if np.isnan(height_mm).mean() > _MOST_MISSING:
        raise InputError(
            "Too much of the trace is missing or faint to follow; use a sharper picture, "
            "or mark a good part with --crop."
        )
    recording = DigitisedRecording(
        height_mm / (mm_per_mv or USUAL_MM_PER_MV),
        fs,
        lead=lead_name,
        name=path.stem,
        units="mV" if mm_per_mv else None,
        files=[path],
        notes=list(dict.fromkeys(remarks.notes + remarks.doubts)),
    )
    caption = f"{recording.duration_s:.1f} s in all, at {mm_per_s:g} mm/s"
    recording.save_check = partial(save_check, sheets, chosen, caption)
    for doubt in dict.fromkeys(remarks.doubts):
        warnings.warn(doubt, InputWarning, stacklevel=4)
    return recording


def _read_sheets(path: Path, scale: ReportScale, remarks: Remarks) -> tuple[list[Sheet], str]:
    """Return the pages that hold a trace, and the text of all pages."""
    with path.open("rb") as file:
        is_pdf = b"%PDF-" in file.read(1024)
    if not is_pdf:
        return _scan(open_pages(path, scale.crop), scale, remarks), ""
    with pdf.open_pdf(path) as document:
        sheets = pdf.read_drawn(document, path.resolve(), scale.crop, remarks)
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
