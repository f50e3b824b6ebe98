"""The corrections files of a folder. One that has not changed is not read again."""

import threading
from pathlib import Path
from typing import Any, NamedTuple

from delineate.errors import InputError
from delineate.report.files.result_json import load_document
from delineate.review.corrections import Corrections
from delineate.review.corrections.document import ENDING, parse_corrections, write_corrections

NO_REVISION = "none"  # of a recording without a corrections file

Stamp = tuple[int, ...]


class Status(NamedTuple):
    revision: str
    reviewed_at: str | None


class Stored(NamedTuple):
    """A file's corrections, and the page's undo steps in it."""

    corrections: Corrections | None
    history: Any


class Store:
    """Hold `lock` from reading a file to writing what follows from it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.lock = threading.RLock()
        self._statuses: dict[str, tuple[Stamp, Status]] = {}
        self._last: tuple[str, Stamp, Stored] | None = None

    def locate(self, name: str, ending: str) -> Path:
        """Return a recording's file, unless a link or the name leads out of the folder."""
        path = self._folder / f"{name}{ending}"
        if not path.resolve().is_relative_to(self._folder.resolve()):
            raise InputError(f"{path} leads out of {self._folder}; put the file itself there.")
        return path

    def read(self, name: str) -> Stored:
        with self.lock:
            stamp = self._stamp(name)
            if not stamp:
                return Stored(None, None)
            if self._last and self._last[:2] == (name, stamp):
                return self._last[2]
            path = self.locate(name, ENDING)
            document = load_document(path, "corrections")
            stored = Stored(parse_corrections(document, str(path)), document.get("history"))
            self._last = name, stamp, stored
            return stored

    def load(self, name: str) -> Corrections | None:
        return self.read(name).corrections

    def write(self, name: str, corrections: Corrections, history: Any = None) -> None:
        with self.lock:
            write_corrections(corrections, self.locate(name, ENDING), history)
            self._last = name, self._stamp(name), Stored(corrections, history)

    def inspect(self, name: str) -> Status:
        with self.lock:
            stamp = self._stamp(name)
            if name not in self._statuses or self._statuses[name][0] != stamp:
                stored = self.load(name)
                revision = stored.revision if stored else NO_REVISION
                self._statuses[name] = (
                    stamp,
                    Status(revision, stored.reviewed_at if stored else None),
                )
            return self._statuses[name][1]

    def _stamp(self, name: str) -> Stamp:
        path = self.locate(name, ENDING)
        if not path.exists():
            return ()
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns
