"""The record, in an output folder, of where each result came from. It lets a rerun carry on."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from delineate.archive.entries import Entry
from delineate.archive.outcome import Outcome
from delineate.atomic import write_text
from delineate.errors import InputError
from delineate.report.files.result_json import load_document

STATE_FOLDER = ".delineate"


@dataclass(frozen=True)
class Receipt:
    """Vouches for one recording's outputs. It is written after them, and holds their hashes.

    Attributes:
        origin: The input, model and settings, in JSON's types.
    """

    out: Path
    entry: Entry
    origin: dict[str, Any]

    def save(self, outcome: Outcome, outputs: set[str]) -> None:
        stored = {
            "origin": self.origin,
            "outputs": sorted(outputs),
            "files": {name: _hash(self.out / name) for name in outcome.files},
            "summary": outcome.summary,
            "warnings": outcome.warnings,
        }
        write_text(self._path, json.dumps(stored))

    def load(self, outputs: set[str]) -> Outcome | None:
        """Return the earlier outcome, if it has this origin and its files are as it left them."""
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            stored = json.loads(self._path.read_bytes())
            if stored["origin"] != self.origin or not outputs <= set(stored["outputs"]):
                return None
            files = stored["files"]
            intact = all(_hash(self.out / name) == files[name] for name in files)
            if summary := stored["summary"] if intact else self._load_corrected():
                doubts = tuple(stored["warnings"])
                return Outcome(self.entry, summary, None, doubts, tuple(files), resumed=True)
        return None

    @property
    def _path(self) -> Path:
        return self.out / STATE_FOLDER / f"{self.entry.name}.receipt"

    def _load_corrected(self) -> dict[str, Any] | None:
        """A result that a reviewer has since corrected stands."""
        with suppress(InputError):
            summary = load_document(self.out / f"{self.entry.name}.json", "result")
            if summary["settings"].get("corrected"):
                return summary | {"name": str(self.entry.name)}
        return None


def fingerprint(path: Path) -> str | None:
    """Hash an input's content, once for all the recordings that an archive file holds."""
    if not path.is_file():
        return None  # the reader will say what is wrong
    status = path.stat()
    return _hash_once(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=16)
def _hash_once(path: Path, *_version: int) -> str:
    return _hash(path)


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
