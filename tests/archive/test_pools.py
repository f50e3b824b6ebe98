import os
from pathlib import Path, PurePosixPath

from delineate.archive.entries import Entry
from delineate.archive.outcome import Outcome
from delineate.archive.pools import run_in_processes


def crash_or_work(entry):
    first_try = not entry.path.exists()
    entry.path.touch()
    if entry.path.name == "always" or (entry.path.name == "once" and first_try):
        os._exit(1)
    return Outcome(entry, summary={"process": os.getpid()})


def test_a_crash_costs_only_the_recording_that_always_causes_it(tmp_path):
    names = ["a", "always", "once", "b", "c"]
    entries = [Entry(Path(tmp_path, name), PurePosixPath(name)) for name in names]
    outcomes = dict(run_in_processes(crash_or_work, entries, jobs=2))
    assert [outcomes[index].entry for index in range(5)] == entries
    assert "died" in outcomes.pop(1).error
    assert all(outcome.summary["process"] != os.getpid() for outcome in outcomes.values())
