"""What the terminal shows while `delineate analyze` runs, and at its end."""

import json
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from delineate.archive.entries import Entry
from delineate.archive.job import Job
from delineate.archive.outcome import Outcome
from delineate.archive.overview import claim_folder, remove_scratch, write_overview
from delineate.archive.run import run_job
from delineate.cli import terminal
from delineate.cli.verdict_text import print_row, print_summary
from delineate.rhythm.verdict import Label

MAX_IN_FULL = 5  # more summaries than this would not fit a screen, so each gets one line


def run_and_print(
    job: Job,
    entries: Sequence[Entry],
    several: bool,
    as_json: bool,
    jobs: int,
    scheduler: str | None,
) -> bool:
    """Print each result as it comes, and tell whether all of them succeeded."""
    if several and job.out:
        claim_folder(job.out)
    started = time.time()
    outcomes: list[Outcome] = []
    try:
        with (
            terminal.progress_bar("Analysing", shown=len(entries) > 1) as on_progress,
            closing(run_job(job, entries, jobs, scheduler, on_progress)) as arrivals,
        ):
            for outcome in arrivals:
                _print_outcome(outcome, as_json, len(entries))
                outcomes.append(outcome)
    except KeyboardInterrupt:
        remedy = " Run the same command again to carry on." if job.out else ""
        terminal.note(f"Stopped after {len(outcomes):,} of {len(entries):,}.{remedy}")
        raise
    if several:
        terminal.note(_tally(outcomes))
        if job.out:
            remove_scratch(job.out, entries, before=started)
            terminal.note(f"Wrote {_list_files(job.out, write_overview(job.out, outcomes))}")
    elif job.out and (files := outcomes[0].files):
        verb = "Already up to date (--force redoes it):" if outcomes[0].resumed else "Wrote"
        terminal.note(f"{verb} {_list_files(job.out, [Path(file) for file in files])}")
    return all(outcome.error is None for outcome in outcomes)


def _print_outcome(outcome: Outcome, as_json: bool, total: int) -> None:
    for warning in outcome.warnings:
        terminal.warn(f"{outcome.entry.path}: {warning}")
    if outcome.summary is None:
        terminal.fail(str(outcome.error))
    elif as_json:
        terminal.say(json.dumps(outcome.summary))
    elif total > MAX_IN_FULL:
        print_row(outcome.summary)
    else:
        print_summary(outcome.summary, outcome.warnings)
        if total > 1:
            terminal.say("")


def _tally(outcomes: Sequence[Outcome]) -> str:
    counts = Counter(o.summary["rhythm"]["label"] if o.summary else "failed" for o in outcomes)
    parts = [f"{counts[label]:,} {label}" for label in (*Label, "failed") if counts[label]]
    resumed = sum(outcome.resumed for outcome in outcomes)
    return f"{len(outcomes):,} recording{'' if len(outcomes) == 1 else 's'}: {', '.join(parts)}" + (
        f" ({resumed:,} from an earlier run)." if resumed else "."
    )


def _list_files(out: Path, files: Sequence[Path]) -> str:
    return f"{', '.join(file.name for file in files)} in {out}"
