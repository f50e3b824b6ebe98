"""What is done to each recording of a run, wherever it runs."""

import os
import threading
import warnings
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import delineate
from delineate.archive.entries import Entry
from delineate.archive.failure import explain
from delineate.archive.outcome import Outcome
from delineate.archive.receipts import Receipt, fingerprint
from delineate.errors import InputError, InputWarning
from delineate.readers import read, source_files
from delineate.readers.digitiser.options import ReportScale
from delineate.report.files.result_json import summarise
from delineate.report.save import OUTPUTS, save_analysis
from delineate.rhythm.calibration import Calibration

# A Dask worker may run several threads, and Python's warning filters belong to the process.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Job:
    """The settings of a run. Calling it reads, analyses and saves one recording.

    Attributes:
        model_id: What `methods.identify` gives for the model and the method.
        force: Redo what an earlier run has done.
        base: Where relative paths start, since a worker's own folder may be another.
    """

    model_id: str
    model: Path | None = None
    method: str = "rules"
    lead: str | int | None = None
    fs: float | None = None
    scale: ReportScale | None = None
    calibration: Calibration | None = None
    out: Path | None = None
    outputs: tuple[str, ...] = OUTPUTS
    plot: str = "png"
    force: bool = False
    threads: int | None = None
    base: Path = field(default_factory=Path.cwd)

    def __call__(self, entry: Entry) -> Outcome:
        """Never raise: one bad file must not end the run."""
        try:
            with _ONE_AT_A_TIME:
                return self._resume(entry, self.base / self.out) if self.out else self._run(entry)
        except Exception as error:
            message = explain(error)
            if self.base != self.base.parent:
                message = message.replace(f"{self.base}{os.sep}", "")
            if str(entry.path) not in message:
                message = f"{entry.path}: {message}"
            return Outcome(entry, error=message)

    def _resume(self, entry: Entry, out: Path) -> Outcome:
        wanted = {self.plot if kind == "plot" else kind for kind in self.outputs}
        receipt = Receipt(out, entry, self._describe_origin(entry))
        if not self.force and (earlier := receipt.load(wanted)):
            return earlier
        outcome = self._run(entry)
        receipt.save(outcome, wanted)
        return outcome

    def _describe_origin(self, entry: Entry) -> dict[str, Any]:
        """List all that a result depends on."""
        sources = source_files(self.base / entry.path)
        return {
            "input": [entry.path.name, *(fingerprint(file) for file in sources)],
            "model": [self.model_id, self.method, delineate.__version__],
            "settings": repr((self.lead, self.fs, self.scale, self.calibration)),
        }

    def _run(self, entry: Entry) -> Outcome:
        from delineate.analysis import analyze

        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            analysis = analyze(
                read(self.base / entry.path, self.lead, self.fs, scale=self.scale),
                model=self.model and self.base / self.model,
                method=self.method,
                calibration=self.calibration,
                threads=self.threads,
            )
        if analysis.model_id != self.model_id:
            raise InputError(
                f"It met model {analysis.model_id}, not {self.model_id}; give every worker the "
                "same release and model, and leave the model as it is during a run."
            )
        doubts = dict.fromkeys(str(w.message) for w in caught if w.category is InputWarning)
        summary = summarise(analysis) | {"name": str(entry.name)}
        outcome = Outcome(entry, summary, warnings=tuple(doubts))
        if self.out is None:
            return outcome
        folder = self.base / self.out / entry.name.parent
        files = save_analysis(analysis, folder, self.outputs, self.plot, entry.name.name)
        return replace(outcome, files=tuple(str(entry.name.parent / file.name) for file in files))
