"""The files that describe a whole output folder: summary.csv and index.html."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from delineate.archive.contents import is_scratch, list_outcomes
from delineate.archive.entries import Entry
from delineate.archive.outcome import Outcome
from delineate.archive.receipts import STATE_FOLDER
from delineate.archive.table import TABLE, is_our_table, read_table, write_table
from delineate.errors import InputError
from delineate.readers import source_files
from delineate.report.files.guard import is_ours
from delineate.review.index import IndexRow, write_index

_WRITING = threading.Lock()  # so that the last overview to be written is also the newest


def claim_folder(out: Path) -> None:
    """Make the folder, and refuse one whose summary or index is someone else's."""
    out.mkdir(parents=True, exist_ok=True)
    for path, from_a_run in ((out / TABLE, is_our_table), (out / "index.html", is_ours)):
        if path.exists() and not from_a_run(path):
            raise InputError(
                f"{path} is not from an earlier run, so it is not overwritten; "
                "choose another output folder."
            )


def has_overview(out: Path) -> bool:
    """Tell whether a folder has a summary that must follow its contents."""
    return is_our_table(out / TABLE)


def remove_scratch(out: Path, entries: Sequence[Entry], before: float) -> None:
    """Delete the unfinished files of a killed run: those last written before the given time."""
    for below in {entry.name.parent for entry in entries}:
        for folder in (out / below, out / STATE_FOLDER / below):
            for path in folder.glob(".*.part*"):
                with suppress(FileNotFoundError):
                    if is_scratch(path.name) and path.stat().st_mtime < before:
                        path.unlink()


def refresh_overview(out: Path, fresh: Sequence[Outcome] = ()) -> list[Path]:
    """Write the table and the page, each with a row for every recording in the folder.

    Args:
        fresh: What has just been done. It takes the place of the rows of the same names.
    """
    with _WRITING:
        claim_folder(out)
        names = frozenset(str(outcome.entry.name) for outcome in fresh)
        visited = {outcome.entry.path.parent for outcome in fresh}
        earlier = [each for each in list_outcomes(out, but=names) if not _is_moot(each, visited)]
        outcomes = [*earlier, *fresh]
        if earlier:  # rows keep their places, and new ones go last
            places = {name: place for place, name in enumerate(read_table(out))}
            outcomes.sort(key=lambda outcome: places.get(str(outcome.entry.name), len(places)))
        rows = [IndexRow(str(o.entry.name), o.summary, o.error, o.files) for o in outcomes]
        return [write_table(out, outcomes), write_index(out, rows)]


def _is_moot(outcome: Outcome, visited: set[Path]) -> bool:
    """Tell whether a file that failed has since been taken out of its folder.

    A bare file name may be relative to another working folder, unless this run read from here too.
    """
    if outcome.error is None:
        return False
    path = outcome.entry.path
    in_known_folder = path.parent in visited or (path.parent != Path() and path.parent.is_dir())
    return in_known_folder and not source_files(path)[0].exists()
