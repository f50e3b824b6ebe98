"""PTB-XL (Wagner et al.): ten-second hospital ECGs with cardiologists' statements."""

import csv
import re
from pathlib import Path

from delineate.datasets.folds import FOLDS, data_root
from delineate.datasets.records.labelled import LabelledRecord
from delineate.errors import InputError

_TABLE = "ptbxl_database.csv"
# The database's own folds, which keep each patient in one. Its eighth is not used.
_STRAT_FOLDS = {"train": (1, 2, 3, 4, 5, 6, 7), "val": (9,), "test": (10,)}
_FINDINGS = {
    "sinus": {"SR", "STACH", "SBRAD", "SARRH"},
    "sinus_tachycardia": {"STACH"},
    "sinus_arrhythmia": {"SARRH"},
    "af": {"AFIB"},
    "flutter": {"AFLT"},
    "svt": {"SVTAC", "PSVT"},
    "av_block": {"2AVB", "3AVB"},
    "paced": {"PACE"},
    "pac": {"PAC"},
    "pvc": {"PVC"},
    "other_arrhythmia": {"BIGU", "TRIGU", "SVARR", "PRC(S)"},
    "normal_ecg": {"NORM"},
    "long_qt": {"LNGQT"},
    "bundle_branch_block": {"CLBBB", "CRBBB"},
    "first_degree_block": {"1AVB"},
}


def load(fold: str, root: Path | None = None, lead: str = "II") -> list[LabelledRecord]:
    """List those of a fold's 100 Hz records that are on disk."""
    records = [
        LabelledRecord(header, _label(codes), lead, findings=name_findings(codes))
        for header, codes in list_statements(fold, root).items()
        if header.is_file()
    ]
    if not records:
        raise InputError(f"PTB-XL's {fold} fold has no signals; run `delineate download ptbxl`.")
    return records


def list_statements(fold: str, root: Path | None = None) -> dict[Path, frozenset[str]]:
    """Return the header and the SCP-ECG codes of each record of a fold, on disk or not."""
    if fold not in FOLDS:
        raise InputError(f"There is no fold {fold!r}; choose one of {', '.join(FOLDS)}.")
    table = _find_table(Path(root or data_root()) / "ptbxl")
    with table.open(newline="", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if int(row["strat_fold"]) in _STRAT_FOLDS[fold]]
    return {table.parent / f"{row['filename_lr']}.hea": _codes(row["scp_codes"]) for row in rows}


def name_findings(codes: frozenset[str]) -> frozenset[str]:
    return frozenset(finding for finding, stated in _FINDINGS.items() if codes & stated)


def _find_table(folder: Path) -> Path:
    for table in (folder / _TABLE, *folder.glob(f"*/{_TABLE}"), *folder.glob(f"*/*/{_TABLE}")):
        if table.is_file():
            return table
    raise InputError(
        f"No ptbxl records are in {folder}; run `delineate download ptbxl`, "
        "or set DELINEATE_DATA to the folder that holds the databases."
    )


def _codes(scp_codes: str) -> frozenset[str]:
    """Read the keys of `{'NORM': 100.0, 'SR': 0.0}`. Rhythm statements have no likelihood."""
    return frozenset(re.findall(r"'([^']+)'", scp_codes))


def _label(codes: frozenset[str]) -> str:
    return "A" if "AFIB" in codes else "N" if {"NORM", "SR"} <= codes else "O"
