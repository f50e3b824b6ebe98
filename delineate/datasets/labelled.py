"""Records that carry one rhythm label."""

from dataclasses import dataclass
from pathlib import Path

from delineate.readers import read
from delineate.recording import Recording


@dataclass(frozen=True)
class LabelledRecord:
    """A record on disk, labelled "N" (normal), "A" (AF), "O" (other) or "~" (noisy)."""

    path: Path
    label: str
    lead: str | int | None = None
    fs: float | None = None

    @property
    def name(self) -> str:
        return self.path.stem

    def read(self) -> Recording:
        return read(self.path, self.lead, self.fs)
