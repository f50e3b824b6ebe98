"""The corrections that a corrected result shows, for when their own file is not at hand."""

from pathlib import Path
from typing import Any

import pandas as pd

from delineate.errors import InputError
from delineate.recording import MultiLeadRecording, Recording
from delineate.report.files.loading import SavedResult
from delineate.result import Result
from delineate.review.corrections.document import FORMAT, parse_corrections
from delineate.review.corrections.fingerprint import take_fingerprint
from delineate.review.corrections.marks import Corrections
from delineate.review.corrections.wave_rows import list_rows, parse_waves

_WAVE_SYMBOLS = {"p": "p", "N": "qrs", "t": "t"}  # in NAME.waves, between brackets


def recall_marks(result: Result | SavedResult) -> dict[str, Any]:
    """Return the fields of the corrections that led to a result, but for their head and waves."""
    settings, rhythm = result.settings, result.rhythm
    if "review" in settings:
        typed = result.beats[result.beats["type_by_reviewer"].to_numpy(bool)]
        pairs = zip(typed["r_peak"].tolist(), typed["beat_type"].tolist(), strict=True)
        return {**settings["review"]["marks"], "beat_types": [list(pair) for pair in pairs]}
    if settings.get("overruled"):  # as release 1.0 wrote it
        episodes = [{"start_s": span.start_s, "end_s": span.end_s} for span in rhythm.episodes]
        return {"rhythm": {"label": str(rhythm.label), "episodes": episodes}}
    return {}


def recall_waves(settings: dict[str, Any], waves: pd.DataFrame, n_samples: int) -> pd.DataFrame:
    """Return a result's waves, with those that the reviewer's ventricular fibrillation hides."""
    if unlisted := settings.get("review", {}).get("unlisted_waves"):
        hidden = parse_waves(unlisted, n_samples)
        return pd.concat([waves[hidden.columns], hidden]).sort_values("onset", ignore_index=True)
    return waves


def recover_corrections(
    saved: SavedResult, stem: Path, recording: Recording | MultiLeadRecording
) -> Corrections:
    """Rebuild corrections from their result's files. Release 1.0 kept no others in the folder."""
    source = saved.to_dict()["recording"]
    if isinstance(recording, MultiLeadRecording):
        recording = recording.leads.get(source["lead"], next(iter(recording.leads.values())))
    waves = recall_waves(saved.settings, _read_waves(saved, stem), source["n_samples"])
    document = {
        **FORMAT,
        "recording": {
            **source,
            "name": saved.name,
            "leads": source["leads"] or [],
            "fingerprint": take_fingerprint(recording),
        },
        "method": saved.method,
        "calibration": saved.settings.get("calibration"),
        **recall_marks(saved),
        "waves": list_rows(waves),
    }
    return parse_corrections(document, f"{stem}.json")


def _read_waves(saved: SavedResult, stem: Path) -> pd.DataFrame:
    if Path(f"{stem}.waves.csv").is_file():
        return saved.waves
    if not Path(f"{stem}.waves").is_file():
        raise InputError(
            f"{stem}.json is a corrected result without its waves; apply its corrections file "
            "again with `delineate correct --replace`."
        )
    import wfdb

    marks = wfdb.rdann(str(stem), "waves")
    rows = [
        [_WAVE_SYMBOLS[symbol], *marks.sample[index - 1 : index + 2], 1]
        for index, symbol in enumerate(marks.symbol)
        if symbol in _WAVE_SYMBOLS and marks.chan[index] == 0
    ]
    return parse_waves(rows, saved.to_dict()["recording"]["n_samples"])
