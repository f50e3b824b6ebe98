"""The stroked paths of a PDF page, where they appear on it."""

import ctypes
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pypdfium2.raw as pdfium

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.digitiser.options import Box
from delineate.readers.digitiser.picture.image_file import check_limits

MAX_POINTS = 1_000_000  # a page; one of twelve leads at 1 kHz has 120,000
_MAX_DEPTH = 32
_CURVE_STEP = 0.5  # points between the samples of a Bézier curve


@dataclass(frozen=True)
class Stroke:
    """An unbroken line of (x, y) points. `pen` is its colour and width, `clip` what is shown."""

    points: Floats
    pen: tuple[float, ...]
    clip: Box


def read_strokes(page: Any, matrix: Floats, clip: Box) -> list[Stroke]:
    """List a page's strokes, through nested forms, mapped by a 3 x 3 matrix for row vectors."""
    count = pdfium.FPDFPage_CountObjects(page)
    objects = [pdfium.FPDFPage_GetObject(page, index) for index in range(count)]
    strokes, points = [], 0
    for path, placed, shown in _walk(objects, matrix, clip, 0):
        points += pdfium.FPDFPath_CountSegments(path)
        if points > MAX_POINTS:
            raise InputError("A page has too many lines for an ECG report; export it as a picture.")
        if pen := _pen(path):
            strokes += [
                Stroke(_place(line, placed), pen, shown) for line in _lines(path, placed) if line
            ]
    return strokes


def _walk(
    objects: list[Any], matrix: Floats, clip: Box, depth: int
) -> Iterator[tuple[Any, Floats, Box]]:
    for item in objects:
        kind = pdfium.FPDFPageObj_GetType(item)
        if kind == pdfium.FPDF_PAGEOBJ_IMAGE:
            width, height = ctypes.c_uint(), ctypes.c_uint()
            pdfium.FPDFImageObj_GetImagePixelSize(item, width, height)
            check_limits(pixels=width.value * height.value)
        if kind not in (pdfium.FPDF_PAGEOBJ_PATH, pdfium.FPDF_PAGEOBJ_FORM):
            continue
        m = pdfium.FS_MATRIX()
        pdfium.FPDFPageObj_GetMatrix(item, m)
        placed = np.array([[m.a, m.b, 0], [m.c, m.d, 0], [m.e, m.f, 1]]) @ matrix
        shown = _narrow(clip, item, matrix)
        if kind == pdfium.FPDF_PAGEOBJ_PATH:
            yield item, placed, shown
        elif depth < _MAX_DEPTH:
            count = pdfium.FPDFFormObj_CountObjects(item)
            inner = [pdfium.FPDFFormObj_GetObject(item, index) for index in range(count)]
            yield from _walk(inner, placed, shown, depth + 1)


def _narrow(clip: Box, item: Any, matrix: Floats) -> Box:
    """Intersect a box with the bounds of an object's clipping paths."""
    paths = pdfium.FPDFPageObj_GetClipPath(item)
    for path in range(pdfium.FPDFClipPath_CountPaths(paths) if paths else 0):
        count = pdfium.FPDFClipPath_CountPathSegments(paths, path)
        if not 0 < count <= 32:  # a window on a trace is a rectangle, perhaps a rounded one
            continue
        corners = [_point(pdfium.FPDFClipPath_GetPathSegment(paths, path, i)) for i in range(count)]
        x, y = _place(corners, matrix).T.tolist()
        clip = (
            max(clip[0], min(x)),
            max(clip[1], min(y)),
            min(clip[2], max(x)),
            min(clip[3], max(y)),
        )
    return clip


def _pen(path: Any) -> tuple[float, ...] | None:
    """Return colour and width, or None for a path that leaves no line."""
    fill, stroked, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
    rgba = [ctypes.c_uint() for _ in range(4)]
    pdfium.FPDFPath_GetDrawMode(path, fill, stroked)
    coloured = pdfium.FPDFPageObj_GetStrokeColor(path, *rgba)
    pdfium.FPDFPageObj_GetStrokeWidth(path, width)
    if not stroked.value or (coloured and not rgba[3].value):
        return None
    return (*(part.value for part in rgba), width.value)


def _lines(path: Any, matrix: Floats) -> list[list[tuple[float, float]]]:
    lines: list[list[tuple[float, float]]] = [[]]
    controls = []
    for index in range(pdfium.FPDFPath_CountSegments(path)):
        segment = pdfium.FPDFPath_GetPathSegment(path, index)
        kind, point = pdfium.FPDFPathSegment_GetType(segment), _point(segment)
        if kind == pdfium.FPDF_SEGMENT_MOVETO:
            lines.append([point])
        elif kind == pdfium.FPDF_SEGMENT_LINETO or not lines[-1]:
            lines[-1].append(point)
        else:
            controls.append(point)
            if len(controls) == 3:
                lines[-1] += _flatten(np.array([lines[-1][-1], *controls]), matrix)
                controls = []
    return lines


def _flatten(controls: Floats, matrix: Floats) -> list[tuple[float, float]]:
    width = abs((controls[3] - controls[0]) @ matrix[:2, 0])
    steps = math.ceil(np.clip(np.nan_to_num(width / _CURVE_STEP), 1, 16))
    t = np.arange(1, steps + 1)[:, None] / steps
    curve = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]) @ controls
    return [(x, y) for x, y in curve.tolist()]


def _point(segment: Any) -> tuple[float, float]:
    x, y = ctypes.c_float(), ctypes.c_float()
    pdfium.FPDFPathSegment_GetPoint(segment, x, y)
    return x.value, y.value


def _place(points: list[tuple[float, float]], matrix: Floats) -> Floats:
    placed: Floats = np.array(points) @ matrix[:2, :2] + matrix[2, :2]
    return placed
