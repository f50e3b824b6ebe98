"""The fixed geometry of the labeler's input, and the settings that a model carries."""

from dataclasses import dataclass

FS = 250  # Hz, the rate at which the labeler works
WINDOW = 370  # samples
BEFORE = 150  # samples of a window before its beat: room for a long PR interval
LEVELS = 8  # the approximation that is left after eight levels is drift, below 0.5 Hz
BLOCK = 2**LEVELS  # samples, about a second: the unit of local estimates

CLASSES = ("p", "qrs", "t", "iso", "pad")
P, QRS, T, ISO, PAD = range(len(CLASSES))


@dataclass(frozen=True)
class Preprocessing:
    """How a signal is denoised.

    Attributes:
        wavelet: A discrete wavelet of PyWavelets.
        threshold: The soft threshold as a share of the universal one; 0 only removes drift.
    """

    wavelet: str = "bior4.4"
    threshold: float = 0.15
