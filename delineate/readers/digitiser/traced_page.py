"""What is recovered from one page, in millimetres of ECG paper from its top left corner."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from PIL import Image

from delineate.arrays import Floats

PIXELS_PER_MM = 8  # pictures are brought to this: 5 ms a column at 25 mm/s
MIN_ROW_MM = 20.0  # a shorter line is a logo or a letter


@dataclass(frozen=True)
class Row:
    """One line of trace. `x_mm` increases; `y_mm` grows downwards and is NaN in gaps.

    `lines_mm` holds the heights of the grid's bold lines near it, where these are known exactly.
    """

    x_mm: Floats
    y_mm: Floats
    lines_mm: tuple[float, ...] = ()

    @property
    def level_mm(self) -> float:
        return float(np.nanmedian(self.y_mm))

    @property
    def width_mm(self) -> float:
        return float(self.x_mm[-1] - self.x_mm[0])


@dataclass(frozen=True)
class Pulse:
    """The size of a calibration pulse, which by convention stands for 1 mV and 200 ms."""

    width_mm: float
    height_mm: float


@dataclass(frozen=True)
class Words:
    """A piece of a page's text, with the position of its middle."""

    text: str
    x_mm: float
    y_mm: float


@dataclass(frozen=True)
class Sheet:
    """A page with a trace on it.

    Attributes:
        page: Counted from 1.
        rows: From the top down.
        step_mm: The distance between samples, or None where they are unevenly spaced.
        slack_mm: How far a row's end may be from where it was found.
        render: Gives the upright page at `PIXELS_PER_MM`.
    """

    page: int
    rows: list[Row]
    step_mm: float | None
    slack_mm: float
    pulse: Pulse | None
    render: Callable[[], Image.Image]
    words: list[Words] = field(default_factory=list)


@dataclass
class Remarks:
    """Sentences for the user. They never quote the page, which may name the patient."""

    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
