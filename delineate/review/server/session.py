"""A folder under review: its work list, its pages, and the saving of corrections."""

import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

from delineate.errors import InputError
from delineate.report.files.result_json import load_document
from delineate.review.corrections import Corrections
from delineate.review.corrections.document import (
    ENDING,
    make_document,
    parse_corrections,
    write_document,
)
from delineate.review.corrections.merging import merge_corrections
from delineate.review.index import IndexRow, rank_rows
from delineate.review.page_data import pack_waves
from delineate.review.review_page import Page, make_page, read_page
from delineate.review.server.archive import Archive
from delineate.review.server.updater import Updater

NO_REVISION = "none"  # of a recording without a corrections file
_COMPARED = ("model_id", "rhythm", "n_beats")  # to tell that a page on disk shows the result


class ConflictError(Exception):
    """The corrections changed since the page that wants to save them last saw them."""


class Session:
    """The corrections file is the record of the work. All else is made again from it."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._saving = threading.Lock()
        self._rows: dict[str, IndexRow] = {}
        self._order: list[str] = []
        self._fingerprints: dict[str, set[str]] = {}  # of the signals that the pages showed
        self._latest: dict[str, tuple[tuple[int, ...], str, str | None]] = {}
        self.updater = Updater(archive, self.load, self._keep_row)
        self.list_rows()

    def list_rows(self) -> list[IndexRow]:
        """Return the work list, and update whatever is behind its corrections, as after a crash.

        Next and previous keep this order until the list is shown again, so that a correction
        does not move a recording under the reviewer's feet.
        """
        self._rows = {row.name: row for row in self._archive.list_rows()}
        rows = rank_rows(map(self._catch_up, list(self._rows.values())))
        self._order = [row.name for row in rows if row.summary]
        return rows

    def list_names(self) -> list[str]:
        """Return the recordings that have a result, in the order of the work list."""
        return self._order

    def open_page(self, name: str) -> Page:
        """Return a recording's page with the corrections so far, and their undo history."""
        with self._saving:
            document, corrections = self._read(name)
        page = self._read_stored_page(name) or self._analyse_page(name, corrections)
        data = dict(page.data)
        if document is not None and corrections is not None:
            data["corrections"] = make_document(corrections)
            data["waves"] = pack_waves(corrections.waves)
            del data["corrections"]["waves"]
            self._catch_up(self._rows[name])
        data["server"] = {
            "revision": corrections.revision if corrections else NO_REVISION,
            "history": document.get("history") if document else None,
        }
        fingerprint = data["corrections"]["recording"]["fingerprint"]
        self._fingerprints.setdefault(name, set()).add(fingerprint)
        return Page(data, page.pieces)

    def save(self, name: str, document: dict[str, Any], seen: str, merge: bool = False) -> str:
        """Store corrections that build on the revision `seen`, and return their own revision.

        With `merge`, they are joined with whatever is stored.
        """
        corrections = parse_corrections(document, "The page's data")
        if name not in self._fingerprints:
            self.open_page(name)
        if corrections.fingerprint not in self._fingerprints[name]:
            raise InputError("These corrections were made for another recording.")
        with self._saving:
            if self._inspect(name)[0] != seen:
                stored = self.load(name) if merge else None
                if stored is None:
                    raise ConflictError
                document = make_document(merge_corrections(stored, corrections))
                corrections = parse_corrections(document, "The merged corrections")
            write_document(document, self._locate(name, ENDING))
            self._latest[name] = self._stamp(name), corrections.revision, corrections.reviewed_at
        self.updater.request(name)
        return corrections.revision

    def describe_state(self, name: str, shown: str) -> dict[str, Any]:
        """Tell a page what is stored, and give it the result if it shows an older one."""
        unfinished = name in self.updater.list_unfinished()
        with self._saving:
            revision, _ = self._inspect(name)
        result = self.updater.find_result(name)
        is_news = result and _find_revision(result["summary"]) == revision != shown
        return {
            "revision": revision,
            "updating": unfinished,
            "error": self.updater.errors.get(name),
            "result": result if is_news else None,
        }

    def load(self, name: str) -> Corrections | None:
        return self._read(name)[1]

    def _read(self, name: str) -> tuple[dict[str, Any] | None, Corrections | None]:
        path = self._locate(name, ENDING)
        if not path.exists():
            return None, None
        document = load_document(path, "corrections")
        return document, parse_corrections(document, str(path))

    def _locate(self, name: str, ending: str) -> Path:
        """Return a recording's file, unless a link or the name leads out of the folder."""
        folder = self._archive.folder
        path = folder / f"{name}{ending}"
        if not path.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"{path} leads out of {folder}; put the file itself there.")
        return path

    def _stamp(self, name: str) -> tuple[int, ...]:
        path = self._locate(name, ENDING)
        if not path.exists():
            return ()
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns

    def _inspect(self, name: str) -> tuple[str, str | None]:
        """Return the stored revision and its time of review. Only a changed file is read."""
        stamp = self._stamp(name)
        if name not in self._latest or self._latest[name][0] != stamp:
            stored = self.load(name)
            revision = stored.revision if stored else NO_REVISION
            self._latest[name] = stamp, revision, stored.reviewed_at if stored else None
        return self._latest[name][1:]

    def _catch_up(self, row: IndexRow) -> IndexRow:
        """Have a result updated that is behind its corrections, and show its mark already."""
        if row.summary is None:
            return row
        try:
            with self._saving:
                revision, reviewed_at = self._inspect(row.name)
        except InputError as error:
            self.updater.errors[row.name] = str(error)
            return row
        if revision in (NO_REVISION, _find_revision(row.summary)):
            return row
        if row.name not in self.updater.list_unfinished():
            self.updater.request(row.name)
        settings = row.summary["settings"] | {"reviewed_at": reviewed_at}
        return replace(row, summary=row.summary | {"settings": settings})

    def _keep_row(self, row: IndexRow) -> None:
        self._rows[row.name] = row

    def _read_stored_page(self, name: str) -> Page | None:
        """The page on disk holds the trace, so even a day opens without being analysed again."""
        page, summary = read_page(self._locate(name, ".html")), self._rows[name].summary
        if page is None or summary is None:
            return None
        shown = page.data["result"]["summary"]
        return page if all(shown[key] == summary[key] for key in _COMPARED) else None

    def _analyse_page(self, name: str, corrections: Corrections | None) -> Page:
        self._locate(name, ".json")
        result = self._archive.analyse(name, corrections)
        summary = self._rows[name].summary
        if summary and summary["model_id"] != result.model_id:
            note = (
                f"The stored result is from model {summary['model_id']}. This page was worked "
                f"out again with {result.model_id}, and your first edit replaces that result."
            )
            result = replace(result, notes=(*result.notes, note))
        return make_page(result)


def _find_revision(summary: dict[str, Any]) -> str:
    """Return the revision of the corrections that a result was worked out from."""
    return str(summary["settings"].get("review", {}).get("revision", NO_REVISION))
