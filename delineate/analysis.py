"""The pipeline from a recording to its waves, beats and rhythm."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from delineate.arrays import Floats
from delineate.model import Model, load_model
from delineate.preprocess.settings import Preprocessing
from delineate.preprocess.stretch import denoised_samples
from delineate.recording import Recording
from delineate.rhythm.calibration import Calibration
from delineate.rhythm.decide import decide_rhythm
from delineate.rhythm.evidence import Evidence, find_gaps, find_unreadable, gather_evidence
from delineate.rhythm.rules import Rules
from delineate.rhythm.verdict import Rhythm
from delineate.waves.beats import correct_qt, measure_beats
from delineate.waves.scan import scan_recording
from delineate.waves.select import select_waves

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Analysis:
    """What was found in a recording. Positions are its sample indices.

    Attributes:
        waves: A row a wave: wave ("p", "qrs", "t"), onset, peak, offset, confidence.
        beats: A row a QRS complex, with its P and T wave and its intervals.
        heart_rate: The mean, in beats a minute; None without an RR interval.
    """

    recording: Recording
    waves: pd.DataFrame
    beats: pd.DataFrame
    rhythm: Rhythm
    heart_rate: float | None
    model_id: str
    method: str
    settings: dict[str, Any]

    def __repr__(self) -> str:
        rate = "" if self.heart_rate is None else f" at {self.heart_rate:.0f} a minute"
        return (
            f"Analysis({self.recording.name!r}, {self.rhythm.label}, {len(self.beats)} beats{rate})"
        )

    def denoised(self, start: int = 0, stop: int | None = None) -> Floats:
        """Return samples as the labeler saw them, at the recording's rate and in its units."""
        settings = Preprocessing(**self.settings["preprocessing"])
        stop = len(self.recording) if stop is None else stop
        return denoised_samples(self.recording, start, stop, settings)

    def plot(
        self,
        start_s: float | None = None,
        end_s: float | None = None,
        reference: pd.DataFrame | None = None,
    ) -> "Figure":
        """Draw the waves on ECG paper, or a summary of a long recording."""
        from delineate.report.overlay import plot_analysis

        return plot_analysis(self, start_s, end_s, reference)

    def save(
        self,
        folder: str | PathLike[str],
        outputs: str | Sequence[str] | None = None,
        plot: str = "png",
        name: str | None = None,
    ) -> list[Path]:
        """Write the result, tables, annotations, overlay and review page, or those in `outputs`."""
        from delineate.report.save import save_analysis

        return save_analysis(self, Path(folder), outputs, plot, name)


def analyze_recording(
    recording: Recording,
    model: Model,
    calibration: Calibration | None = None,
    threads: int | None = None,
    waves: pd.DataFrame | None = None,
) -> Analysis:
    """Run the whole pipeline. `waves` replaces those that the labeler finds."""
    rules = Rules.parse(model.rules)
    waves, beats, evidence = measure_recording(
        recording, model, rules.thresholds.noise, calibration, threads, waves
    )
    rr_ms = evidence.rr_ms[np.isfinite(evidence.rr_ms)]
    heart_rate = float(60_000 / rr_ms.mean()) if len(rr_ms) else None
    rhythm = decide_rhythm(evidence, rules, heart_rate)
    settings = {
        "preprocessing": asdict(model.preprocessing),
        "thresholds": asdict(rules.thresholds),
        "calibration": calibration and asdict(calibration),
    }
    return Analysis(recording, waves, beats, rhythm, heart_rate, model.id, "rules", settings)


def measure_recording(
    recording: Recording,
    model: Model,
    noise_limit: float,
    calibration: Calibration | None = None,
    threads: int | None = None,
    waves: pd.DataFrame | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame, Evidence]:
    """Return the waves, the beats, and the evidence that the rules are measured on."""
    scan = scan_recording(recording, model, threads)
    if waves is None:
        waves = select_waves(scan, recording)
    unreadable = find_unreadable(scan, recording, waves, noise_limit)
    beats = measure_beats(waves, recording.fs, find_gaps(scan, recording), unreadable)
    if calibration:
        beats["rr_ms"] = calibration.apply(beats["rr_ms"])
        beats["qtc_ms"] = correct_qt(beats["qt_ms"].to_numpy(), beats["rr_ms"].to_numpy())
    return waves, beats, gather_evidence(scan, recording, beats, unreadable)


def reanalyze(
    recording: Recording,
    waves: pd.DataFrame,
    model: Model | str | PathLike[str] | None = None,
    calibration: Calibration | None = None,
) -> Analysis:
    """Recompute beats and rhythm from corrected waves, which must be in order and apart."""
    return analyze_recording(recording, load_model(model), calibration, waves=waves)
