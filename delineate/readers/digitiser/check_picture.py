"""Draw the recovered trace over its source, leaving out whatever may be text."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from delineate.arrays import find_runs
from delineate.atomic import atomic_path
from delineate.readers.digitiser.picture.ink import model_lines, whiten
from delineate.readers.digitiser.traced_page import PIXELS_PER_MM as MM
from delineate.readers.digitiser.traced_page import Row, Sheet

_BLUE, _ORANGE = "#0060ff", "#e69f00"
_MARGIN = 12 * MM
_HEADER = 7 * MM
_CORRIDOR = MM + 1  # too narrow to read a letter through
_TALLER_THAN_LETTERS = 5 * MM + 1


def save_check(sheets: list[Sheet], chosen: list[list[Row]], caption: str, target: Path) -> None:
    """Write the pages one below the other as a PNG."""
    pages = [_draw_page(sheet, rows) for sheet, rows in zip(sheets, chosen, strict=True)]
    width = max(200 * MM, *(page.width for page in pages))
    picture = Image.new("RGB", (width, sum(page.height + _HEADER for page in pages)), "white")
    draw, top = ImageDraw.Draw(picture), 0
    for sheet, page in zip(sheets, pages, strict=True):
        title = f"Page {sheet.page}: {caption}. Blue: recovered. Orange: gaps. Text is left out."
        draw.text((2 * MM, top + 2 * MM), title, "black", font_size=3 * MM)
        picture.paste(page, (0, top + _HEADER))
        top += page.height + _HEADER
    with atomic_path(Path(target)) as scratch:
        picture.save(scratch, "PNG", compress_level=3)


def _draw_page(sheet: Sheet, chosen: list[Row]) -> Image.Image:
    page = _conceal(sheet.render(), sheet.rows)
    draw = ImageDraw.Draw(page)
    for row in chosen:
        _draw_row(draw, row, _BLUE, 2)
        y = row.level_mm * MM
        for start, end in zip(*find_runs(np.isnan(row.y_mm)), strict=True):
            left, right = row.x_mm[[start, min(end, len(row.x_mm) - 1)]] * MM
            draw.line([(left, y), (right, y)], _ORANGE, MM)
    top = min(np.nanmin(row.y_mm) for row in sheet.rows) * MM - _MARGIN
    bottom = max(np.nanmax(row.y_mm) for row in sheet.rows) * MM + _MARGIN
    return page.crop((0, max(int(top), 0), page.width, min(int(bottom), page.height)))


def _conceal(source: Image.Image, rows: list[Row]) -> Image.Image:
    """Keep the source along the rows, and tall strokes that join them; elsewhere, only its grid."""
    colours = np.stack([whiten(band) for band in source.split()])
    light = colours.mean(axis=0)
    vertical, horizontal = model_lines(light)
    grid = np.minimum(vertical * horizontal, 1)
    along = Image.new("1", source.size)
    for row in rows:
        _draw_row(ImageDraw.Draw(along), row, "white", 1)
    corridor = ndimage.maximum_filter(np.asarray(along), _CORRIDOR)
    inked = ndimage.maximum_filter1d(light < 0.75 * grid, 3, axis=1)
    tall = ndimage.minimum_filter1d(inked, _TALLER_THAN_LETTERS, axis=0)
    labels, _ = ndimage.label(ndimage.maximum_filter1d(tall, _TALLER_THAN_LETTERS, axis=0))
    missed = np.isin(labels, np.setdiff1d(labels[corridor], 0))
    shown = np.where(corridor | missed, np.minimum(colours, 1), grid)
    faded = (255 * (0.35 + 0.65 * shown)).astype(np.uint8)
    return Image.fromarray(np.moveaxis(faded, 0, -1))


def _draw_row(draw: ImageDraw.ImageDraw, row: Row, colour: str, width: int) -> None:
    points = np.c_[row.x_mm, row.y_mm] * MM
    for start, end in zip(*find_runs(np.isfinite(row.y_mm)), strict=True):
        draw.line(points[start:end].ravel().tolist(), colour, width)
