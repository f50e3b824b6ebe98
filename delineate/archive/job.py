"""What is done to each recording of a run, wherever it runs."""

import os
import threading
import warnings
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import delineate
from delineate.archive.contents import find_outcome, is_corrected
from delineate.archive.entries import Entry
from delineate.archive.failure import explain
from delineate.archive.outcome import Outcome
from delineate.archive.receipts import Receipt, describe_input, hash_files, load_receipt
from delineate.errors import InputError, InputWarning
from delineate.readers import read, source_files
from delineate.readers.digitiser.options import ReportScale
from delineate.readers.request import LeadChoice
from delineate.report.files.result_json import summarise
from delineate.rhythm.calibration import Calibration
from delineate.saving.outputs import OUTPUTS, save_analysis

# A Dask worker may run several threads, and Python's warning filters belong to the process.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Job:
    """The settings of a run. Calling it reads, analyses and saves one recording.

    Attributes:
        model_id: What `analysis.identify` gives for the model and the method.
        force: Redo what an earlier run has done, unless a reviewer has corrected it.
        no_date: Keep only the time of day of the recording's start.
        base: Where relative paths start, since a worker's own folder may be another.
    """

    model_id: str
    model: Path | None = None
    method: str = "rules"
    lead: LeadChoice = None
    fs: float | None = None
    scale: ReportScale | None = None
    calibration: Calibration | None = None
    out: Path | None = None
    outputs: tuple[str, ...] = OUTPUTS
    plot: str = "png"
    force: bool = False
    no_date: bool = False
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

    def make_receipt(
        self, outcome: Outcome, out: Path, origin: dict[str, Any] | None = None
    ) -> Receipt:
        """Return the record of a result that this job's settings gave."""
        assert outcome.summary is not None
        path = outcome.entry.path
        source = {
            "path": str(path),
            "file": str(self.base / path),
            "lead": self.lead,
            "fs": self.fs,
            "scale": self.scale and asdict(self.scale),
            "model": self.model and str(self.base / self.model),
            "no_date": self.no_date,
        }
        return Receipt(
            origin=origin or self._describe_origin(outcome.entry),
            outputs=sorted(self._wanted),
            files=hash_files(out, outcome.files),
            summary=outcome.summary,
            warnings=list(outcome.warnings),
            source=source,
        )

    @property
    def _wanted(self) -> set[str]:
        return {self.plot if kind == "plot" else kind for kind in self.outputs}

    def _resume(self, entry: Entry, out: Path) -> Outcome:
        name, origin = str(entry.name), self._describe_origin(entry)
        receipt = load_receipt(out, name)
        if is_corrected(out, name) and (corrected := find_outcome(out, name)):
            self._check_same_input(entry, receipt, corrected)
            if self.no_date and corrected.summary and corrected.summary["recording"].get("start"):
                raise InputError(
                    "Its corrected result holds the date, and is kept; apply its corrections "
                    "again with delineate correct --no-date."
                )
            return replace(corrected, entry=entry, kept=True)
        same_work = receipt and receipt.origin == origin and self._wanted <= set(receipt.outputs)
        if receipt and same_work and not self.force and receipt.is_intact(out):
            doubts, files = tuple(receipt.warnings), tuple(receipt.files)
            return Outcome(entry, receipt.summary, None, doubts, files, resumed=True)
        outcome = self._run(entry)
        self.make_receipt(outcome, out, origin).save(out, name)
        return outcome

    def _check_same_input(self, entry: Entry, receipt: Receipt | None, corrected: Outcome) -> None:
        """Never pass a corrected result off as that of another recording."""
        assert corrected.summary is not None
        path = self.base / entry.path
        reviewed = corrected.summary["recording"]["file"]
        if not (receipt.has_input(path) if receipt else reviewed == source_files(path)[0].name):
            raise InputError(
                f"{entry.name} in the output folder is a corrected result of another recording, or "
                "of this file before it changed, so it is kept; choose another output folder."
            )

    def _describe_origin(self, entry: Entry) -> dict[str, Any]:
        """List all that a result depends on."""
        return {
            "input": describe_input(self.base / entry.path),
            "model": [self.model_id, self.method, delineate.__version__],
            "settings": repr((self.lead, self.fs, self.scale, self.calibration)),
        } | ({"no_date": True} if self.no_date else {})

    def _run(self, entry: Entry) -> Outcome:
        from delineate.analysis import analyze

        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            recording = read(self.base / entry.path, self.lead, self.fs, scale=self.scale)
            analysis = analyze(
                recording.without_date() if self.no_date else recording,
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
