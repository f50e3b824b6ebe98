"""Measure the grid of a picture: its tilt, and the pixels in a millimetre."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import fft, ndimage, signal

from delineate.arrays import Floats

MAX_TILT_DEGREES = 8.0
_STRIP = 8  # pixels along a line that are averaged before its slope is sought
_MIN_LINES = 8
_MIN_PERIOD = 2.4  # pixels; closer lines alias
_SIGNIFICANT = 4.0  # a spectral peak, over the median around it
# No page is 65 large squares wide, and a strip of fewer small ones is too short to analyse.
_MOST_LARGE_SQUARES = 65
_FEWEST_LONE_SMALL_SQUARES = 170  # 30 s in one row makes 150 large ones


@dataclass(frozen=True)
class Grid:
    """The scale that a grid implies.

    Attributes:
        spacing: Pixels between its closest lines.
        spacing_mm: What these are taken for: 1 or 5 mm.
        certain: Whether it has both small and large squares.
    """

    spacing: float
    spacing_mm: int
    certain: bool

    @property
    def pixels_per_mm(self) -> float:
        return self.spacing / self.spacing_mm


def enhance_lines(image: Image.Image) -> Floats:
    """Return how much darker than its surroundings each pixel is, with heavy ink capped."""
    grey = np.asarray(image.convert("L"), np.float32)
    lines: Floats = np.clip(ndimage.uniform_filter(grey, 15) - grey, -60, 60)
    return lines


def measure_slope(lines: Floats) -> float:
    """Return dy/dx of the near-horizontal lines: the ray of the spectrum with most in it."""
    height, strips = len(lines), lines.shape[1] // _STRIP
    profiles = lines[:, : strips * _STRIP].reshape(height, strips, _STRIP).mean(axis=2)
    size = fft.next_fast_len(8 * strips)
    across = fft.rfft(profiles, axis=0)
    frequencies = fft.rfftfreq(height)
    used = (frequencies > 0.03) & (frequencies < 0.4)
    power = np.abs(fft.fft(across[used], size, axis=1)) ** 2
    reach = int(np.tan(np.radians(MAX_TILT_DEGREES)) * lines.shape[1] * 2)
    slopes = np.arange(-reach, reach + 1) / (2 * lines.shape[1])
    bins = np.rint(-np.outer(frequencies[used], slopes) * _STRIP * size).astype(int) % size
    energy = np.take_along_axis(power, bins, axis=1).sum(axis=0)
    near_best = energy >= 0.98 * energy.max()
    return float(slopes[near_best].mean())


def measure_grid(lines: Floats, slope: float = 0.0) -> Grid | None:
    """Measure the near-vertical lines, whose dx/dy is `slope`. None where they are no grid."""
    profile = _sum_along(lines, slope)
    spectrum = _Spectrum(profile)
    for rough, count in _regular_spacings(profile):
        spacing = spectrum.refine(rough)
        if abs(spacing / rough - 1) > 0.08 or spectrum.prominence(1 / spacing) < _SIGNIFICANT:
            continue
        certain = spectrum.has_every_fifth_bold(spacing)
        while spectrum.has_five_within(spacing):
            spacing, count, certain = spacing / 5, count * 5, True
        small = count > (_MOST_LARGE_SQUARES if certain else _FEWEST_LONE_SMALL_SQUARES)
        return Grid(spacing, 1 if small else 5, certain)
    return None


def measure_drawn_grid(positions: Floats) -> Grid | None:
    """Measure a grid from where a drawing has its upright lines, in its own units."""
    gaps = np.diff(np.sort(positions))
    gaps = gaps[gaps > 0.05]
    if len(gaps) < 2 * _MIN_LINES:
        return None
    even = np.abs(gaps / np.median(gaps) - 1) < 0.08
    if gaps[even].sum() < 0.5 * gaps.sum():
        return None
    spacing = float(gaps[even].mean())
    return Grid(spacing, 1 if gaps.sum() / spacing > _MOST_LARGE_SQUARES else 5, certain=True)


def _sum_along(lines: Floats, slope: float) -> Floats:
    """Average each column, following the slope. The result has two values a pixel."""
    bands, width = len(lines) // _STRIP, lines.shape[1]
    profiles = lines[: bands * _STRIP].reshape(bands, _STRIP, width).mean(axis=1)
    shifts = slope * _STRIP * (np.arange(bands) - bands / 2)
    turned = fft.rfft(profiles) * np.exp(2j * np.pi * np.outer(shifts, fft.rfftfreq(width)))
    profile: Floats = 2 * fft.irfft(turned.mean(axis=0), 2 * width)
    return profile


def _regular_spacings(profile: Floats) -> list[tuple[float, float]]:
    """List (spacing, squares across) for each boldness at which the lines are evenly spaced."""
    peaks, _ = signal.find_peaks(profile, height=0.1, prominence=0.2)
    found = []
    for share in 0.8 ** np.arange(20) if len(peaks) > _MIN_LINES else ():
        bold = peaks[profile[peaks] >= np.quantile(profile[peaks], 1 - share)] / 2
        if len(bold) <= _MIN_LINES:
            break
        gaps = np.diff(bold)
        spacing = float(np.median(gaps))
        even = np.abs(gaps - spacing) <= max(0.08 * spacing, 0.75)
        if spacing >= _MIN_PERIOD and gaps[even].sum() >= 0.5 * gaps.sum():
            found.append((float(gaps[even].mean()), (bold[-1] - bold[0]) / spacing))
    return found


class _Spectrum:
    """The amplitudes of a profile, by cycles a pixel."""

    _PADDING = 32

    def __init__(self, profile: Floats) -> None:
        self._width = len(profile) // 2
        tapered = (profile - profile.mean()) * signal.windows.tukey(len(profile), 0.2)
        self._amplitude = np.abs(fft.rfft(tapered, len(profile) * self._PADDING))

    def _around(self, frequency: float, bins: float) -> Floats:
        middle, reach = frequency * self._width * self._PADDING, bins * self._PADDING
        near: Floats = self._amplitude[max(int(middle - reach), 0) : int(middle + reach) + 1]
        return near

    def _peak(self, frequency: float) -> float:
        return float(self._around(frequency, 0.5).max())

    def prominence(self, frequency: float) -> float:
        return self._peak(frequency) / (float(np.median(self._around(frequency, 25))) + 1e-9)

    def refine(self, spacing: float) -> float:
        """Return the nearby spacing with the strongest harmonics, those of bold lines included."""
        spacings = spacing * np.linspace(0.88, 1.12, 8001)
        harmonics = np.arange(1, int(5 * np.clip(spacing / _MIN_PERIOD, 1, 10)) + 1) / 5
        bins = np.rint(np.outer(self._width * self._PADDING / spacings, harmonics)).astype(int)
        strength = self._amplitude[bins].sum(axis=1)
        return float(spacings[strength == strength.max()].mean())

    def has_every_fifth_bold(self, spacing: float) -> bool:
        return sum(self.prominence(k / 5 / spacing) >= _SIGNIFICANT for k in range(1, 5)) >= 2

    def has_five_within(self, spacing: float) -> bool:
        if spacing / 5 < _MIN_PERIOD:
            return False
        fourth, fifth, sixth = (self._peak(k / spacing) for k in (4, 5, 6))
        return self.prominence(5 / spacing) >= _SIGNIFICANT and fifth > 0.75 * (fourth + sixth)
