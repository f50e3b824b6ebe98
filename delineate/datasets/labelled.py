"""Records that carry one rhythm label."""

from dataclasses import dataclass
from pathlib import Path

from delineate.readers import read
from delineate.recording import Recording

# The databases' statements in one vocabulary. "sinus" is any rhythm from the sinus node, and
# "av_block" is of the second or third degree.
FINDINGS = (
    *("sinus", "sinus_tachycardia", "sinus_arrhythmia", "af", "flutter", "svt", "av_block"),
    *("ventricular_rhythm", "paced", "pac", "pvc"),
)


@dataclass(frozen=True)
class LabelledRecord:
    """A record on disk, labelled "N" (normal), "A" (AF), "O" (other) or "~" (noisy).

    Attributes:
        findings: What else the database states, among `FINDINGS`.
    """

    path: Path
    label: str
    lead: str | int | None = None
    fs: float | None = None
    findings: frozenset[str] = frozenset()

    @property
    def name(self) -> str:
        return self.path.stem

    def read(self) -> Recording:
        return read(self.path, self.lead, self.fs)
