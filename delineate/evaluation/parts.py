"""The parts of an evaluation. Each loads its records at once, and scores them when it is run."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd
from rich.console import Console
from rich.progress import track

from delineate.analysis import analyze
from delineate.atomic import atomic_path
from delineate.datasets import cinc2017, cpsc2018, mitdb, nstdb
from delineate.datasets.holter import HolterRecord
from delineate.datasets.labelled import LabelledRecord
from delineate.datasets.marked import MarkedLead
from delineate.errors import InputError
from delineate.evaluation.bootstrap import Scores
from delineate.evaluation.holter import score_detections, tally_beats, tally_episodes
from delineate.evaluation.noise import score_noise
from delineate.evaluation.per_sample import UNKNOWN, precision_recall, true_classes
from delineate.evaluation.plots import Plots, plot_rhythm, plot_waves
from delineate.evaluation.rhythm import call_records, score_rhythm
from delineate.evaluation.waves import WAVE_SETS, WaveSet, load_wave_set, score_waves
from delineate.model import Model
from delineate.recording import Recording
from delineate.waves.probabilities import label_samples

TEST_ONLY = ("cpsc2018_ii", "cpsc2018_i")
PARTS = (*WAVE_SETS, "noise_ii", "noise_12", "mitdb", "cinc2017", *TEST_ONLY)
_OVERLAY_S = 30.0  # of a long record

Results = dict[str, Scores]
_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Evaluation:
    """The settings that all parts share; see conf/evaluate.yaml.

    Attributes:
        plots: The folder for pictures, or None to draw none.
    """

    model: Model
    fold: str
    root: Path
    methods: Sequence[str]
    snr_db: float
    max_records: int | None
    plots: Path | None
    worst: int

    def prepare(self, part: str) -> Callable[[], Results]:
        """Load a part's records, so that a missing database is reported before the long work."""
        if part in WAVE_SETS:
            return partial(self._score_waves, part, self._load_waves(part))
        if part.startswith("noise"):
            wave_set = self._load_waves(part.replace("noise", "ludb"))
            noises = nstdb.load("second" if self.fold == "test" else "first", self.root)
            return lambda: {part: score_noise(wave_set, self._find_waves, noises, self.snr_db)}
        if part == "mitdb":
            # MITDB never trains the labeler, so the test of beats takes every record.
            others = mitdb.load("val", self.root) if self.fold == "test" else []
            own = mitdb.load(self.fold, self.root)
            return partial(self._score_holter, own[: self.max_records], others[: self.max_records])
        if part == "cinc2017":
            return partial(
                self._score_rhythm, part, "CinC2017", cinc2017.load(self.fold, self.root)
            )
        if self.fold != "test":
            raise InputError(f"CPSC2018 is only for testing; give fold=test, or leave {part} out.")
        lead = part.removeprefix("cpsc2018_").upper()
        records = cpsc2018.load(self.root, lead)
        return partial(self._score_rhythm, part, f"CPSC2018 lead {lead}", records)

    def _load_waves(self, name: str) -> WaveSet:
        wave_set = load_wave_set(name, self.fold, self.root)
        names = [*dict.fromkeys(lead.recording.name for lead in wave_set.leads)][: self.max_records]
        leads = [lead for lead in wave_set.leads if lead.recording.name in names]
        return replace(wave_set, leads=leads)

    def _find_waves(self, recording: Recording) -> pd.DataFrame:
        return analyze(recording, model=self.model).waves

    def _score_waves(self, part: str, wave_set: WaveSet) -> Results:
        found = [self._find_waves(lead.recording) for lead in _progress(wave_set.leads, part)]
        scores = score_waves(wave_set, found)
        if self.plots:
            scores.tables["precision_recall"] = self._trace_curves(wave_set.leads)
            self._save(part, plot_waves(scores))
            worst = scores.tables["leads"].index[: self.worst]
            self._save(part, self._overlay_leads([wave_set.leads[index] for index in worst]))
        return {part: scores}

    def _trace_curves(self, leads: Sequence[MarkedLead]) -> pd.DataFrame:
        truths, probabilities = [], []
        for lead in leads:
            truth = true_classes(lead)
            truths.append(truth[truth != UNKNOWN])
            probabilities.append(label_samples(lead.recording, self.model)[truth != UNKNOWN])
        return precision_recall(np.concatenate(truths), np.concatenate(probabilities))

    def _overlay_leads(self, leads: Sequence[MarkedLead]) -> Plots:
        for rank, lead in enumerate(leads, 1):
            recording = lead.recording
            start_s = lead.spans.min() // recording.fs if recording.duration_s > _OVERLAY_S else 0
            analysis = analyze(recording, model=self.model)
            figure = analysis.plot(start_s, start_s + _OVERLAY_S, reference=lead.waves)
            yield f"worst_{rank}_{recording.name}", figure

    def _score_holter(self, own: Sequence[HolterRecord], others: Sequence[HolterRecord]) -> Results:
        beats, episodes = {}, {}
        for index, record in enumerate(_progress([*own, *others], "mitdb")):
            analysis = analyze(record.read(), model=self.model)
            beats[record.name] = tally_beats(record, analysis)
            if index < len(own):
                episodes[record.name] = tally_episodes(record, analysis.rhythm.episodes)
        return {
            "mitdb_beats": score_detections("MITDB beats", beats),
            "mitdb_episodes": score_detections("MITDB AF episodes, by duration", episodes),
        }

    def _score_rhythm(self, part: str, title: str, records: Sequence[LabelledRecord]) -> Results:
        records = records[: self.max_records]
        calls = call_records(_progress(records, part), self.methods, self.model)
        scores = {method: score_rhythm(f"{title}, {method}", calls[method]) for method in calls}
        if self.plots:
            self._save(part, plot_rhythm(title, scores))
            self._save(part, self._overlay_mistakes(records, calls[self.methods[0]]))
        return {f"{part}.{method}": scores[method] for method in scores}

    def _overlay_mistakes(self, records: Sequence[LabelledRecord], calls: pd.DataFrame) -> Plots:
        """Draw the wrong calls whose probability was furthest from the truth."""
        is_af = calls["truth"] == "A"
        distance = (calls["af_probability"].fillna(0) - is_af).abs()
        wrong = distance[is_af != (calls["label"] == "AF")].nlargest(self.worst)
        by_name = {record.name: record for record in records}
        for rank, name in enumerate(wrong.index, 1):
            analysis = analyze(by_name[name].read(), model=self.model, method=self.methods[0])
            yield f"worst_{rank}_{name}_{'missed' if is_af[name] else 'false'}_af", analysis.plot()

    def _save(self, part: str, plots: Plots) -> None:
        assert self.plots
        for name, figure in plots:
            with atomic_path(self.plots / part / f"{name}.png") as scratch:
                figure.savefig(scratch)


def _progress(items: Sequence[_Item], title: str) -> Iterable[_Item]:
    console = Console(stderr=True)
    return track(items, title, console=console, transient=True, disable=not console.is_terminal)
