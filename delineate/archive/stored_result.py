"""One recording of an output folder: reading it again, and replacing or adding its result."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from delineate.archive.contents import find_outcome, list_outcomes, stays_inside
from delineate.archive.entries import Entry, list_entries
from delineate.archive.job import Job
from delineate.archive.namesakes import avoid_namesakes
from delineate.archive.outcome import Outcome
from delineate.archive.overview import claim_folder, refresh_overview
from delineate.archive.receipts import Receipt, hash_files, load_receipt
from delineate.archive.table import read_table
from delineate.errors import InputError, InputWarning
from delineate.readers import read, source_files
from delineate.readers.digitiser.options import ReportScale
from delineate.readers.request import LeadChoice
from delineate.recording import MultiLeadRecording, Recording
from delineate.report.files.guard import is_ours
from delineate.report.files.result_json import summarise
from delineate.report.pdf.form import ReportForm, find_form
from delineate.result import Result
from delineate.rhythm.calibration import Calibration
from delineate.saving.outputs import ENDINGS, PLOT_FORMATS, choose_outputs, save_analysis
from delineate.saving.training_record import save_corrected

__all__ = [
    "Reopened",
    "add_result",
    "list_outcomes",
    "name_result",
    "refresh_overview",
    "reopen",
    "rewrite_result",
]


class Reopened(NamedTuple):
    """A recording, and the settings that its result was made with."""

    recording: Recording | MultiLeadRecording
    model: Path | None
    method: str
    calibration: Calibration | None


def reopen(out: Path, name: str, search: Sequence[Path] = ()) -> Reopened:
    """Read the input of a result again, with the same leads, rate and scale.

    It is sought where it was, then by its file name in the folders of `search` and around `out`.
    Failing that, the signal that was saved with a corrected result is read.
    """
    outcome, receipt = _require_outcome(out, name), load_receipt(out, name)
    summary = outcome.summary
    assert summary is not None
    source = receipt.source if receipt else {}
    stored = summary["recording"]
    scale = source.get("scale")
    if scale:
        scale = ReportScale(**scale | {"crop": scale["crop"] and tuple(scale["crop"])})
    lead = source.get("lead", stored["leads"] or stored["lead"])
    fs = source.get("fs", stored["fs"])

    places = _list_places(out, outcome, source, search)
    existing = [path for path in places if source_files(path)[0].is_file()]
    same = [path for path in existing if receipt is None or receipt.has_input(path)]
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # they were given before
        if same:
            recording = read(same[0], lead, fs, scale=scale)
        elif is_ours(out / f"{name}.hea"):
            recording = read(out / f"{name}.hea")
        elif existing:
            raise InputError(f"{existing[0]} has changed since it was analysed; analyse it again.")
        else:
            raise InputError(
                f"The recording of {name} is no longer at {places[0]}; put it back, "
                "or give its folder with --recordings."
            )
    if len(recording) != stored["n_samples"]:
        raise InputError(f"{recording.files[0]} is not the recording of {name}; analyse it again.")
    if source.get("no_date"):
        recording = recording.without_date()
    calibration = summary["settings"].get("calibration")
    model = Path(source["model"]) if source.get("model") else None
    return Reopened(recording, model, summary["method"], calibration and Calibration(**calibration))


def rewrite_result(
    out: Path,
    name: str,
    analysis: Result,
    outputs: Iterable[str] | None = None,
    *,
    training_data: bool = True,
) -> Outcome:
    """Put a reviewer's result in place of a recording's, with its row of the summary and index.

    Args:
        outputs: Default: those that the recording has. NAME.json is always written, and so is
            the report once a reviewer has filled it in.
        training_data: Whether a corrected result gets a copy of its signal.
    """
    earlier = _require_outcome(out, name)
    endings = {file.removeprefix(f"{name}.") for file in earlier.files}
    if outputs is None:  # the labeler's probabilities do not follow an edit
        outputs = {kind for kind in ENDINGS if endings & set(ENDINGS[kind])} - {"probabilities"}
    if find_form(analysis.settings, analysis.recording.duration_s) != ReportForm():
        outputs = [*choose_outputs(outputs), "report"]
    plot = next((kind for kind in PLOT_FORMATS if kind in endings), PLOT_FORMATS[0])
    written = _save(out, earlier.entry.name, analysis, outputs, plot, training_data)
    summary = summarise(analysis) | {"name": name}
    if receipt := load_receipt(out, name):
        files = receipt.files | hash_files(out, written)
        # With no outputs to its credit, a recording whose corrections are deleted is redone.
        replace(receipt, outputs=[], files=files, summary=summary).save(out, name)
    entry = earlier.entry
    if not (receipt and receipt.source) and (listed := read_table(out).get(name)):
        entry = replace(entry, path=Path(listed.path))
    all_files = tuple(dict.fromkeys([*earlier.files, *written]))
    outcome = Outcome(entry, summary, None, earlier.warnings, all_files)
    refresh_overview(out, [outcome])
    return outcome


def name_result(out: Path, path: Path) -> str:
    """Return the name that an input has in a folder, or else a name that no other recording has."""
    [entry] = list_entries([path], out)
    opened = source_files(entry.path)[0]
    for outcome in list_outcomes(out):
        if outcome.entry.path.name in (entry.path.name, opened.name):
            name = str(outcome.entry.name)
            if _is_input(entry.path, outcome, load_receipt(out, name)):
                return name
    return str(avoid_namesakes([entry], out)[0].name)


def add_result(
    out: Path,
    analysis: Result,
    path: Path,
    outputs: Iterable[str] | None = None,
    plot: str = "png",
    *,
    lead: LeadChoice = None,
    fs: float | None = None,
    scale: ReportScale | None = None,
    model: Path | None = None,
    no_date: bool = False,
    training_data: bool = True,
) -> Outcome:
    """Save a result in any folder, under `name_result`, with how its input at `path` was read.

    Its date is left out with `no_date`, and also if the result that it replaces had it left out.
    """
    claim_folder(out)
    name = name_result(out, path)
    earlier = load_receipt(out, name)
    no_date = no_date or bool(earlier and earlier.source.get("no_date"))
    if no_date:
        analysis = replace(analysis, recording=analysis.recording.without_date())
    entry = Entry(list_entries([path], out)[0].path, PurePosixPath(name))
    kinds = choose_outputs(outputs, plot)
    files = _save(out, entry.name, analysis, kinds, plot, training_data)
    outcome = Outcome(entry, summarise(analysis) | {"name": name}, files=tuple(files))
    job = Job(analysis.model_id, model, analysis.method, lead, fs, scale, outputs=kinds, plot=plot)
    replace(job, no_date=no_date).make_receipt(outcome, out).save(out, name)
    refresh_overview(out, [outcome])
    return outcome


def _require_outcome(out: Path, name: str) -> Outcome:
    outcome = find_outcome(out, name) if stays_inside(name) else None
    if outcome is None:
        raise InputError(f"{out} has no result named {name}; analyse the recording into it.")
    return outcome


def _save(
    out: Path,
    name: PurePosixPath,
    analysis: Result,
    outputs: Iterable[str],
    plot: str,
    training_data: bool,
) -> list[str]:
    kinds = choose_outputs(["json", *choose_outputs(outputs, plot)], plot)
    folder = out / name.parent
    if training_data and analysis.settings.get("corrected"):
        written = save_corrected(analysis, folder, kinds, plot, name.name)
    else:
        written = save_analysis(analysis, folder, kinds, plot, name.name, undoing=True)
    return [str(name.parent / file.name) for file in written]


def _list_places(
    out: Path, outcome: Outcome, source: dict[str, Any], search: Sequence[Path]
) -> list[Path]:
    """List where an input may be. A relative path started in the folder of some earlier command."""
    name, given = outcome.entry.name, outcome.entry.path
    if not source and (listed := read_table(out).get(str(name))):
        given = Path(listed.path)
    places = [Path(source.get("file", given)), given]
    for folder in (*search, out.resolve().parent, out):
        places += [folder / given, folder / name.parent / given.name, folder / given.name]
    return list(dict.fromkeys(places))


def _is_input(path: Path, outcome: Outcome, receipt: Receipt | None) -> bool:
    if receipt:
        return receipt.has_input(path)
    return outcome.entry.path.parent == Path() or outcome.entry.path.resolve() == path.resolve()
