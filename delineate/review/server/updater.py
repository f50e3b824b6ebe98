"""Brings the figures and the outputs up to date with the corrections, in the background.

A save only has to write the corrections file. One thread then works out the result for the page,
once for any number of waiting edits. Another writes the outputs when the reviewer pauses, since
those of a day take many seconds, for which the next edit should not have to wait.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from delineate.errors import InputError
from delineate.result import Result
from delineate.review.corrections import Corrections
from delineate.review.corrections.wave_rows import format_rows
from delineate.review.index import IndexRow
from delineate.review.page_data import describe_result
from delineate.review.server.archive import Archive

_KEPT_RESULTS = 8  # for the pages that are open; that of a day takes megabytes
_PAUSE_S_A_BEAT = 1e-4  # before the outputs are written: 0.2 s for a half hour, 10 s for a day


class Updater:
    """Updates recordings in the order in which they were edited.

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
        self._analyser = ThreadPoolExecutor(max_workers=1)
        self._writer = ThreadPoolExecutor(max_workers=1)
        self._news = threading.Condition()
        self._unanalysed: dict[str, object] = {}  # by name, its latest request
        self._unwritten: dict[str, object] = {}
        self._results: OrderedDict[str, dict[str, Any]] = OrderedDict()
        self._last_opened: str | None = None
        self._finishing = False
        self.errors: dict[str, str] = {}

    def request(self, name: str) -> None:
        request = object()
        with self._news:
            self._unanalysed[name] = self._unwritten[name] = request
            self._news.notify_all()
        self._analyser.submit(self._analyse, name, request)

    def prepare(self, name: str, load_shown: Callable[[], Corrections]) -> None:
        """Do for a recording that was just opened what its first edit would have to wait for."""

        def run() -> None:
            if name == self._last_opened and not self._finishing:
                with suppress(InputError, OSError):  # the first edit will tell the reviewer
                    shown = load_shown()
                    format_rows(shown.waves)
                    self._archive.analyse(name, shown)

        self._last_opened = name
        self._analyser.submit(run)

    def work_out(self, name: str) -> Result:
        """Return the result of the corrections as they are stored now."""
        return self._analyser.submit(lambda: self._archive.analyse(name, self._load(name))).result()

    def wait_for_analyses(self) -> None:
        """Wait until the labeler has run, and the results that were asked for are worked out."""
        self._analyser.submit(lambda: None).result()

    def list_unfinished(self) -> set[str]:
        with self._news:
            return set(self._unwritten)

    def find_result(self, name: str, patience_s: float) -> dict[str, Any] | None:
        """Return the latest result for the page, after waiting a while for one under way."""
        with self._news:
            self._news.wait_for(lambda: name not in self._unanalysed, patience_s)
            return self._results.get(name)

    def finish(self) -> None:
        """Wait until all outputs are up to date, and take no more work."""
        with self._news:
            self._finishing = True
            self._news.notify_all()
        self._analyser.shutdown()
        self._writer.shutdown()

    def _analyse(self, name: str, request: object) -> None:
        if self._unanalysed.get(name) is not request:
            return
        try:
            result = self._archive.analyse(name, self._load(name))
            described = describe_result(result)
        except Exception as error:  # the corrections are safe, and the page tells what failed
            self.errors[name] = self._archive.explain(error)
            self._tick_off(self._unwritten, name, request)
        else:
            with self._news:
                self._results[name] = described
                self._results.move_to_end(name)
                if len(self._results) > _KEPT_RESULTS:
                    self._results.popitem(last=False)
            self._writer.submit(self._write, name, request, result)
        self._tick_off(self._unanalysed, name, request)

    def _write(self, name: str, request: object, result: Result) -> None:
        def is_outdated() -> bool:
            return self._unwritten.get(name) is not request

        with self._news:
            pause_s = _PAUSE_S_A_BEAT * len(result.beats)
            self._news.wait_for(lambda: self._finishing or is_outdated(), pause_s)
        if is_outdated():
            return
        try:
            self._on_written(self._archive.rewrite(name, result))
            self.errors.pop(name, None)
        except Exception as error:
            self.errors[name] = self._archive.explain(error)
        self._tick_off(self._unwritten, name, request)

    def _tick_off(self, waiting: dict[str, object], name: str, request: object) -> None:
        with self._news:
            if waiting.get(name) is request:
                del waiting[name]
            self._news.notify_all()
