"""An analysis as files in a folder."""

import json
import re
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

from delineate.atomic import atomic_path
from delineate.errors import InputError, InputWarning
from delineate.report.files.annotations import encode_annotations, encode_beat_annotations
from delineate.report.files.guard import check_targets
from delineate.report.files.per_sample import write_labels, write_probabilities
from delineate.report.files.result_json import summarise
from delineate.report.files.tables import write_lead_tables, write_table
from delineate.report.files.unnamed import UNNAMED, claim_stem
from delineate.result import Result

PLOT_FORMATS = ("png", "svg", "pdf")
ENDINGS = {  # of the files of each output
    "json": ("json",),
    "csv": ("beats.csv", "waves.csv", "by_lead.beats.csv"),
    "wfdb": ("waves",),
    "plot": PLOT_FORMATS,
    "html": ("html",),
    "check": ("check.png",),
    "wfdb-beats": ("beats",),
    "report": ("report.pdf",),
    "disclosure": ("disclosure.pdf",),
    "labels": ("labels.csv",),
    "probabilities": ("probabilities.npy",),
}
OUTPUTS = ("json", "csv", "wfdb", "plot", "html", "check", "wfdb-beats")  # the default

Writer = Callable[[Path], object]


def choose_outputs(outputs: Iterable[str] | None, plot: str = "png") -> tuple[str, ...]:
    """Check a choice of outputs. None and "default" are `OUTPUTS`; a string may list several.

    >>> choose_outputs("plot, JSON")
    ('json', 'plot')
    """
    if plot not in PLOT_FORMATS:
        raise InputError(f"There is no plot format {plot!r}; use {', '.join(PLOT_FORMATS)}.")
    names = outputs.split(",") if isinstance(outputs, str) else outputs
    wanted = {name.strip().lower() for name in (OUTPUTS if names is None else names)} - {""}
    if "default" in wanted:
        wanted = wanted - {"default"} | set(OUTPUTS)
    if unknown := sorted(wanted - set(ENDINGS)):
        raise InputError(f"There is no output {unknown[0]!r}; choose from {', '.join(ENDINGS)}.")
    return tuple(kind for kind in ENDINGS if kind in wanted)


def save_analysis(
    analysis: Result,
    folder: str | Path,
    outputs: Iterable[str] | None = None,
    plot: str = "png",
    name: str | None = None,
    *,
    undoing: bool = False,
) -> list[Path]:
    """Write the chosen outputs, each whole or not at all, and return their paths.

    Args:
        outputs: Any keys of `ENDINGS`. Default: `OUTPUTS`.
        plot: The picture's format: "png", "svg" or "pdf".
        name: The stem of the files. Default: the recording's name; without one, a free name.
        undoing: The reviewer has taken back every correction, so a corrected result may go.
    """
    recording = analysis.recording
    stem = make_stem(folder, recording.name if name is None else name)
    writers = _list_writers(analysis, stem)
    endings = [
        ending
        for kind in choose_outputs(outputs, plot)
        for ending in ((plot,) if kind == "plot" else ENDINGS[kind])
        if ending in writers
    ]

    def write(stem: Path) -> list[Path]:
        targets = {Path(f"{stem}.{ending}"): writers[ending] for ending in endings}
        check_targets(analysis, stem, list(targets), undoing)
        for target, writer in reversed(targets.items()):  # NAME.json last: it vouches for the rest
            with atomic_path(target) as scratch:
                writer(scratch)
        return list(targets)

    if name is not None or recording.files or recording.name != UNNAMED:
        return write(stem)
    with claim_stem(stem.parent, writers) as free:
        written = write(free)
    if free != stem:
        advice = f"{stem} holds another result, so this one is {free.name}; give name= to choose."
        warnings.warn(advice, InputWarning, stacklevel=3)
    return written


def make_stem(folder: str | Path, name: str) -> Path:
    """Return the path that the outputs add their endings to. No name leads out of the folder.

    >>> make_stem("out", "../a b.1").as_posix()
    'out/.._a b.1'
    """
    folder = Path(folder).expanduser()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; give a folder for the outputs.")
    name = re.sub(r"[/\\\x00-\x1f]", "_", name)
    return folder / (name if name.strip(". ") else "recording")


def _list_writers(analysis: Result, stem: Path) -> dict[str, Writer]:
    """Return what writes each file that this result can have, by the file's ending."""
    writers: dict[str, Writer] = {
        "json": lambda path: path.write_text(json.dumps(summarise(analysis), indent=2) + "\n"),
        "beats.csv": lambda path: write_table(analysis.beats, path),
        "waves.csv": lambda path: write_table(analysis.waves, path),
        "waves": lambda path: path.write_bytes(encode_annotations(analysis)),
        "beats": lambda path: path.write_bytes(encode_beat_annotations(analysis)),
        "labels.csv": lambda path: write_labels(analysis, path),
        "probabilities.npy": lambda path: write_probabilities(analysis, path),
        "html": lambda path: _write_page(analysis, path, Path(f"{stem}.html")),
        "report.pdf": lambda path: _write_report(analysis, path),
        "disclosure.pdf": lambda path: _write_disclosure(analysis, path),
        **dict.fromkeys(PLOT_FORMATS, lambda path: _write_plot(analysis, path)),
    }
    if analysis.by_lead:
        tables = {name: lead.beats for name, lead in analysis.by_lead.items()}
        writers["by_lead.beats.csv"] = lambda path: write_lead_tables(tables, path)
    shown = analysis.by_lead.get(analysis.recording.lead or "", analysis)
    if save_check := getattr(shown.recording, "save_check", None):
        writers["check.png"] = save_check
    return writers


def _write_plot(analysis: Result, path: Path) -> None:
    from delineate.report.figures.overlay import write_plot

    write_plot(analysis, path)


def _write_page(analysis: Result, path: Path, earlier: Path) -> None:
    from delineate.review.review_page import write_review

    write_review(analysis, path, earlier if "review" in analysis.settings else None)


def _write_report(analysis: Result, path: Path) -> None:
    from delineate.report.pdf.document import write_report

    write_report(analysis, path)


def _write_disclosure(analysis: Result, path: Path) -> None:
    from delineate.report.pdf.disclosure import write_disclosure

    write_disclosure(analysis, path)
