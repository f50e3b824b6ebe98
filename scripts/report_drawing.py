"""Draw a signal as an ECG report, in a PDF or a picture, to test the digitiser against."""

import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pypdfium2
from PIL import Image, ImageFilter

from delineate.arrays import Floats, find_runs

POINTS_PER_MM = 72 / 25.4
PATIENT = "Surname, Given name, born 1950-01-31"
_MARGIN_MM, _HEADER_MM, _PULSE_MM = 12.0, 32.0, 4.0

# The trace, the bold lines and the fine lines, as RGB.
COLOURS = {
    "red on grey": (".8 .04 .13", ".72 .72 .72", ".88 .88 .88"),
    "black on red": ("0 0 0", ".93 .4 .4", "1 .75 .75"),
    "black on black": ("0 0 0", ".35 .35 .35", ".6 .6 .6"),
    "blue on green": (".05 .15 .55", ".45 .75 .5", ".78 .92 .8"),
    "orange on grey": (".95 .45 .1", ".75 .75 .75", ".9 .9 .9"),
}


@dataclass(frozen=True)
class Layout:
    """How a report looks. Lengths are in millimetres.

    Attributes:
        row_gap_mm: White space between rows, which holds the seconds.
        fine_lines: "solid", "dotted", "pattern" (a tiling fill) or "none".
        ruled: Baselines, a line each second and beat ticks, in the trace's colour and pen.
        piece: Segments in each path of the trace.
        nested: The drawing is a scaled form inside a form.
        zoom: The page's size over true size.
    """

    colours: str = "red on grey"
    mm_per_s: float = 25
    mm_per_mv: float = 10
    row_mm: float = 250
    row_height_mm: float = 30
    row_gap_mm: float = 0
    rows_per_page: int = 4
    pen_mm: float = 0.3
    fine_lines: str = "solid"
    ruled: bool = False
    pulse: bool = True
    states_scale: bool = True
    piece: int = 127
    cover: bool = False
    nested: bool = False
    zoom: float = 1.0
    tilt_degrees: float = 0.0


def draw_pdf(leads: Mapping[str, Floats], fs: float, layout: Layout) -> bytes:
    """Draw millivolts: one lead in consecutive rows, or several stacked, from page to page."""
    start_mm = 2 * _PULSE_MM + 0.2 * layout.mm_per_s if layout.pulse else 0.0
    x = start_mm + np.arange(len(next(iter(leads.values())))) * layout.mm_per_s / fs
    turn = (x / layout.row_mm + 1e-9).astype(int)
    rows = [
        (name, int(n), x[turn == n] - n * layout.row_mm, signal[turn == n])
        for n in np.unique(turn)
        for name, signal in leads.items()
    ]
    count = len(leads) if len(leads) > 1 else min(layout.rows_per_page, len(rows))
    height_mm = count * (layout.row_height_mm + layout.row_gap_mm) + _HEADER_MM + 2 * _MARGIN_MM
    pages = [_text(PATIENT, 20, 30, 5)] if layout.cover else []
    for first in range(0, len(rows), count):
        parts = [_text(PATIENT, _MARGIN_MM, 16, 5), _text("Recorded at rest", _MARGIN_MM, 24, 3)]
        if layout.states_scale:
            scale = f"{layout.mm_per_s:g} mm/s, {layout.mm_per_mv:g} mm/mV"
            parts.append(_text(scale, _MARGIN_MM, height_mm - _MARGIN_MM, 3))
        traces = []
        for slot, (name, n, row_x, mv) in enumerate(rows[first : first + count]):
            top = _HEADER_MM + slot * (layout.row_height_mm + layout.row_gap_mm)
            move = f"q 1 0 0 1 {_MARGIN_MM} {top} cm"
            label = _text(name, 2, 5, 3) if len(leads) > 1 else ""
            parts += [move, _grid(layout, n), label, "Q"]
            traces += [move, _trace(row_x, mv, layout, first_row=n == 0), "Q"]
        pages.append("\n".join(parts + traces))
    return _assemble(pages, layout.row_mm + 2 * _MARGIN_MM, height_mm, layout)


def render_pages(pdf: bytes, dpi: float) -> list[Image.Image]:
    with pypdfium2.PdfDocument(pdf) as document:
        return [page.render(dpi / 72).to_pil().convert("RGB") for page in document]


