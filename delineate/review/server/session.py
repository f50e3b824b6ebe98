"""A folder under review: its work list, its pages, and the saving of corrections."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from delineate.errors import InputError
from delineate.review.corrections import Corrections
from delineate.review.corrections.document import describe_fields, parse_corrections
from delineate.review.index import IndexRow, rank_rows
from delineate.review.merging import Conflict, list_model_episodes, merge_corrections
from delineate.review.page_data import pack_waves, unpack_waves
from delineate.review.review_page import Page, make_page, read_page
from delineate.review.server.archive import Archive
from delineate.review.server.store import NO_REVISION, Store
from delineate.review.server.updater import Updater

_COMPARED = ("model_id", "rhythm", "n_beats")  # to tell that a page on disk shows the result
_PATIENCE_S = 2.0  # for which a page's question is held while its result is worked out


class ConflictError(Exception):
    """The corrections changed since the page that wants to save them last saw them.

    Attributes:
        conflicts: In a merge, what the reviewer has to decide first.
    """

    def __init__(self, conflicts: Sequence[Conflict] = ()) -> None:
        self.conflicts = conflicts


class Session:
    """The corrections file is the record of the work. All else is made again from it."""

    def __init__(self, archive: Archive) -> None:
        self._archive, self._store = archive, Store(archive.folder)
        self._rows: dict[str, IndexRow] = {}
        self._order: list[str] = []
        self._unedited: tuple[str, Corrections] | None = None
        self.updater = Updater(archive, self._store.load, self._keep_row)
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
        corrections, history = self._store.read(name)
        page = self._find_page(name, corrections)
        data = dict(page.data)
        if corrections is not None:
            data["corrections"] = describe_fields(corrections)
            data["waves"] = pack_waves(corrections.waves)
            self._catch_up(self._rows[name])
        revision = corrections.revision if corrections else NO_REVISION
        data["server"] = {"revision": revision, "history": history}
        self._unedited = None
        self.updater.prepare(name, lambda: self._load_shown(name, page.data))
        return Page(data, page.pieces)

    def save(self, name: str, document: dict[str, Any], seen: str) -> str:
        """Store corrections that build on the revision `seen`, and return their own revision."""
        corrections = self._parse(name, document)
        with self._store.lock:
            if self._store.inspect(name).revision != seen:
                raise ConflictError
            self._store.write(name, corrections, document.get("history"))
        self.updater.request(name)
        return corrections.revision

    def merge(
        self, name: str, document: dict[str, Any], base: dict[str, Any], choices: Mapping[str, str]
    ) -> str:
        """Join a page's corrections, which started from `base`, with whatever is stored.

        Args:
            choices: For each conflict's key, the side that wins: "earlier" or "later".
        """
        mine, common = self._parse(name, document), self._parse(name, base)
        with self._store.lock:
            stored = self._store.load(name)
            # So it is if nobody else has edited, and some of the page's own edits had arrived.
            if stored is None or (stored.builds_on(common) and mine.builds_on(stored)):
                merged, history = mine, document.get("history")
            else:
                merged, history = self._join(name, common, stored, mine, choices), None
            self._store.write(name, merged, history)
        self.updater.request(name)
        return merged.revision

    def describe_state(self, name: str, shown: str) -> dict[str, Any]:
        """Tell a page what is stored, and give it the result if it shows an older one."""
        result = self.updater.find_result(name, _PATIENCE_S)
        unfinished = name in self.updater.list_unfinished()
        revision = self._store.inspect(name).revision
        is_news = result and _find_revision(result["summary"]) == revision != shown
        return {
            "revision": revision,
            "updating": unfinished,
            "error": self.updater.errors.get(name),
            "result": result if is_news else None,
        }

    def _parse(self, name: str, document: dict[str, Any]) -> Corrections:
        """A page sends no waves but those that it changed; the others are as it was given them."""
        like = self._load_shown(name)
        source = document.get("recording")
        if isinstance(source, dict) and source.get("fingerprint") != like.fingerprint:
            raise InputError("These corrections were made for another recording.")
        return parse_corrections(document, "The page's data", like)

    def _load_shown(self, name: str, data: dict[str, Any] | None = None) -> Corrections:
        """Return the stored corrections; before the first edit, what the page opens with."""
        if stored := self._store.load(name):
            return stored
        unedited = self._unedited
        if data or unedited is None or unedited[0] != name:
            data = data or self._find_page(name, None).data
            document = data["corrections"] | {"waves": unpack_waves(data["waves"])}
            self._unedited = unedited = name, parse_corrections(document, "The result")
        return unedited[1]

    def _find_page(self, name: str, corrections: Corrections | None) -> Page:
        return self._read_stored_page(name) or self._analyse_page(name, corrections)

    def _join(
        self,
        name: str,
        base: Corrections,
        stored: Corrections,
        mine: Corrections,
        choices: Mapping[str, str],
    ) -> Corrections:
        keep_stored = [key for key, side in choices.items() if side == "earlier"]
        episodes = list_model_episodes(self._rows[name].summary)
        merged, conflicts = merge_corrections(base, stored, mine, episodes, keep_stored)
        if any(conflict.key not in choices for conflict in conflicts):
            raise ConflictError(conflicts)
        for replaced in (stored, mine):
            self._archive.set_aside(name, replaced)
        return merged

    def _catch_up(self, row: IndexRow) -> IndexRow:
        """Have a result updated that is behind its corrections, and show its mark already."""
        if row.summary is None:
            return row
        try:
            revision, reviewed_at = self._store.inspect(row.name)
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
        page, summary = read_page(self._store.locate(name, ".html")), self._rows[name].summary
        if page is None or summary is None:
            return None
        shown = page.data["result"]["summary"]
        return page if all(shown[key] == summary[key] for key in _COMPARED) else None

    def _analyse_page(self, name: str, corrections: Corrections | None) -> Page:
        self._store.locate(name, ".json")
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
