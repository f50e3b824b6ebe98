"""The Lobachevsky University Database (Kalyakulina et al.): 12 leads, each marked alone."""

import re
from collections.abc import Sequence
from pathlib import Path

import wfdb

from delineate.datasets.folds import find_headers
from delineate.datasets.records.marked import MarkedLead, read_waves, whole_span
from delineate.recording import Recording

LEADS = ("i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6")

# What a header's comments say, for each of `labelled.FINDINGS` that occurs.
_FINDINGS = {
    "sinus": r"rhythm:.*sinus",
    "sinus_tachycardia": r"sinus tachycardia",
    "sinus_arrhythmia": r"sinus arrhythmia|irregular sinus",
    "af": r"atrial fibrillation",
    "flutter": r"atrial flutter",
    "av_block": r"\biii? degree av",
    "paced": r"pacing",
    "pac": r"atrial extrasystole",
    "pvc": r"ventricular extrasystole",
    "other_arrhythmia": r"sinoatrial blockade|wandering atrial",
}


def load(fold: str, root: Path | None = None, leads: Sequence[str] = LEADS) -> list[MarkedLead]:
    """Load the given leads of a fold's records. LUDB's gains do not give true millivolts."""
    marked = []
    for header in find_headers("ludb", root, fold):
        record = wfdb.rdrecord(str(header.with_suffix("")))
        rhythm = _name_rhythm(record.comments)
        for lead in leads:
            signal = record.p_signal[:, record.sig_name.index(lead)].copy()
            recording = Recording(signal, record.fs, lead=lead, name=header.stem)
            waves = read_waves(header, lead)
            marked.append(MarkedLead(recording, waves, whole_span(waves), rhythm))
    return marked


def list_findings(fold: str, root: Path | None = None) -> dict[str, frozenset[str]]:
    """Return what the cardiologists state of each record's rhythm, among `labelled.FINDINGS`."""
    findings = {}
    for header in find_headers("ludb", root, fold):
        stated = header.read_text(errors="replace").lower()
        found = (name for name, pattern in _FINDINGS.items() if re.search(pattern, stated))
        findings[header.stem] = frozenset(found)
    return findings


def _name_rhythm(comments: list[str]) -> str:
    stated = " ".join(line for line in comments if line.startswith("Rhythm")).lower()
    return "af" if "fibrillation" in stated else "flutter" if "flutter" in stated else "sinus"
