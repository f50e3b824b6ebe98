"""Score the HRV of delineate and of NeuroKit2 on MITDB's sinus records, with the same scorer.

Needs the `benchmark` extra.
"""

import argparse
import sys
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import delineate
from delineate.datasets import mitdb
from delineate.evaluation.output.markdown import tabulate_sets
from delineate.evaluation.scoring.intervals.hrv import compare_hrv, is_sinus_record, score_hrv
from delineate.model import load_model
from delineate.recording import Recording

COLUMNS = {"SDNN": "hrv.sdnn_ms.count", "RMSSD": "hrv.rmssd_ms.count", "Both": "hrv.both.count"}


def measure_neurokit(recording: Recording, correct_artifacts: bool) -> dict[str, float]:
    """Call NeuroKit2 as its documentation says. If it raises, it has no figures."""
    import neurokit2

    fs = round(recording.fs)
    try:
        with warnings.catch_warnings(action="ignore"):
            clean = neurokit2.ecg_clean(recording.signal, sampling_rate=fs)
            _, peaks = neurokit2.ecg_peaks(clean, fs, correct_artifacts=correct_artifacts)
            figures = neurokit2.hrv_time(peaks, sampling_rate=fs).iloc[0]
    except Exception as error:
        print(f"NeuroKit2 failed on {recording.name}: {error!r}", file=sys.stderr)
        return {}
    return {"sdnn_ms": float(figures["HRV_SDNN"]), "rmssd_ms": float(figures["HRV_RMSSD"])}


def compare(args: argparse.Namespace) -> str:
    neurokit, model = f"neurokit2 {version('neurokit2')}", load_model(args.model)
    systems: dict[str, Callable[[Recording], Mapping[str, object]]] = {
        neurokit: partial(measure_neurokit, correct_artifacts=False),
        f"{neurokit}, correct_artifacts": partial(measure_neurokit, correct_artifacts=True),
        "delineate": lambda recording: delineate.analyze(recording, model=model).hrv,
    }
    records = [record for record in mitdb.load(args.fold) if is_sinus_record(record)]
    rows: dict[str, dict[str, dict[str, float]]] = {name: {} for name in systems}
    for record in records[: args.max_records]:
        recording = record.read()
        for name, measure in systems.items():
            rows[name][record.name] = compare_hrv(record, recording.fs, measure(recording))
    return tabulate_sets([score_hrv(name, rows[name]) for name in systems], COLUMNS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fold", choices=("val", "test"), default="val")
    parser.add_argument("--model", type=Path, help="a model folder; by default the shipped one")
    parser.add_argument("--max-records", type=int, help="for a quick look")
    try:
        table = compare(parser.parse_args())
    except (ImportError, PackageNotFoundError) as error:
        sys.exit(f'{error}; run `pip install ".[benchmark]"` in the project folder.')
    except delineate.InputError as error:
        sys.exit(str(error))
    print(
        f"Records whose figure is within 5% of that from the reference's normal beats:\n\n{table}"
    )


if __name__ == "__main__":
    main()
