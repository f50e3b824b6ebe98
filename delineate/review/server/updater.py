"""Brings the outputs up to date with the corrections, in the background.

A save only has to write the corrections file, which is quick. Working out the result and
writing its tables takes seconds, so it is done here, once for any number of waiting edits.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from delineate.review.corrections import Corrections
from delineate.review.index import IndexRow
from delineate.review.page_data import describe_result
from delineate.review.server.archive import Archive

_KEPT_RESULTS = 8  # for the pages that are open; that of a day takes megabytes


class Updater:
    """One thread that updates recordings in the order in which they were edited.

    Attributes:
        errors: By name, why the last update failed.
    """

    def __init__(
        self,
        archive: Archive,
        load: Callable[[str], Corrections | None],
        on_written: Callable[[IndexRow], None],
    ) -> None:
        self._archive, self._load, self._on_written = archive, load, on_written
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._lock = threading.Lock()
        self._waiting: set[str] = set()
        self._running: str | None = None
        self._results: OrderedDict[str, dict[str, Any]] = OrderedDict()
        self.errors: dict[str, str] = {}

    def request(self, name: str) -> None:
        with self._lock:
            if name not in self._waiting:
                self._waiting.add(name)
                self._thread.submit(self._run, name)

    def list_unfinished(self) -> set[str]:
        with self._lock:
            return self._waiting | ({self._running} if self._running else set())

    def find_result(self, name: str) -> dict[str, Any] | None:
        """Return the latest result for the page. It is ready before the files are."""
        with self._lock:
            return self._results.get(name)

    def finish(self) -> None:
        """Wait until all outputs are up to date, and take no more work."""
        self._thread.shutdown()

    def _run(self, name: str) -> None:
        with self._lock:
            self._waiting.remove(name)
            self._running = name
        try:
            self._update(name)
            self.errors.pop(name, None)
        except Exception as error:  # the corrections are safe, and the page tells what failed
            self.errors[name] = self._archive.explain(error)
        with self._lock:
            self._running = None

    def _update(self, name: str) -> None:
        result = self._archive.analyse(name, self._load(name))
        described = describe_result(result)
        with self._lock:
            self._results[name] = described
            self._results.move_to_end(name)
            if len(self._results) > _KEPT_RESULTS:
                self._results.popitem(last=False)
            edited_since = name in self._waiting
        if not edited_since:
            self._on_written(self._archive.rewrite(name, result))
