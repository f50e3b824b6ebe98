"""From files, folders, globs and RECORDS lists to recordings, each with a name of its own."""

import glob
import itertools
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path, PurePosixPath

from delineate.errors import InputError
from delineate.readers import (
    find_container,
    find_passed_over,
    find_recordings,
    holds_several,
    list_files,
    recording_name,
    select_recordings,
)
from delineate.report.files.guard import is_ours
from delineate.saving.outputs import ENDINGS, PLOT_FORMATS

_NAMED = 10  # files, in an error's one line
_RESULT_ENDINGS = {"corrections.json", "dat", *itertools.chain(*ENDINGS.values())}
_INDEX = "index"  # a recording of this name would have the run's index.html as its page


@dataclass(frozen=True)
class Entry:
    """A recording's path, and the stem of its outputs relative to the output folder."""

    path: Path
    name: PurePosixPath


def is_collection(path: Path) -> bool:
    """Tell whether a path stands for any number of recordings."""
    return path.is_dir() or _is_list(path) or _is_glob(path) or holds_several(path)


def list_entries(paths: Sequence[Path], out: Path | None) -> list[Entry]:
    """Expand the paths, in order, with no recording twice."""
    entries: dict[Path, Entry] = {}
    for path in _drop_companions(paths):
        found = [entry for entry in _expand(path) if not _is_saved_signal(entry, path, out)]
        if not found and len(paths) == 1:
            others = [file.name for file in list_passed_over([path], [])]
            cause = f" None of these is a known kind of ECG: {_abridge(others)}." if others else ""
            raise InputError(
                f"There is no recording in {path}; check the path and the formats.{cause}"
            )
        # Among others, a path that gives nothing fails on its own, as a missing file does.
        for entry in found or [Entry(path, PurePosixPath(path.resolve().stem))]:
            entries.setdefault(Path(os.path.abspath(entry.path)), entry)  # noqa: PTH100
    return _separate_names(list(entries.values()), out)


def list_passed_over(paths: Sequence[Path], entries: Sequence[Entry]) -> list[Path]:
    """List the files in the given folders and globs that gave no entry.

    The companions of a recording, hidden files and this package's own results do not count.
    """
    files: list[Path] = []
    for path in paths:
        if path.is_dir() or _is_glob(path):
            for match in [path] if path.is_dir() else _list_matches(path):
                files += list_files(match) if match.is_dir() else [match]
    others = find_passed_over(dict.fromkeys(files), [entry.path for entry in entries])
    return [file for file in others if not _is_result(file)]


def _is_result(file: Path) -> bool:
    """Tell an output by its content, or by the result that it is named after."""
    try:
        if is_ours(file) or (file.name == "summary.csv" and is_ours(file.with_name("index.html"))):
            return True
        stems = [file.name[:dot] for dot, char in enumerate(file.name) if char == "."]
        ours = (stem for stem in stems if file.name[len(stem) + 1 :] in _RESULT_ENDINGS)
        return any(is_ours(file.with_name(f"{stem}.json")) for stem in ours)
    except OSError:
        return False


