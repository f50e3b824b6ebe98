"""The fixed geometry of the labeler's input, and the settings that a model carries."""

from dataclasses import dataclass

FS = 250  # Hz, the rate at which the labeler works
WINDOW = 370  # samples
BEFORE = 150  # samples of a window before its beat: room for a long PR interval
LEVELS = 8  # the approximation that is left after eight levels is drift, below 0.5 Hz
BLOCK = 2**LEVELS  # samples, about a second: the unit of local estimates

CLASSES = ("p", "qrs", "t", "iso", "pad")
P, QRS, T, ISO, PAD = range(len(CLASSES))

# What the labeler says of a whole window, each as a probability. "Fibrillation" is a baseline of
# f or flutter waves. The appearances, like the beat types, are extra outputs that a model may lack.
JUDGEMENTS = ("fibrillation", "noise")
APPEARANCES = (
    "flutter",
    "svt",
    "ventricular_fibrillation",
    "paced",
    "not_ecg",
    "too_fast",  # the waves are too narrow for an adult's heart at the stated sampling rate
    "too_slow",
)
BEAT_TYPES = ("N", "S", "V", "paced")
BEAT_TYPE_STEP = 10  # samples; the labeler gives a beat type for each such step of a window


@dataclass(frozen=True)
class Preprocessing:
    """How a signal is denoised, scaled and cut into windows.

    Attributes:
        wavelet: A discrete wavelet of PyWavelets.
        threshold: The soft threshold as a share of the universal one; 0 only removes drift.
        scale_floor: The least amplitude that a second is scaled by, as a share of that of the
            25 s around it. It keeps the baseline of a long pause from being magnified.
        sparse_windows: Whether windows barely overlap, which takes a third fewer of them. Otherwise
            nearly every beat has its own, as a labeler that was trained on those expects.
        paper_windows: Whether each detected R peak gets the paper's short window instead.
    """

    wavelet: str = "bior4.4"
    threshold: float = 0.15
    scale_floor: float = 0.0
    sparse_windows: bool = False
    paper_windows: bool = False
