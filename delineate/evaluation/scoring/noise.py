"""What recorded noise costs a delineator."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd
from scipy.signal import resample_poly

from delineate.datasets.nstdb import KINDS
from delineate.evaluation.scoring.bootstrap import Scores, draw_totals, estimate
from delineate.evaluation.scoring.points import point_figures
from delineate.evaluation.scoring.waves import WaveFinder, WaveSet, tally_leads
from delineate.recording import Recording


def add_noise(
    recording: Recording, noise: Recording, snr_db: float, rng: np.random.Generator
) -> Recording:
    """Add a random stretch of `noise`, so that the ratio of the two variances is `snr_db`."""
    up, down = Fraction(recording.fs / noise.fs).limit_denominator(1000).as_integer_ratio()
    length = -(-len(recording) * down // up)
    start = int(rng.integers(len(noise) - length + 1))
    stretch = resample_poly(noise.read(start, start + length), up, down, padtype="line")
    stretch = stretch[: len(recording)] - stretch[: len(recording)].mean()
    gain = recording.signal.std() / stretch.std() / 10 ** (snr_db / 20)
    noisy = recording.signal + gain * stretch
    return Recording(noisy, recording.fs, lead=recording.lead, name=recording.name)


def score_noise(
    wave_set: WaveSet,
    find_waves: WaveFinder,
    noises: Sequence[Recording],
    snr_db: float,
    clean: Sequence[pd.DataFrame] | None = None,
) -> Scores:
    """Score every lead clean and with each kind of noise; `all` pools the kinds.

    `clean` holds the waves of the leads as recorded, where those are found already.
    """
    rng = np.random.default_rng(0)
    tallies = {"clean": tally_leads(wave_set, clean or wave_set.find_all(find_waves))[0]}
    for kind in KINDS:
        channels = [noise for noise in noises if noise.name == kind]
        leads = [
            replace(lead, recording=add_noise(lead.recording, noise, snr_db, rng))
            for index, lead in enumerate(wave_set.leads)
            for noise in [channels[index % len(channels)]]
        ]
        noisy = replace(wave_set, leads=leads)
        tallies[kind] = tally_leads(noisy, noisy.find_all(find_waves))[0]
    tallies["all"] = pd.concat([tallies[kind] for kind in KINDS])
    figures: dict[str, pd.Series] = {}
    for kind, tally in tallies.items():
        drawn = point_figures(draw_totals(tally), wave_set.points)
        figures |= {f"{kind}.{name}": drawn[name] for name in ("f1", "strict_f1")}
        if kind != "clean":
            figures[f"{kind}.f1_drop"] = figures["clean.f1"] - drawn["f1"]
    title = f"{wave_set.title}, {snr_db:g} dB"
    return Scores(title, tallies["clean"].index.nunique(), estimate(figures))
