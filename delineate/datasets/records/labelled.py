"""Records that carry one rhythm label."""

from dataclasses import dataclass
from pathlib import Path

import wfdb

from delineate.errors import InputError
from delineate.readers import read
from delineate.recording import MultiLeadRecording, Recording

# The databases' statements in one vocabulary. "sinus" is any rhythm from the sinus node, and
# "av_block" is of the second or third degree.
FINDINGS = (
    *("sinus", "sinus_tachycardia", "sinus_arrhythmia", "af", "flutter", "svt", "av_block"),
    *("ventricular_rhythm", "paced", "pac", "pvc", "other_arrhythmia"),
    *("normal_ecg", "long_qt", "bundle_branch_block", "first_degree_block"),  # of PTB-XL alone
)
# Einthoven's and Goldberger's equations: the other limb leads, as weights of leads I and II.
_LIMB_LEADS = {"III": (-1, 1), "aVR": (-0.5, -0.5), "aVL": (1, -0.5), "aVF": (-0.5, 1)}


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

    def read_leads(self) -> MultiLeadRecording:
        """Read all leads of a WFDB record in mV. Missing limb leads are derived from I and II."""
        try:
            record = wfdb.rdrecord(str(self.path.with_suffix("")))
        except (OSError, ValueError, IndexError, TypeError) as error:
            raise InputError(f"{self.path} cannot be read ({error}); fetch it again.") from error
        names = [name.upper().replace("AV", "aV") for name in record.sig_name]
        stored = dict(zip(names, record.p_signal.T.copy(), strict=True))
        if not {"I", "II"} <= stored.keys():
            raise InputError(f"{self.path} lacks lead I or II; fetch it again.")
        signals = {"I": stored["I"], "II": stored["II"]}
        for name, (of_i, of_ii) in _LIMB_LEADS.items():
            signals[name] = of_i * stored["I"] + of_ii * stored["II"]
        leads = {
            name: Recording(signal, record.fs, lead=name, name=self.name, units="mV")
            for name, signal in (signals | stored).items()
        }
        return MultiLeadRecording(leads, name=self.name)
