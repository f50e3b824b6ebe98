"""The Resting ECG Segmentation Dataset (RDB): Chapman-Shaoxing ECGs with every wave marked."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from delineate.datasets.folds import data_root, fold_records
from delineate.datasets.records.marked import MarkedLead, whole_span
from delineate.errors import InputError
from delineate.recording import MultiLeadRecording, Recording

FS = 500
LEADS = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
RHYTHMS = ("af", "flutter", "svt", "sinus")
ADDRESS = "https://doi.org/10.6084/m9.figshare.28892186"

# A record's name starts with its rhythm, in letters that mislead: AF is flutter, and VT is SVT.
_RHYTHM_OF_LETTERS = {
    "AFIB": "af",
    "AF": "flutter",
    "AT": "svt",
    "VT": "svt",
    **dict.fromkeys(("SR", "SI", "ST", "SB"), "sinus"),
}
_WAVES = np.array(["p", "qrs", "t"])  # by the type in a file of marks
_EDGE_S = 0.5  # so near to a record's end, a wave may be cut or unmarked
_MV_PER_STEP = 0.001


@dataclass(frozen=True)
class RdbRecord:
    """A record on disk: `dat_csv/NAME.csv`, and `ann_txt/NAME.LEAD.txt` for each marked lead."""

    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def rhythm(self) -> str:
        """One of `RHYTHMS`. Atrial tachycardia counts as SVT."""
        return _RHYTHM_OF_LETTERS[self.name.rstrip("0123456789")]

    def read_leads(self) -> MultiLeadRecording:
        """Read the twelve leads, in mV."""
        try:
            columns = pd.read_csv(self.path, header=None, dtype=float).to_numpy().T * _MV_PER_STEP
            leads = {
                lead: Recording(column.copy(), FS, lead=lead, name=self.name, units="mV")
                for lead, column in zip(LEADS, columns, strict=True)
            }
        except (OSError, ValueError) as error:
            raise InputError(f"{self.path} cannot be read ({error}); unpack it again.") from error
        return MultiLeadRecording(leads, name=self.name)

    def read_marked(self, leads: Sequence[str] = LEADS) -> list[MarkedLead]:
        """Read those of the given leads that have marks. The RDB marks no peaks."""
        recordings = self.read_leads().leads
        marked = []
        for lead in leads:
            path = self.path.parents[1] / "ann_txt" / f"{self.name}.{lead.lower()}.txt"
            if path.is_file():
                marked.append(_mark(recordings[lead], _read_marks(path), self.rhythm))
        return marked


def load(fold: str, root: Path | None = None) -> list[RdbRecord]:
    """List those of a fold's records that are on disk."""
    folder = Path(root or data_root()) / "rdb"
    found = {path.stem: path for path in folder.glob("**/dat_csv/*.csv")}
    records = [RdbRecord(found[name]) for name in fold_records("rdb", fold) if name in found]
    if not records:
        raise InputError(
            f"No rdb records are in {folder}; download dataset.zip from {ADDRESS} "
            "in a browser, and unpack it there."
        )
    return records


def _read_marks(path: Path) -> pd.DataFrame:
    """Read rows of type, first sample and last sample. The middle stands in for the peak."""
    try:
        types, onsets, offsets = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T
        waves = _WAVES[types.astype(int)]
    except (ValueError, IndexError) as error:
        raise InputError(f"{path} cannot be read ({error}); unpack it again.") from error
    middles = (onsets + offsets) // 2
    table = pd.DataFrame({"wave": waves, "onset": onsets, "peak": middles, "offset": offsets})
    return table.sort_values("onset", ignore_index=True)


def _mark(recording: Recording, waves: pd.DataFrame, rhythm: str) -> MarkedLead:
    """Keep the waves that lie wholly between the edges, which are all marked there."""
    first, last = _EDGE_S * FS, len(recording) - 1 - _EDGE_S * FS
    inner = waves[(waves["onset"] >= first) & (waves["offset"] <= last)].reset_index(drop=True)
    return MarkedLead(recording, inner, whole_span(inner), rhythm)
