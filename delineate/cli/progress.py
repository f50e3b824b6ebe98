"""What the terminal shows while `delineate analyze` runs, and at its end."""

import json
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from delineate.archive.contents import find_outcome, is_corrected
from delineate.archive.entries import Entry
from delineate.archive.job import Job
from delineate.archive.namesakes import avoid_namesakes, find_namesake
from delineate.archive.outcome import Outcome
from delineate.archive.overview import claim_folder, has_overview, refresh_overview, remove_scratch
from delineate.archive.run import run_job
from delineate.cli import terminal
from delineate.cli.verdict_text import print_row, print_summary
from delineate.readers import source_files
from delineate.report.style import is_reviewed
from delineate.rhythm.verdict import Label

MAX_IN_FULL = 5  # more summaries than this would not fit a screen, so each gets one line


def run_and_print(
    job: Job,
    entries: Sequence[Entry],
    several: bool,
    as_json: bool,
    jobs: int,
    scheduler: str | None,
    passed_over: Sequence[Path] = (),
) -> bool:
    """Print each result as it comes, and tell whether all of them succeeded."""
    in_archive = job.out is not None and (several or has_overview(job.out))
    if job.out and in_archive:
        claim_folder(job.out)
    if job.out:
        entries = _name_apart(entries, job.out, in_archive)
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
        for file in passed_over:
            terminal.warn(f"{file}: Passed over as no known kind of ECG; name it to try it anyway.")
        terminal.note(_tally(outcomes) + _count_passed_over(passed_over))
    elif job.out and outcomes[0].files and not outcomes[0].kept:
        verb = "Already up to date (--force redoes it):" if outcomes[0].resumed else "Wrote"
        terminal.note(f"{verb} {_list_files(job.out, [Path(file) for file in outcomes[0].files])}")
    if kept := [str(outcome.entry.name) for outcome in outcomes if outcome.kept]:
        which = ", ".join(kept) if len(kept) <= MAX_IN_FULL else f"{len(kept):,} recordings"
        terminal.note(
            f"Left as a reviewer corrected it, and not analysed again: {which}. "
            "For a new analysis, choose another output folder."
        )
    if job.out and in_archive and (several or outcomes[0].error is None):
        remove_scratch(job.out, entries, before=started)
        rows = [_prefer_corrected(outcome, job.out) for outcome in outcomes]
        terminal.note(f"Wrote {_list_files(job.out, refresh_overview(job.out, rows))}")
    return all(outcome.error is None for outcome in outcomes)


def _name_apart(entries: Sequence[Entry], out: Path, in_archive: bool) -> Sequence[Entry]:
    """Keep an archive's results from other recordings of the same name. A lone one is replaced."""

    def exists(entry: Entry) -> bool:
        return source_files(entry.path)[0].is_file()

    if not in_archive:
        [entry] = entries
        other = find_namesake(entry, out, {})
        if other and exists(entry) and not is_corrected(out, str(entry.name)):
            terminal.warn(f"{entry.path}: Its result replaces that of {other} in {out}.")
        return entries
    renamed = avoid_namesakes(entries, out)
    for before, after in zip(entries, renamed, strict=True):
        if before != after and exists(after):
            terminal.note(
                f"{after.path} is named {after.name}: {before.name} is another recording."
            )
    return renamed


def _prefer_corrected(outcome: Outcome, out: Path) -> Outcome:
    """A run that fails on a recording does not take its corrected result out of the summary."""
    name = str(outcome.entry.name)
    if outcome.error is None or not is_corrected(out, name):
        return outcome
    return find_outcome(out, name) or outcome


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
    tally = f"{len(outcomes):,} recording{'' if len(outcomes) == 1 else 's'}: {', '.join(parts)}"
    if resumed := sum(outcome.resumed for outcome in outcomes):
        tally += f" ({resumed:,} from an earlier run)"
    summaries = [outcome.summary for outcome in outcomes if outcome.summary]
    rhythms = [summary["rhythm"] for summary in summaries if not is_reviewed(summary)]
    if reviewed := len(summaries) - len(rhythms):
        tally += f". {reviewed:,} reviewed"
    flagged = [rhythm["label"] for rhythm in rhythms if rhythm["needs_review"]]
    if not flagged:
        return f"{tally}."
    sinus = f", {flagged.count(Label.NSR):,} of them NSR" if Label.NSR in flagged else ""
    return f"{tally}. {len(flagged):,} need{'s' if len(flagged) == 1 else ''} review{sinus}."


def _count_passed_over(files: Sequence[Path]) -> str:
    if not files:
        return ""
    return f" {len(files):,} other file{' was' if len(files) == 1 else 's were'} passed over."


def _list_files(out: Path, files: Sequence[Path]) -> str:
    return f"{', '.join(file.name for file in files)} in {out}"
