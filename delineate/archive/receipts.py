"""The record, in an output folder, of where each result came from.

It lets a rerun carry on, and a reviewer's edit find the recording again.
"""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import Any

from delineate.atomic import write_text
from delineate.readers import source_files
from delineate.report.files.result_json import complete_summary

STATE_FOLDER = ".delineate"
SUFFIX = ".receipt"


@dataclass(frozen=True)
class Receipt:
    """Vouches for one recording's outputs. It is written after them. All is in JSON's types.

    Attributes:
        origin: What the result depends on: the input's content, the model and the settings.
        outputs: The outputs that were asked for, with the picture's format in place of "plot".
        files: The hash of each file that was written, by its path in the output folder.
        source: How to read the input again: "path" as it was given, the absolute "file", "lead",
            "fs", "scale", "model" and "no_date". Empty in a receipt of the first release.
    """

    origin: dict[str, Any]
    outputs: list[str]
    files: dict[str, str]
    summary: dict[str, Any]
    warnings: list[str]
    source: dict[str, Any] = field(default_factory=dict)

    def save(self, out: Path, name: PurePosixPath | str) -> None:
        write_text(locate_receipt(out, name), json.dumps(vars(self)))

    def is_intact(self, out: Path) -> bool:
        """Tell whether the files are as they were written."""
        try:
            return hash_files(out, self.files) == self.files
        except OSError:
            return False

    def has_input(self, path: Path) -> bool:
        """Tell whether a file has the content that the result came from, under any name."""
        return bool(self.origin["input"][1:] == describe_input(path)[1:])


def locate_receipt(out: Path, name: PurePosixPath | str) -> Path:
    return out / STATE_FOLDER / f"{name}{SUFFIX}"


def load_receipt(out: Path, name: PurePosixPath | str) -> Receipt | None:
    """Return a recording's receipt, or None if it has none that is whole."""
    try:
        stored = json.loads(locate_receipt(out, name).read_bytes())
        return Receipt(
            origin=stored["origin"] | {"input": list(stored["origin"]["input"])},
            outputs=list(stored["outputs"]),
            files=dict(stored["files"]),
            summary=complete_summary(stored["summary"]),
            warnings=list(stored["warnings"]),
            source=dict(stored.get("source", {})),
        )
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def describe_input(path: Path) -> list[str | None]:
    """Return an input's name, and a hash of each of its files."""
    return [path.name, *(_fingerprint(file) for file in source_files(path))]


def hash_files(out: Path, files: Iterable[str]) -> dict[str, str]:
    return {file: _hash(out / file) for file in files}


def _fingerprint(path: Path) -> str | None:
    """Hash an input's content, once for all the recordings that an archive file holds."""
    if not path.is_file():
        return None  # the reader will say what is wrong
    status = path.stat()
    return _hash_once(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=16)
def _hash_once(path: Path, *_version: int) -> str:
    return _hash(path)


def _hash(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb", buffering=0) as file:
        while block := file.read(1 << 16):
            digest.update(block)
    return digest.hexdigest()
