"""Chapman-Shaoxing (Zheng et al.): ten-second ECGs from the same hospital as the RDB."""

import re
from pathlib import Path

from delineate.datasets.folds import find_headers
from delineate.datasets.records.labelled import LabelledRecord
from delineate.errors import InputError

# SNOMED CT codes, as in the header's #Dx line. The database's own table of them and that of the
# PhysioNet Challenge 2021, which also publishes these records, differ in a few; both are here.
_SINUS_RHYTHM = "426783006"
_FINDINGS = {
    "sinus": {_SINUS_RHYTHM, "426177001", "427084000", "427393009"},
    "sinus_tachycardia": {"427084000"},
    "sinus_arrhythmia": {"427393009"},
    "af": {"164889003"},
    "flutter": {"164890007"},
    "svt": {"426761007", "713422000", "233896004", "251166008", "233897008"},
    "av_block": {"195042002", "54016002", "28189009", "426183003", "27885002"},
    "ventricular_rhythm": {"81898007", "164896001", "111288001", "164895002"}
    | {"61277005", "49260003", "425856008"},
    "paced": {"10370003"},
    "pac": {"284470004"},
    "pvc": {"17338001", "427172004", "164884008"},
    # AV block of no stated degree, bigeminy, trigeminy, escape and junctional beats, and a
    # wandering pacemaker.
    "other_arrhythmia": {"233917008", "251173003", "11157007", "251180001", "75532003"}
    | {"426995002", "251164006", "195101003", "17366009"},
}


def load(fold: str, root: Path | None = None, lead: str = "II") -> list[LabelledRecord]:
    """List the "val" or the "test" fold."""
    records = []
    for header in find_headers("chapman", root, fold):
        codes = _read_codes(header)
        findings = frozenset(name for name, stated in _FINDINGS.items() if codes & stated)
        label = "A" if "af" in findings else "N" if codes == {_SINUS_RHYTHM} else "O"
        records.append(LabelledRecord(header, label, lead, findings=findings))
    return records


def _read_codes(header: Path) -> set[str]:
    stated = re.search(r"^#\s*Dx:(.*)$", header.read_text(errors="replace"), re.MULTILINE)
    if not stated:
        raise InputError(f"{header} has no #Dx line; run `delineate download chapman`.")
    return {code.strip() for code in stated[1].split(",")}
