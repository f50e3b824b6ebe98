"""What came of one recording."""

from dataclasses import dataclass
from typing import Any

from delineate.archive.entries import Entry


@dataclass(frozen=True)
class Outcome:
    """A summary or an error, small enough to send between processes.

    Attributes:
        summary: The object that `--json` prints; None where there is an error.
        files: What was written, relative to the output folder.
        resumed: An earlier run did the work.
        kept: It was not analysed again, because a reviewer has corrected it.
    """

    entry: Entry
    summary: dict[str, Any] | None = None
    error: str | None = None
    warnings: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    resumed: bool = False
    kept: bool = False
