"""The China Physiological Signal Challenge 2018 (Liu et al.). For testing only."""

import csv
import re
from pathlib import Path

from delineate.datasets.folds import data_root, find_headers
from delineate.datasets.ludb import LEADS
from delineate.datasets.records.labelled import LabelledRecord
from delineate.errors import InputError

PUBLISHED_RECORDS = 6877
_FS = 500.0  # the challenge's own MATLAB files state no rate
# A diagnosis is the challenge's class number, a SNOMED CT code or a name, by layout.
_AF = {"2", "164889003", "AF"}
_NORMAL = {"1", "426783006", "Normal", "SNR"}


def load(root: Path | None = None, lead: str = "II") -> list[LabelledRecord]:
    """List every record: PhysioNet's WFDB layout, or the challenge's .mat with REFERENCE.csv."""
    folder = Path(root or data_root()) / "cpsc2018"
    listed: dict[str, set[str]] = {}
    for reference in folder.rglob("REFERENCE.csv"):
        with reference.open(newline="") as file:
            listed |= {row[0]: set(filter(None, row[1:])) for row in csv.reader(file) if row}
    bare = [path for path in folder.rglob("A*.mat") if not path.with_suffix(".hea").exists()]
    has_headers = not bare or any(folder.rglob("*.hea"))
    records = {
        path.stem: LabelledRecord(path, _label(path, listed), LEADS.index(lead.lower()), _FS)
        for path in bare
    }
    for header in find_headers("cpsc2018", root) if has_headers else []:
        records[header.stem] = LabelledRecord(header, _label(header, listed), lead)
    return [records[name] for name in sorted(records)]


def _label(path: Path, listed: dict[str, set[str]]) -> str:
    diagnoses = listed.get(path.stem)
    if not diagnoses and path.suffix == ".hea":
        stated = re.search(r"^#\s*Dx:(.*)$", path.read_text(errors="replace"), re.MULTILINE)
        diagnoses = {code.strip() for code in stated[1].split(",")} if stated else None
    if not diagnoses:
        raise InputError(f"{path} has no diagnosis; put the challenge's REFERENCE.csv beside it.")
    return "A" if diagnoses & _AF else "N" if diagnoses <= _NORMAL else "O"
