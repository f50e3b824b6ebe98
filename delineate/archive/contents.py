"""What an output folder holds, from all the runs and corrections that wrote to it."""

import os
import re
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from delineate.archive.entries import Entry
from delineate.archive.outcome import Outcome
from delineate.archive.receipts import STATE_FOLDER, SUFFIX, Receipt, load_receipt
from delineate.archive.table import Listed, read_table
from delineate.errors import InputError
from delineate.report.files.result_json import complete_summary, load_document
from delineate.saving.outputs import ENDINGS

_ALL_ENDINGS = tuple(ending for endings in ENDINGS.values() for ending in endings)
_RECORD_ENDINGS = ("hea", "dat")  # the signal that is saved with a corrected result
_SCRATCH = re.compile(r"\.[0-9a-f]{12}\.part(\.\w+)?")  # as `atomic_path` names it
_PEEK = 256  # bytes; a result names its format first

_Version = tuple[int, int, int] | None
# A review server lists its folder after each edit, and only one recording's files have changed.
_parsed: dict[tuple[Path, str], tuple[list[_Version], Receipt | None, dict[str, Any] | None]] = {}


def list_outcomes(out: Path, but: frozenset[str] = frozenset()) -> list[Outcome]:
    """Return each recording of a folder as it stands now, in the order of its summary.csv."""
    listed = {name: row for name, row in read_table(out).items() if stays_inside(name)}
    receipts = _list_receipts(out)
    present = _list_files(out, {PurePosixPath(name).parent for name in (".", *receipts, *listed)})
    results = [file.removesuffix(".json") for file in present if file.endswith(".json")]
    names = dict.fromkeys([*listed, *sorted({*receipts, *results})])
    found = (_recall(out, name, listed.get(name), present) for name in names if name not in but)
    return [outcome for outcome in found if outcome]


def find_outcome(out: Path, name: str) -> Outcome | None:
    """Return one recording's result as it stands now, or None if the folder has none."""
    endings = (*_ALL_ENDINGS, *_RECORD_ENDINGS)
    present = {file for ending in endings if (out / (file := f"{name}.{ending}")).is_file()}
    return _recall(out, name, None, present)


def is_corrected(out: Path, name: str) -> bool:
    """Tell whether a reviewer has worked on a recording."""
    if (out / f"{name}.corrections.json").is_file():
        return True
    result = _load_result(out / f"{name}.json")
    return bool(result and result["settings"].get("corrected"))


def stays_inside(name: str) -> bool:
    """Tell whether the files of a name lie within the output folder."""
    path = Path(f"{name}.json")
    return not path.anchor and ".." not in path.parts


def is_scratch(file_name: str) -> bool:
    """Tell whether a file is one that is being written, or that a killed run left unfinished."""
    return _SCRATCH.fullmatch(file_name) is not None


def _recall(out: Path, name: str, listed: Listed | None, present: set[str]) -> Outcome | None:
    """A corrected result counts first, then the last run's failure, then the last result."""
    receipt, summary = _read_records(out, name)
    corrected = bool(summary and summary["settings"].get("corrected"))
    if receipt and not corrected and not (summary and f"{name}.json" in receipt.files):
        deleted = receipt.files and present.isdisjoint(receipt.files)
        summary = None if deleted else receipt.summary

    paths = (
        receipt and receipt.source.get("path"),
        listed and listed.path,
        summary and summary["recording"]["file"],
    )
    entry = Entry(Path(str(next(filter(None, paths), name))), PurePosixPath(name))
    if listed and listed.error and not corrected:
        return Outcome(entry, error=listed.error, resumed=True)
    if summary is None:
        return None
    endings = (*_ALL_ENDINGS, *(_RECORD_ENDINGS if corrected else ()))
    files = tuple(file for ending in endings if (file := f"{name}.{ending}") in present)
    warnings = tuple(receipt.warnings) if receipt else ()
    return Outcome(entry, summary | {"name": name}, None, warnings, files, resumed=True)


def _read_records(out: Path, name: str) -> tuple[Receipt | None, dict[str, Any] | None]:
    """Return a recording's receipt and its NAME.json, parsing them only if they have changed."""
    result = f"{out}/{name}.json"
    versions = [_find_version(f"{out}/{STATE_FOLDER}/{name}{SUFFIX}"), _find_version(result)]
    known = _parsed.get((out, name))
    if known is None or known[0] != versions:
        known = _parsed[out, name] = versions, load_receipt(out, name), _load_result(Path(result))
    return known[1:]


def _find_version(path: str) -> _Version:
    try:
        status = os.stat(path)  # noqa: PTH116 (a Path costs more than the call)
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _load_result(path: Path) -> dict[str, Any] | None:
    """Return a stored result, or None for any other file: it may be a large recording."""
    with suppress(OSError, InputError, LookupError, TypeError, ValueError):
        with path.open("rb") as file:
            if b'"delineate-result"' not in file.read(_PEEK):
                return None
        return complete_summary(load_document(path, "result"))
    return None


def _list_receipts(out: Path) -> list[str]:
    state = out / STATE_FOLDER
    names = []
    for folder, _, files in os.walk(state):
        prefix = _as_prefix(PurePosixPath(Path(folder).relative_to(state).as_posix()))
        receipts = (file for file in files if file.endswith(SUFFIX) and not is_scratch(file))
        names += [prefix + file.removesuffix(SUFFIX) for file in receipts]
    return names


def _list_files(out: Path, folders: set[PurePosixPath]) -> set[str]:
    """Return the paths, relative to `out`, of the files in some of its folders."""
    files = set()
    for folder in folders:
        prefix = _as_prefix(folder)
        with suppress(OSError):
            files |= {prefix + file.name for file in (out / folder).iterdir()}
    return {file for file in files if not is_scratch(file.rpartition("/")[2])}


def _as_prefix(folder: PurePosixPath) -> str:
    return "".join(f"{part}/" for part in folder.parts)
