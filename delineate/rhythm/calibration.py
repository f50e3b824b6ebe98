"""A straight line from one device's RR intervals to a reference's (Pérez-Valero et al., 2020)."""

import json
import math
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from delineate.arrays import Floats
from delineate.atomic import write_text
from delineate.errors import InputError

FORMAT_VERSION = 1
MIN_PAIRS = 5  # a line passes well through any three or four points
SHORTEST_RR_MS = 200.0  # 300 beats a minute; the ventricles cannot follow faster
MAX_CORRECTION = 2.5  # a mistaken paper speed is a factor of 2; no clock is further out

_MAX_INTERCEPT_MS = 500.0
_MAX_SHIFT = 600  # beats between the starts of two recordings: five minutes and more
_MAX_DISAGREEMENT = 0.2  # a missed or false beat changes an interval by more
_MIN_LIKENESS = 0.9
_MIN_EVIDENCE = 5.0  # Fisher's z in standard errors; the best of many chance matches is below it


@dataclass(frozen=True)
class Calibration:
    """The correction `intercept_ms + slope * rr_ms`.

    >>> Calibration(intercept_ms=-10, slope=1.05).apply([800, np.nan])
    array([830.,  nan])
    """

    intercept_ms: float
    slope: float

    def __post_init__(self) -> None:
        plausible = 1 / MAX_CORRECTION <= self.slope <= MAX_CORRECTION
        if not (plausible and -self.slope * SHORTEST_RR_MS < self.intercept_ms < _MAX_INTERCEPT_MS):
            raise InputError(
                f"The line {self.intercept_ms:.4g} ms + {self.slope:.4g} x RR is no plausible "
                "calibration; fit it on the same beats from both devices, over a range of rates."
            )

    def apply(self, rr_ms: ArrayLike) -> Floats:
        """Return the corrected intervals. An unknown one stays NaN."""
        return self.intercept_ms + self.slope * np.asarray(rr_ms, dtype=np.float64)


@dataclass(frozen=True)
class CalibrationFit:
    """A calibration, and its root-mean-square errors on the pairs that it was fitted to."""

    calibration: Calibration
    pairs: int
    r_squared: float
    rmse_before_ms: float
    rmse_after_ms: float

    def to_json(self) -> str:
        fields = asdict(self)
        return json.dumps({"format_version": FORMAT_VERSION} | fields.pop("calibration") | fields)

    def save(self, path: str | Path) -> None:
        """Write the file that `load_calibration` reads."""
        write_text(Path(path), self.to_json() + "\n")


def fit_calibration(device_rr_ms: ArrayLike, reference_rr_ms: ArrayLike) -> CalibrationFit:
    """Fit by least squares to the same intervals as two devices measured them, skipping NaN."""
    device, reference = (np.asarray(rr, np.float64) for rr in (device_rr_ms, reference_rr_ms))
    if device.ndim != 1 or device.shape != reference.shape:
        raise InputError(
            f"There are {device.size} intervals from the device and {reference.size} from the "
            "reference; give two lists that pair up one to one."
        )
    known = np.isfinite(device) & np.isfinite(reference)
    device, reference = device[known], reference[known]
    if len(device) < MIN_PAIRS or not (np.ptp(device) and np.ptp(reference)):
        raise InputError(
            f"A line cannot be fitted to these {len(device)} pairs of RR intervals; "
            f"give at least {MIN_PAIRS}, of differing lengths."
        )
    if min(np.median(device), np.median(reference)) < SHORTEST_RR_MS:
        raise InputError("These are too short for RR intervals; give them in milliseconds.")
    slope, intercept_ms = np.polyfit(device, reference, 1)
    calibration = Calibration(float(intercept_ms), float(slope))
    squared_error = float(np.mean((calibration.apply(device) - reference) ** 2))
    return CalibrationFit(
        calibration,
        pairs=len(device),
        r_squared=1 - squared_error / float(reference.var()),
        rmse_before_ms=math.sqrt(np.mean((device - reference) ** 2)),
        rmse_after_ms=math.sqrt(squared_error),
    )


def load_calibration(path: str | Path) -> Calibration:
    """Read a file written by `delineate calibrate` or `CalibrationFit.save`."""
    remedy = "make one with `delineate calibrate`."
    try:
        fields = json.loads(Path(path).read_bytes())
        version = fields["format_version"]
        line = float(fields["intercept_ms"]), float(fields["slope"])
    except OSError as error:
        raise InputError(f"Cannot read {path} ({error.strerror}); {remedy}") from error
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is not a calibration file; {remedy}") from error
    if version != FORMAT_VERSION:
        raise InputError(f"{path} has format {version}, not {FORMAT_VERSION}; upgrade delineate.")
    return Calibration(*line)


def pair_intervals(device_rr_ms: ArrayLike, reference_rr_ms: ArrayLike) -> tuple[Floats, Floats]:
    """Line up the RR series of two simultaneous recordings that began at different beats.

    The series slide past each other to where they correlate best, which no error of scale
    affects. Pairs that still disagree, at a missed or false beat, are dropped.
    """
    device, reference = (np.asarray(rr, np.float64) for rr in (device_rr_ms, reference_rr_ms))
    needed = max(2 * MIN_PAIRS, min(np.isfinite(device).sum(), np.isfinite(reference).sum()) // 3)
    best, best_evidence = None, _MIN_EVIDENCE
    for shift in range(-min(len(device), _MAX_SHIFT), min(len(reference), _MAX_SHIFT)):
        ours, theirs = _agreeing(device[max(-shift, 0) :], reference[max(shift, 0) :])
        if len(ours) < needed or not (np.ptp(np.diff(ours)) and np.ptp(np.diff(theirs))):
            continue
        # Changes from beat to beat, since the slow swing with breathing matches at many shifts.
        likeness = np.corrcoef(np.diff(ours), np.diff(theirs))[0, 1]
        evidence = math.atanh(np.clip(likeness, 0, 0.9999)) * math.sqrt(len(ours) - 4)
        if likeness >= _MIN_LIKENESS and evidence > best_evidence:
            best, best_evidence = (ours, theirs), evidence
    if best is None:
        raise InputError(
            "The two recordings share no run of beats; record with both devices at the same "
            "time, for 30 s or more."
        )
    return best


def _agreeing(device: Floats, reference: Floats) -> tuple[Floats, Floats]:
    length = min(len(device), len(reference))
    ratio = reference[:length] / np.where(device > 0, device, np.nan)[:length]
    if not np.isfinite(ratio).any():
        return device[:0], reference[:0]
    agree = np.abs(ratio / np.nanmedian(ratio) - 1) < _MAX_DISAGREEMENT
    return device[:length][agree], reference[:length][agree]
