"""Recordings that have the name of another one, whose result an earlier run left in the folder."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from delineate.archive.entries import Entry
from delineate.archive.receipts import STATE_FOLDER, load_receipt
from delineate.archive.table import Listed, read_table


def find_namesake(entry: Entry, out: Path, listed: Mapping[str, Listed]) -> str | None:
    """Return the path of the other recording whose result has an entry's name, if there is one.

    A file that has changed in its place, or that has moved unchanged, is no other recording.

    Args:
        listed: The rows of the folder's summary, which has the paths that old receipts lack.
    """
    receipt, row = load_receipt(out, entry.name), listed.get(str(entry.name))
    if receipt is None:
        return None
    given = receipt.source.get("path") or (row and row.path)
    if not given:
        return None
    earlier, path = Path(receipt.source.get("file", given)), entry.path.absolute()
    if earlier == path or earlier.resolve() == path.resolve() or receipt.has_input(path):
        return None
    return str(given)


def avoid_namesakes(entries: Sequence[Entry], out: Path) -> list[Entry]:
    """Number each entry whose name belongs to another recording: `ecg_2`, the same each time."""
    if not (out / STATE_FOLDER).is_dir():
        return list(entries)
    listed = read_table(out)
    taken = {str(entry.name).casefold() for entry in entries}

    def rename(entry: Entry) -> Entry:
        if find_namesake(entry, out, listed) is None:
            return entry
        names = (PurePosixPath(f"{entry.name}_{number}") for number in itertools.count(2))
        unused = (replace(entry, name=name) for name in names if str(name).casefold() not in taken)
        renamed = next(each for each in unused if find_namesake(each, out, listed) is None)
        taken.add(str(renamed.name).casefold())
        return renamed

    return [rename(entry) for entry in entries]
