"""A job over all the entries, with the outcomes in the order of the input."""

import os
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace

from delineate.archive import pools
from delineate.archive.entries import Entry
from delineate.archive.job import Job
from delineate.archive.outcome import Outcome


def run_job(
    job: Job,
    entries: Sequence[Entry],
    jobs: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[float, float], None] = lambda done, total: None,
) -> Generator[Outcome, None, None]:
    """Run on a Dask cluster, or in `jobs` processes that share the cores; 0 is one a core."""
    cores = _count_cores()
    jobs = min(jobs or cores, len(entries))
    if scheduler is not None:
        arrivals = pools.run_on_cluster(replace(job, threads=1), entries, scheduler)
    elif jobs > 1:
        shared = replace(job, threads=max(cores // jobs, 1))
        arrivals = pools.run_in_processes(shared, entries, jobs)
    else:
        arrivals = pools.run_here(job, entries)

    early: dict[int, Outcome] = {}
    due = 0
    on_progress(0, len(entries))
    with closing(arrivals):
        for index, outcome in arrivals:
            early[index] = outcome
            on_progress(due + len(early), len(entries))
            while due in early:
                yield early.pop(due)
                due += 1


def _count_cores() -> int:
    """Count the cores that this process may use, which a batch system may have limited."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
