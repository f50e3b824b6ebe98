"""Three ways to run a function on every entry: here, in processes, and on a Dask cluster.

Each yields (index, outcome) as the outcomes arrive, and outlives the death of a worker.
"""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool

from delineate.archive.entries import Entry
from delineate.archive.outcome import Outcome
from delineate.errors import InputError

Work = Callable[[Entry], Outcome]
Arrivals = Generator[tuple[int, Outcome], None, None]

CONNECT_TIMEOUT_S = 10
_DIED = "The process that analysed it died; check that it has enough memory and is not corrupt."


def run_here(work: Work, entries: Sequence[Entry]) -> Arrivals:
    yield from enumerate(map(work, entries))


def run_in_processes(work: Work, entries: Sequence[Entry], jobs: int) -> Arrivals:
    """Give each process a pool of its own, so that a crash points at one recording."""
    waiting = deque(range(len(entries)))
    running: dict[Future[Outcome], tuple[int, ProcessPoolExecutor]] = {}
    retried: set[int] = set()

    def start_next(pool: ProcessPoolExecutor) -> None:
        if not waiting:
            pool.shutdown()
            return
        index = waiting.popleft()
        try:
            running[pool.submit(work, entries[index])] = index, pool
        except BrokenProcessPool:
            pool.shutdown()
            waiting.appendleft(index)
            start_next(_new_pool())

    try:
        for _ in range(min(jobs, len(entries))):
            start_next(_new_pool())
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                index, pool = running.pop(future)
                died = isinstance(future.exception(), BrokenProcessPool)
                retry = died and index not in retried  # the first death may not be its fault
                if retry:
                    retried.add(index)
                    waiting.appendleft(index)
                start_next(pool)
                if not retry:
                    yield index, Outcome(entries[index], error=_DIED) if died else future.result()
    finally:
        for _, pool in running.values():
            pool.shutdown(wait=False, cancel_futures=True)


def run_on_cluster(work: Work, entries: Sequence[Entry], scheduler: str) -> Arrivals:
    """Leave it to the scheduler to run again what a dead worker held."""
    from distributed import Client, KilledWorker, as_completed

    try:
        client = Client(scheduler, timeout=CONNECT_TIMEOUT_S)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {scheduler}; start one with `dask scheduler` "
            "and give the address that it prints."
        ) from error
    with client:
        indices = {future: i for i, future in enumerate(client.map(work, entries, pure=False))}
        for future in as_completed(indices):  # type: ignore[no-untyped-call]
            index = indices.pop(future)
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = Outcome(entries[index], error=_DIED)
            except Exception as error:  # `work` catches its own, so this is the cluster's
                raise InputError(
                    f"The cluster failed ({type(error).__name__}); check that the scheduler is up "
                    "and that its workers have this package, then run the command again."
                ) from error
            future.release()
            yield index, outcome


def _new_pool() -> ProcessPoolExecutor:
    # ONNX Runtime and the progress bar run threads, which a fork would leave broken.
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _follow_parent)


def _follow_parent() -> None:
    """End this worker silently on Ctrl-C, and when the command is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()
