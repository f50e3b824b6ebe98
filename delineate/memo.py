"""Steps that are not done again while their inputs stay the same.

A reviewer's edit changes a few beats of a day, and the recording is then analysed again. Within
`Memo.run`, a `remembered` step returns what it gave for equal arguments in the runs just before.
Anywhere else it is an ordinary function.
"""

import hashlib
import io
import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_KEPT_RUNS = 2  # an edit is worked out without the reviewer's rhythms, and then with them


class _Entry(NamedTuple):
    """What a step returned, and the entries of the steps that it called, by their keys."""

    value: Any
    inner: dict[bytes, "_Entry"]


class Memo:
    """What the steps returned in the last runs."""

    def __init__(self) -> None:
        self._runs: deque[dict[bytes, _Entry]] = deque(maxlen=_KEPT_RUNS)
        self._used: dict[bytes, _Entry] = {}
        self._names: dict[int, object] = {}  # by `id`, of what is not compared by its content
        self._constants: Sequence[object] = ()
        self._lock = threading.Lock()

    @contextmanager
    def run(self, constants: Sequence[object]) -> Iterator[None]:
        """Remember steps. The `constants` are large, and other ones make it forget all."""
        with self._lock:
            if list(map(id, constants)) != list(map(id, self._constants)):
                self._runs.clear()
            self._constants = constants
            self._names = {id(constant): place for place, constant in enumerate(constants)}
            token = _RUNNING.set(self)
            try:
                yield
            finally:
                _RUNNING.reset(token)
                self._runs.append(self._used)
                self._used, self._names = {}, {}

    def recall(self, call: object, work_out: Callable[[], Value]) -> Value:
        key, outer = self._make_key(call), self._used
        entry = next((run[key] for run in (outer, *self._runs) if key in run), None)
        if entry is None:
            self._used = {}
            try:
                entry = _Entry(work_out(), self._used)
            finally:
                self._used = outer
        outer |= {key: entry, **entry.inner}
        if not isinstance(entry.value, int | float | str | None):  # these are shared with others
            self._names[id(entry.value)] = key  # a later step's key need not read it all
        value: Value = entry.value
        return value

    def _make_key(self, call: object) -> bytes:
        names = self._names

        class Pickler(pickle.Pickler):
            def persistent_id(self, value: object) -> object:
                name = names.get(id(value))
                return None if name is None else repr(name)

        pickled = io.BytesIO()
        Pickler(pickled, protocol=5).dump(call)
        return hashlib.sha256(pickled.getbuffer()).digest()


_RUNNING: ContextVar[Memo | None] = ContextVar("memo", default=None)


def remembered(step: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Mark a step that depends on its arguments alone. No caller may change what it returns."""

    @wraps(step)
    def recall(*arguments: Arguments.args, **options: Arguments.kwargs) -> Value:
        if (memo := _RUNNING.get()) is None:
            return step(*arguments, **options)
        call = step.__module__, step.__qualname__, arguments, options
        return memo.recall(call, lambda: step(*arguments, **options))

    return recall
