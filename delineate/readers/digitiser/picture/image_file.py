"""Open a picture file as pages of bounded size."""

import math
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from delineate.errors import InputError
from delineate.readers.digitiser.options import Box

MAX_PIXELS = 80_000_000  # A3 at 600 dpi has 70 million
MAX_PAGES = 50  # five minutes of six leads fill 38
WORKING_PIXELS = 5_000_000  # a page at 230 dpi; more does not improve the trace
_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "BMP")
_TOO_LARGE = f"A picture has over {MAX_PIXELS // 10**6} million pixels; scan it at 300 dpi."


def check_limits(pages: int = 1, pixels: int = 1) -> None:
    """Refuse a document before it is decoded."""
    if pages > MAX_PAGES:
        raise InputError(f"There are over {MAX_PAGES} pages; save those of one ECG as a new file.")
    if pixels > MAX_PIXELS:
        raise InputError(_TOO_LARGE)


def open_pages(path: Path, crop: Box | None) -> Iterator[tuple[Image.Image, float]]:
    """Yield each page in RGB, upright and cropped, with the factor by which it was shrunk."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about size, which is checked here
            file = Image.open(path, formats=_FORMATS)
        with file:
            # In other formats, further frames are previews or an animation.
            pages = getattr(file, "n_frames", 1) if file.format == "TIFF" else 1
            for page in range(pages):
                file.seek(page)
                check_limits(pages, file.width * file.height)
                yield _shrink(_cut(_on_white(ImageOps.exif_transpose(file)), crop))
    except InputError:
        raise
    except Image.DecompressionBombError as error:
        raise InputError(_TOO_LARGE) from error
    except (OSError, EOFError, SyntaxError, ValueError) as error:
        raise InputError("The picture is damaged or cut short; export or scan it again.") from error


def _on_white(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):  # Pillow would clip these to 8 bits, not scale them
        deep = np.asarray(image, np.float32)
        image = Image.fromarray((deep * (255 / max(deep.max(), 1))).astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image if image.mode == "RGB" else image.convert("RGB")


def _cut(image: Image.Image, crop: Box | None) -> Image.Image:
    if crop is None:
        return image
    left, top, right, bottom = np.multiply(crop, image.size * 2)
    return image.crop((int(left), int(top), math.ceil(right), math.ceil(bottom)))


def _shrink(image: Image.Image) -> tuple[Image.Image, float]:
    factor = math.sqrt(image.width * image.height / WORKING_PIXELS)
    if factor <= 1:
        return image, 1.0
    size = math.ceil(image.width / factor), math.ceil(image.height / factor)
    return image.resize(size, Image.Resampling.HAMMING), image.width / size[0]
