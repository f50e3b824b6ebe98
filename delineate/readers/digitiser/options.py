"""What a user can tell the digitiser about a report."""

import math
from dataclasses import dataclass

from delineate.errors import InputError

Box = tuple[float, float, float, float]  # left, top, right, bottom

# Wider than any recorder's settings, and narrow enough to catch a value in the wrong unit.
_RANGES = {"mm_per_s": (5, 200), "mm_per_mv": (1, 100), "pixels_per_mm": (1, 200)}


@dataclass(frozen=True)
class ReportScale:
    """Overrides for a PDF or picture. What is None is taken from the report.

    Attributes:
        mm_per_s: The paper speed.
        mm_per_mv: The gain.
        pixels_per_mm: Pixels to a millimetre of ECG paper, for pictures and scans.
        crop: The part of each page to read: left, top, right and bottom, each from 0 to 1.
    """

    mm_per_s: float | None = None
    mm_per_mv: float | None = None
    pixels_per_mm: float | None = None
    crop: Box | None = None

    def __post_init__(self) -> None:
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not low <= value <= high:
                unit = name.replace("_per_", "/").replace("mv", "mV")
                raise InputError(f"{value:g} {unit} is no ECG scale; give {low} to {high} {unit}.")
        if self.crop is not None:
            left, top, right, bottom = self.crop if len(self.crop) == 4 else (math.nan,) * 4
            if not (0 <= left < right <= 1 and 0 <= top < bottom <= 1):
                raise InputError(
                    f"The crop {self.crop} is not a part of the page; give left, top, right and "
                    "bottom as fractions from 0 to 1, such as 0,0.3,1,0.9."
                )
