"""An analysis as files in a folder."""

import json
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from delineate.atomic import atomic_path
from delineate.errors import InputError
from delineate.report.files.tables import write_table
from delineate.result import Result

OUTPUTS = ("json", "csv", "wfdb", "plot", "html", "check")
PLOT_FORMATS = ("png", "svg", "pdf")

Writer = Callable[[Result, Path], object]


def choose_outputs(outputs: Iterable[str] | None, plot: str = "png") -> tuple[str, ...]:
    """Check a choice of outputs. None is all of them, and a string may list several.

    >>> choose_outputs("plot, JSON")
    ('json', 'plot')
    """
    if plot not in PLOT_FORMATS:
        raise InputError(f"There is no plot format {plot!r}; use {', '.join(PLOT_FORMATS)}.")
    names = outputs.split(",") if isinstance(outputs, str) else outputs
    wanted = {name.strip().lower() for name in (OUTPUTS if names is None else names)} - {""}
    if unknown := sorted(wanted - set(OUTPUTS)):
        raise InputError(f"There is no output {unknown[0]!r}; choose from {', '.join(OUTPUTS)}.")
    return tuple(kind for kind in OUTPUTS if kind in wanted)


def save_analysis(
    analysis: Result,
    folder: str | Path,
    outputs: Iterable[str] | None = None,
    plot: str = "png",
    name: str | None = None,
) -> list[Path]:
    """Write the chosen outputs, each whole or not at all, and return their paths.

    Args:
        outputs: Any of "json" (NAME.json), "csv" (NAME.beats.csv, NAME.waves.csv), "wfdb"
            (NAME.waves), "plot" (NAME.png), "html" (NAME.html) and, for a digitised report,
            "check" (NAME.check.png). Default: all.
        plot: The picture's format: "png", "svg" or "pdf".
        name: The stem of the files. Default: the recording's name.
    """
    from delineate.report.files.guard import check_targets

    kinds: dict[str, dict[str, Writer]] = {
        "json": {"json": _write_json},
        "csv": {
            "beats.csv": lambda analysis, path: write_table(analysis.beats, path),
            "waves.csv": lambda analysis, path: write_table(analysis.waves, path),
        },
        "wfdb": {"waves": _write_annotations},
        "plot": {plot: _write_plot},
        "html": {"html": _write_page},
        "check": {},
    }
    if save_check := getattr(analysis.recording, "save_check", None):
        kinds["check"] = {"check.png": lambda _, path: save_check(path)}
    stem = make_stem(folder, analysis.recording.name if name is None else name)
    writers = {
        Path(f"{stem}.{suffix}"): writer
        for kind in choose_outputs(outputs, plot)
        for suffix, writer in kinds[kind].items()
    }
    check_targets(analysis, stem, list(writers))
    for target, writer in reversed(writers.items()):  # NAME.json last: it vouches for the rest
        with atomic_path(target) as scratch:
            writer(analysis, scratch)
    return list(writers)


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


def _write_json(analysis: Result, path: Path) -> None:
    from delineate.report.files.result_json import summarise

    path.write_text(json.dumps(summarise(analysis), indent=2) + "\n", encoding="ascii")


def _write_annotations(analysis: Result, path: Path) -> None:
    from delineate.report.files.annotations import encode_annotations

    path.write_bytes(encode_annotations(analysis))


def _write_plot(analysis: Result, path: Path) -> None:
    from delineate.report.figures.overlay import draw_sheet
    from delineate.rhythm.verdict import Span

    draw_sheet(analysis, Span(0, analysis.recording.duration_s)).write(path)


def _write_page(analysis: Result, path: Path) -> None:
    from delineate.report.review.review_page import write_review

    write_review(analysis, path)
