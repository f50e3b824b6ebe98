"""What all parts of an evaluation share."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from rich.console import Console
from rich.progress import track

from delineate.analysis import Analysis, analyze
from delineate.atomic import atomic_path
from delineate.errors import InputError, InputWarning
from delineate.evaluation.output.plots import Plots
from delineate.evaluation.scoring.bootstrap import Scores
from delineate.model import Model
from delineate.recording import MultiLeadRecording, Recording

Results = dict[str, Scores]
# Scores a database's loaded records, and returns the results of each part that was asked for.
Scorer = Callable[[], dict[str, Results]]
_Record = TypeVar("_Record")
_Signal = TypeVar("_Signal")


@dataclass(frozen=True)
class Evaluation:
    """The settings of an evaluation; see conf/evaluate.yaml.

    Attributes:
        plots: The folder for pictures, or None to draw none.
    """

    model: Model
    fold: str = "val"
    root: Path = Path("data")
    methods: Sequence[str] = ("rules",)
    snr_db: float = 12
    max_records: int | None = None
    plots: Path | None = None
    worst: int = 0

    def analyze(self, recording: Recording | MultiLeadRecording) -> Analysis:
        return analyze(recording, model=self.model)

    def analyze_lead(self, recording: Recording, joint: Analysis | None) -> Analysis:
        """Return a lead's own result, taken from that of all the leads where there is one."""
        own = joint.by_lead.get(recording.lead or "") if joint else None
        return own if isinstance(own, Analysis) else self.analyze(recording)

    def save_plots(self, part: str, plots: Plots) -> None:
        assert self.plots
        for name, figure in plots:
            with atomic_path(self.plots / part / f"{name}.png") as scratch:
                figure.savefig(scratch)


def read_each(
    records: Sequence[_Record], read: Callable[[_Record], _Signal], title: str
) -> Iterator[tuple[_Record, _Signal]]:
    """Read the records in turn. A damaged one is left out with a warning, unless all are."""
    failures = 0
    for record in show_progress(records, title):
        try:
            signal = read(record)
        except InputError as error:
            failures += 1
            if failures == len(records):
                raise
            warnings.warn(f"Left out of {title}: {error}", InputWarning, stacklevel=1)
        else:
            yield record, signal


def show_progress(items: Sequence[_Record], title: str) -> Iterable[_Record]:
    console = Console(stderr=True)
    return track(items, title, console=console, transient=True, disable=not console.is_terminal)


def out_of(scores: Scores, whole: int) -> Scores:
    """Note how many of the `whole` number of records the scores lack."""
    return replace(scores, missing=max(whole - scores.records, 0))
