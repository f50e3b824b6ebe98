"""The outlines and widths of letters, each taken from the font once.

Laying out text anew for every label is what makes matplotlib slow on a page of many numbers.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from matplotlib.path import Path

from delineate.arrays import Floats, Ints

FONT = "DejaVu Sans"  # ships with matplotlib
_EM = 1000  # points; at this size, hinting moves nothing


class _Glyph(NamedTuple):
    """Lengths are shares of the font's size."""

    vertices: Floats
    codes: Ints
    advance: float


def make_drawable(text: str) -> str:
    """Replace each character that the font lacks."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(char if _can_draw(char) else "\N{REPLACEMENT CHARACTER}" for char in text)


def measure_text(text: str, bold: bool) -> float:
    """Return a text's width, as a share of the font's size."""
    return sum(_load_glyph(char, bold).advance for char in make_drawable(text))


@lru_cache(maxsize=1024)
def outline_text(text: str, bold: bool) -> Path:
    """Return a text's outline at size 1, starting from the origin, with y upwards."""
    glyphs = [_load_glyph(char, bold) for char in text]
    vertices = np.concatenate([glyph.vertices for glyph in glyphs])
    starts = np.cumsum([0, *(glyph.advance for glyph in glyphs[:-1])])
    vertices[:, 0] += np.repeat(starts, [len(glyph.codes) for glyph in glyphs])
    return Path(vertices, np.concatenate([glyph.codes for glyph in glyphs]))


@cache
def _load_glyph(char: str, bold: bool) -> _Glyph:
    font = _open_font(bold)
    font.set_size(_EM, 72)
    advance = font.load_char(ord(char)).linearHoriAdvance / 65_536  # FreeType's fixed point
    vertices, codes = font.get_path()
    return _Glyph(vertices / _EM, codes, advance / _EM)


@cache
def _can_draw(char: str) -> bool:
    fonts = map(_open_font, (False, True))
    return char.isprintable() and all(font.get_char_index(ord(char)) for font in fonts)


def _open_font(bold: bool) -> FT2Font:
    face = font_manager.FontProperties(family=FONT, weight="bold" if bold else "normal")
    return font_manager.get_font(font_manager.findfont(face))
