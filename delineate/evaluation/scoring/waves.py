"""The sets of marked leads, and a delineator's scores on them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from delineate.arrays import Floats
from delineate.datasets import ludb, qtdb
from delineate.datasets.records.marked import MarkedLead
from delineate.evaluation.scoring.bootstrap import Scores, draw_totals, estimate
from delineate.evaluation.scoring.per_sample import (
    confusion_matrix,
    sample_figures,
    tally_samples,
    true_classes,
)
from delineate.evaluation.scoring.points import (
    POINTS,
    count_beats_with_p,
    point_figures,
    tally_points,
)
from delineate.recording import Recording

WAVE_SETS = ("ludb_ii", "ludb_12", "qtdb")
_P_SPAN_S = 0.3  # QTDB: a P wave this long before a marked QRS would have been marked too

# Returns a row a wave: wave ("p", "qrs", "t"), onset and offset in samples, NaN where unknown.
WaveFinder = Callable[[Recording], pd.DataFrame]


def _marked_throughout(lead: MarkedLead) -> dict[str, Floats]:
    return dict.fromkeys(("p", "qrs", "t"), lead.spans)


def _marked_by_beat(lead: MarkedLead) -> dict[str, Floats]:
    waves = lead.waves
    beats = waves["wave"] == "qrs"
    onset, offset = waves["onset"][beats], waves["offset"][beats]
    t_offset = waves["offset"].where(waves["wave"] == "t").shift(-1)[beats]
    return {
        "p": np.column_stack([onset - _P_SPAN_S * lead.recording.fs, onset]),
        "qrs": np.column_stack([onset, t_offset.fillna(offset)]),
        "t": np.column_stack([offset, t_offset]),
    }


@dataclass(frozen=True)
class WaveSet:
    """Leads to delineate, the points that are scored, and where an unpaired wave is false."""

    title: str
    leads: Sequence[MarkedLead]
    points: Sequence[str] = POINTS
    scored_spans: Callable[[MarkedLead], dict[str, Floats]] = _marked_throughout

    def find_all(self, find_waves: WaveFinder) -> list[pd.DataFrame]:
        """Delineate each lead alone, with no help from its marks."""
        return [find_waves(lead.recording) for lead in self.leads]


def load_wave_set(name: str, fold: str, root: Path | None = None) -> WaveSet:
    """Load a fold of one of WAVE_SETS."""
    if name == "qtdb":
        points = [point for point in POINTS if point != "t_onset"]
        return WaveSet("QTDB", qtdb.load(fold, root), points, _marked_by_beat)
    title, leads = {"ludb_ii": ("lead II", ("ii",)), "ludb_12": ("12 leads", ludb.LEADS)}[name]
    return WaveSet(f"LUDB {title}", ludb.load(fold, root, leads))


def tally_leads(
    wave_set: WaveSet, found: Sequence[pd.DataFrame]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a tally for each lead, indexed by record; and how often each error in ms occurs."""
    tallies, errors = [], []
    for lead, waves in zip(wave_set.leads, found, strict=True):
        spans = wave_set.scored_spans(lead)
        tally, lead_errors = tally_points(waves, lead.waves, spans, lead.recording.fs)
        errors.append(lead_errors)
        sinus, af = lead.rhythm == "sinus", lead.rhythm in ("af", "flutter")
        with_p, beats = count_beats_with_p(waves, lead.spans) if af else (0, 0)
        tally |= {"af.with_p": with_p, "af.beats": beats}
        for count in ("hits", "misses"):
            tally[f"sinus.{count}"] = sinus * (
                tally[f"p_onset.{count}"] + tally[f"p_offset.{count}"]
            )
        tallies.append(tally | tally_samples(waves, true_classes(lead)))
    histograms = {
        point: pd.Series(np.concatenate([each[point] for each in errors])).round().value_counts()
        for point in wave_set.points
    }
    records = [lead.recording.name for lead in wave_set.leads]
    return pd.DataFrame(tallies, records), pd.DataFrame(histograms).fillna(0).sort_index()


def score_waves(wave_set: WaveSet, found: Sequence[pd.DataFrame]) -> Scores:
    """Score the waves that were found in each lead of the set."""
    tallies, errors = tally_leads(wave_set, found)
    totals = draw_totals(tallies)
    figures = point_figures(totals, wave_set.points) | sample_figures(totals)
    figures["p_in_af"] = 100 * totals["af.with_p"] / totals["af.beats"]
    sinus_p = totals["sinus.hits"] + totals["sinus.misses"]
    figures["p_sensitivity_in_sinus"] = 100 * totals["sinus.hits"] / sinus_p
    by_lead = point_figures(tallies.reset_index(drop=True), wave_set.points)
    leads = {
        "record": tallies.index,
        "lead": [lead.recording.lead for lead in wave_set.leads],
        "f1": by_lead["f1"],
        "strict_f1": by_lead["strict_f1"],
    }
    tables = {
        "errors_ms": errors,
        "confusion": confusion_matrix(tallies),
        "leads": pd.DataFrame(leads).sort_values("strict_f1", kind="stable"),
    }
    return Scores(wave_set.title, tallies.index.nunique(), estimate(figures), tables)