def age(image: Image.Image, rng: np.random.Generator) -> Image.Image:
    """Make a page look scanned: blurred, unevenly lit, grainy and dusty."""
    pixels = np.asarray(image.filter(ImageFilter.BoxBlur(0.4)), np.float32)
    pixels *= np.linspace(rng.uniform(0.8, 1), rng.uniform(0.8, 1), image.width)[:, None]
    pixels += rng.integers(-8, 9, (image.height, image.width, 1), np.int8)
    size = max(image.width // 1000, 1)
    for y, x in rng.integers(0, (image.height, image.width), (400, 2)):
        pixels[y : y + size + x % 2, x : x + size + y % 2] = 40
    return Image.fromarray(np.clip(pixels, 0, 255).astype(np.uint8))


def _line(points: Sequence[Sequence[float]]) -> str:
    (x, y), *rest = points
    return f"{x:.4f} {y:.4f} m " + "".join(f"{x:.4f} {y:.4f} l " for x, y in rest) + "S"


def _text(words: str, x: float, y: float, size: float) -> str:
    return f"BT 0 g /F {size} Tf 1 0 0 -1 {x} {y} Tm ({words}) Tj ET"


def _lattice(width: float, height: float, step: float) -> str:
    upright = [_line([(x, 0), (x, height)]) for x in np.arange(0, width + 0.01, step).tolist()]
    level = [_line([(0, y), (width, y)]) for y in np.arange(0, height + 0.01, step).tolist()]
    return "\n".join(upright + level)


def _grid(layout: Layout, row: int) -> str:
    width, height = layout.row_mm, layout.row_height_mm
    _, bold, fine = COLOURS[layout.colours]
    fine_lines = {
        "solid": f"{fine} RG .1 w {_lattice(width, height, 1)}",
        "dotted": f"q {fine} RG .1 w [.15 .35] 0 d {_lattice(width, height, 1)} Q",
        "pattern": f"/Pattern cs /P scn 0 0 {width} {height} re f",
        "none": "",
    }
    parts = [fine_lines[layout.fine_lines], f"{bold} RG .17 w {_lattice(width, height, 5)}"]
    if layout.row_gap_mm >= 4:
        for x in np.arange(0, width, layout.mm_per_s).tolist():
            parts.append(_text(f"{(row * width + x) / layout.mm_per_s:.0f}s", x, height + 3, 2.2))
    return "\n".join(parts)


def _trace(x: Floats, mv: Floats, layout: Layout, first_row: bool) -> str:
    width, height = layout.row_mm, layout.row_height_mm
    zero = round(0.6 * height / 5) * 5
    parts = [f"{COLOURS[layout.colours][0]} RG {layout.pen_mm} w 1 j"]
    if layout.ruled:
        seconds = np.arange(0, width + 1, layout.mm_per_s).tolist()
        parts += [_line([(0, y), (width, y)]) for y in (0, zero, height)]
        parts += [_line([(at, 0), (at, height)]) for at in seconds]
        parts += [_line([(at, height - 1), (at, height)]) for at in range(9, int(width), 21)]
    if layout.pulse and first_row:
        fall, top = _PULSE_MM + 0.2 * layout.mm_per_s, zero - layout.mm_per_mv
        corners = [(_PULSE_MM, zero), (_PULSE_MM, top), (fall, top), (fall, zero)]
        parts.append(_line([(2, zero), *corners, (fall + 2, zero)]))
    points = np.c_[x, zero - mv * layout.mm_per_mv].tolist()
    for start, end in zip(*find_runs(np.isfinite(mv)), strict=True):
        for first in range(start, end - 1, layout.piece):
            parts.append(_line(points[first : min(first + layout.piece + 1, end)]))
    return "\n".join(parts)


def _assemble(pages: list[str], width_mm: float, height_mm: float, layout: Layout) -> bytes:
    """Write a PDF whose pages are drawn in millimetres from the top left."""
    k, tilt = POINTS_PER_MM * layout.zoom, math.radians(layout.tilt_degrees)
    cos, sin = k * math.cos(tilt), k * math.sin(tilt)
    size = width_mm * cos + height_mm * abs(sin), height_mm * cos + width_mm * abs(sin)
    origin = max(-height_mm * sin, 0), size[1] - max(width_mm * sin, 0)
    matrix = " ".join(f"{value:.6f}" for value in (cos, sin, sin, -cos, *origin))
    objects = ["<</Type/Catalog/Pages 2 0 R>>", ""]

    def add(entries: str, stream: str | None = None) -> str:
        body = f"/Length {len(stream)}>>stream\n{stream}\nendstream" if stream else ">>"
        objects.append(f"<<{entries}{body}")
        return f"{len(objects)} 0 R"

    tile = add(
        "/PatternType 1/PaintType 1/TilingType 2/BBox[0 0 5 5]/XStep 5/YStep 5/Resources<<>>"
        f"/Matrix[{'1 0 0 1 0 0' if layout.nested else matrix}]",
        f"{COLOURS[layout.colours][2]} RG .1 w {_lattice(5, 5, 1)}",
    )
    shared = f"/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>/Pattern<</P {tile}>>"
    kids = []
    for content in pages:
        resources = f"/Resources<<{shared}>>"
        for inner, outer in [(".5 0 0 .5 3 0", "2 0 0 2 -6 0"), ("1 0 0 1 0 7", "1 0 0 1 0 -7")]:
            if layout.nested:
                box = "/BBox[-999 -999 999 999]"
                form = add(f"/Subtype/Form{box}/Matrix[{inner}]{resources}", content)
                content, resources = f"{outer} cm /X Do", f"/Resources<</XObject<</X {form}>>>>"
        stream = add("", f"{matrix} cm\n{content}")
        box = f"/MediaBox[0 0 {size[0]:.2f} {size[1]:.2f}]"
        kids.append(add(f"/Type/Page/Parent 2 0 R{box}{resources}/Contents {stream}"))
    objects[1] = f"<</Type/Pages/Count {len(kids)}/Kids[{' '.join(kids)}]>>"

    file = io.StringIO()
    file.write("%PDF-1.4\n")
    table = "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{file.tell():010} 00000 n \n"
        file.write(f"{number} 0 obj\n{body}\nendobj\n")
    count, start = len(objects) + 1, file.tell()
    file.write(f"xref\n0 {count}\n{table}trailer<</Size {count}/Root 1 0 R>>\n")
    return f"{file.getvalue()}startxref\n{start}\n%%EOF\n".encode()
