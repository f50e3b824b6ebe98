"""A reviewer's corrections, applied to a recording and kept in an output folder."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from threading import Lock
from typing import Any

from delineate.analysis import Analysis, analyze, apply_method, reanalyze
from delineate.archive.contents import find_outcome, list_outcomes
from delineate.archive.failure import explain
from delineate.archive.outcome import Outcome
from delineate.archive.receipts import STATE_FOLDER
from delineate.archive.stored_result import Reopened, refresh_overview, reopen, rewrite_result
from delineate.errors import InputError, InputWarning
from delineate.memo import Memo
from delineate.readers import find_recordings, read
from delineate.readers.digitiser.options import ReportScale
from delineate.readers.discovery import holds_several, recording_name
from delineate.recording import MultiLeadRecording, Recording
from delineate.report.files.loading import load
from delineate.report.pdf.form import ReportForm
from delineate.result import Result
from delineate.review.corrections import Corrections, load_corrections
from delineate.review.corrections.corrected_result import conclude
from delineate.review.corrections.document import ENDING, write_corrections
from delineate.review.corrections.format_1 import infer_wave_changes
from delineate.review.corrections.recovery import recover_corrections
from delineate.review.corrections.wave_rows import have_same_places
from delineate.review.index import IndexRow
from delineate.review.merging import Conflict, find_base, merge_corrections
from delineate.saving.training_record import remove_record

AnyRecording = Recording | MultiLeadRecording
Leads = str | int | list[str] | None

_TRIED_CHANNELS = 16  # of a file whose channels have no names of their own


def apply_corrections(
    recording: AnyRecording,
    corrections: Corrections,
    model: Path | None = None,
    memo: Memo | None = None,
) -> Analysis:
    """Work out the result that follows from the corrections of a recording."""
    corrections.check(recording)
    memo = memo or Memo()

    def work_out(method: str, **edits: Any) -> Analysis:
        analysis = reanalyze(
            recording, model=model, calibration=corrections.calibration, memo=memo, **edits
        )
        return apply_method(analysis, method, model)

    return conclude(corrections, work_out)


def pick_reviewed(path: Path, corrections: Corrections) -> Path:
    """Of a file that holds several recordings, return the one that was reviewed."""
    inside = find_recordings(path) if holds_several(path) else []
    return next((each for each in inside if recording_name(each) == corrections.name), path)


def read_reviewed(
    path: Path, corrections: Corrections, lead: Leads, scale: ReportScale | None
) -> tuple[AnyRecording, Leads]:
    """Read the signal that was reviewed, and return it with the choice of leads that gave it."""
    first_error = None
    for choice in [lead] if lead is not None else _guess_leads(corrections):
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                recording = read(path, choice, corrections.fs, scale=scale)
            corrections.check(recording)  # which is stricter than the readers' warnings
        except InputError as error:
            first_error = first_error or error
        else:
            return recording, choice
    assert first_error is not None
    raise first_error


def _guess_leads(corrections: Corrections) -> Iterator[Leads]:
    yield list(corrections.leads) or corrections.lead
    if corrections.lead is None and not corrections.leads:
        yield from range(_TRIED_CHANNELS)


def find_corrections(out: Path, name: str, recording: AnyRecording) -> Corrections | None:
    """Return the corrections that a folder holds: their file, or else what their result shows."""
    if (path := out / f"{name}{ENDING}").exists():
        return load_corrections(path)
    outcome = find_outcome(out, name)
    if not (outcome and outcome.summary and outcome.summary["settings"].get("corrected")):
        return None
    return recover_corrections(load(out / f"{name}.json"), out / name, recording)


def join_corrections(
    earlier: Corrections, later: Corrections, recording: AnyRecording, model: Path | None
) -> tuple[Corrections, list[Conflict]]:
    """Return corrections that hold the work of both sets, which were made side by side."""
    proposed = analyze(recording, model=model, method=later.method, calibration=later.calibration)
    if earlier.wave_changes is None or later.wave_changes is None:
        earlier, later = infer_wave_changes(earlier, later, proposed.waves)
    return merge_corrections(find_base(earlier, later), earlier, later, proposed.rhythm.episodes)


def store_corrections(out: Path, name: str, corrections: Corrections) -> Path:
    """Write NAME.corrections.json."""
    path = out / f"{name}{ENDING}"
    write_corrections(corrections, path)
    return path


def set_aside(out: Path, name: str, corrections: Corrections) -> Path:
    """Keep a copy of corrections that are about to be merged or replaced."""
    copies = (out / STATE_FOLDER / f"{name}.{number}{ENDING}" for number in count(1))
    path = next(copy for copy in copies if not copy.exists())
    write_corrections(corrections, path)
    return path


class ReviewedFolder:
    """An output folder, as the review server needs it.

    Attributes:
        search: Where to look for recordings that have moved.
        model: A model folder to use instead of the one that made each result.
        training_data: Whether a corrected result gets a copy of its signal, to train on.
    """

    def __init__(
        self,
        folder: Path,
        search: Sequence[Path] = (),
        model: Path | None = None,
        training_data: bool = False,
    ) -> None:
        self.folder, self.search, self.model = folder, tuple(search), model
        self.training_data = training_data
        self._lock, self._memo = Lock(), Memo()
        self._last: tuple[str, Reopened] | None = None

    def refresh_summary(self) -> None:
        refresh_overview(self.folder)

    def list_rows(self) -> list[IndexRow]:
        return list(map(_as_row, list_outcomes(self.folder)))

    def analyse(self, name: str, corrections: Corrections | None) -> Result:
        recording, model, method, calibration = self._reopen(name)

        def analyse_unedited() -> Result:
            found = reanalyze(recording, None, model, calibration, memo=self._memo)
            return apply_method(found, method, model)

        corrections = corrections or find_corrections(self.folder, name, recording)
        if corrections is None:
            return analyse_unedited()
        result = apply_corrections(recording, corrections, model, self._memo)
        is_blank = (
            not (corrections.has_changes or corrections.reviewed_at)
            and corrections.report == ReportForm()
        )
        if is_blank and have_same_places(analyse_unedited().waves, corrections.waves):
            return replace(result, settings=result.settings | {"corrected": False})  # all undone
        return result

    def rewrite(self, name: str, result: Result) -> IndexRow:
        if not result.settings.get("corrected"):
            remove_record(result, self.folder / name)
        wants_signal = self.training_data and not (self.folder / f"{name}.hea").exists()
        return _as_row(rewrite_result(self.folder, name, result, training_data=wants_signal))

    def set_aside(self, name: str, corrections: Corrections) -> Path:
        return set_aside(self.folder, name, corrections)

    def explain(self, error: Exception) -> str:
        return explain(error)

    def _reopen(self, name: str) -> Reopened:
        """Edits come one recording at a time, so the last one stays open."""
        with self._lock:
            if self._last is None or self._last[0] != name:
                reopened = reopen(self.folder, name, self.search)
                self._last = name, reopened._replace(model=self.model or reopened.model)
            return self._last[1]


def _as_row(outcome: Outcome) -> IndexRow:
    return IndexRow(str(outcome.entry.name), outcome.summary, outcome.error, outcome.files)