def _abridge(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more


def _list_matches(pattern: Path) -> list[Path]:
    return sorted(map(Path, glob.glob(str(pattern), recursive=True)))  # noqa: PTH207


def _is_list(path: Path) -> bool:
    return path.name.partition("-")[0] == "RECORDS" and path.is_file()


def _is_glob(path: Path) -> bool:
    return glob.has_magic(str(path)) and not path.exists()


def _drop_companions(paths: Sequence[Path]) -> list[Path]:
    """Drop the signal and annotation files that a shell's `*` lists beside their header."""
    headers = {path for path in paths if path.suffix.lower() == ".hea"}
    records = {header.with_suffix("") for header in headers}
    beside = [path for path in paths if path.name and path.with_suffix("") in records]
    companions = set(beside) - headers - set(select_recordings(beside))
    return [path for path in paths if path not in companions]


def _expand(path: Path) -> Iterator[Entry]:
    """Name each recording by its place below the folder, list or glob that led to it."""
    found: Iterable[Path]
    if path.is_dir():
        root, found = path, _skip_overlays(find_recordings(path))
    elif _is_list(path):
        root, found = path.parent, _read_list(path)
    elif _is_glob(path):
        root = Path(*itertools.takewhile(lambda part: not glob.has_magic(part), path.parts))
        found = _skip_overlays(_match_glob(path))
    else:
        root = path.parent
        found = find_recordings(path) if holds_several(path) else [_add_header_suffix(path)]
    for file in found:
        # The folders inside an export say nothing, and its own name may be a file in --out.
        on_disk = find_container(file) or file
        inside = on_disk.is_relative_to(root) and ".." not in on_disk.relative_to(root).parts
        folders = on_disk.relative_to(root).parent.parts if inside else ()
        yield Entry(file, PurePosixPath(*folders, recording_name(file)))


def _match_glob(pattern: Path) -> list[Path]:
    matches = _list_matches(pattern)
    found = select_recordings([match for match in matches if match.is_file()])
    return found + [file for match in matches if match.is_dir() for file in find_recordings(match)]


def _read_list(path: Path, above: frozenset[Path] = frozenset()) -> Iterator[Path]:
    """Follow PhysioNet's convention: a record a line, or a folder with a list of its own."""
    if path.resolve() in above:
        return
    for line in path.read_text(encoding="utf-8-sig", errors="replace").splitlines():
        line = line.strip()
        if not line or line.startswith("#"):
            continue
        if not line.isprintable():
            raise InputError(f"{path} is not a list of records; it should have one name a line.")
        item = _add_header_suffix(path.parent / line)
        if (item / "RECORDS").is_file():
            yield from _read_list(item / "RECORDS", above | {path.resolve()})
        else:
            yield from find_recordings(item) if item.is_dir() else [item]


def _add_header_suffix(path: Path) -> Path:
    header = Path(f"{path}.hea")
    return header if not path.is_file() and header.is_file() else path


def _skip_overlays(files: Iterable[Path]) -> list[Path]:
    """Leave out the pictures of an earlier run, which would pass for a device's reports."""
    return [file for file in files if not (file.suffix[1:] in PLOT_FORMATS and is_ours(file))]


def _is_saved_signal(entry: Entry, given: Path, out: Path | None) -> bool:
    """Tell whether a search came upon the copy of a signal that lies with its corrected result."""
    if out is None or entry.path.suffix != ".hea" or not (given.is_dir() or _is_glob(given)):
        return False
    beside_result = entry.path.with_suffix(".waves").exists()
    in_out = beside_result and entry.path.resolve().is_relative_to(out.resolve())
    return in_out and is_ours(entry.path)


def _separate_names(entries: list[Entry], out: Path | None) -> list[Entry]:
    """Tell equal names apart by their folders, then by their formats, and last by a number."""
    for rename in (_name_by_folder, _name_by_format):
        groups = defaultdict(list)
        for index, entry in enumerate(entries):
            groups[_fold(entry.name)].append(index)
        for group in groups.values():
            if len(group) > 1:
                for index, name in zip(group, rename([entries[i] for i in group]), strict=True):
                    entries[index] = replace(entries[index], name=name)

    inputs = _find_inputs_in(out, entries) if out else {}
    taken = {_INDEX}
    for index, entry in enumerate(entries):
        name, number = entry.name, 1
        while _fold(name) in taken or inputs.get(_fold(name), set()) - {entry.path}:
            number += 1
            name = PurePosixPath(f"{entry.name}_{number}")
        taken.add(_fold(name))
        entries[index] = replace(entry, name=name)
    return entries


def _name_by_folder(group: list[Entry]) -> list[PurePosixPath]:
    folders = [entry.path.parent.resolve() for entry in group]
    if len(set(folders)) == 1 or len({folder.anchor for folder in folders}) > 1:
        return [entry.name for entry in group]
    common = os.path.commonpath(folders)
    return [
        PurePosixPath(*folder.relative_to(common).parts, entry.name.name)
        for folder, entry in zip(folders, group, strict=True)
    ]


def _name_by_format(group: list[Entry]) -> list[PurePosixPath]:
    return [PurePosixPath(f"{entry.name}_{entry.path.suffix[1:]}") for entry in group]


def _find_inputs_in(out: Path, entries: list[Entry]) -> dict[str, set[Path]]:
    """Map each name whose outputs could land on an input, as `a` on `a.beats.csv`, to those."""
    target, resolve = out.resolve(), cache(Path.resolve)
    inputs = defaultdict(set)
    for entry in entries:
        folder = resolve(entry.path.parent)
        if folder.is_relative_to(target):
            stem = PurePosixPath(*folder.relative_to(target).parts, entry.path.name)
            while stem.suffix:
                stem = stem.with_suffix("")
                inputs[_fold(stem)].add(entry.path)
    return inputs


def _fold(name: PurePosixPath) -> str:
    """Equal for names that a file system without case, or a WFDB record name, would confuse."""
    return re.sub(r"[^\w/-]", "_", str(name)).casefold()
