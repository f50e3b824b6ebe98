import json

import pandas as pd

from scripts.report_paper import RATES, join_stages, list_rows, read_run


def write_run(folder, records, start_from, *logs):
    """Each log is a resumption's F1 by epoch."""
    for version, scores in enumerate(logs):
        log = folder / "logs" / f"version_{version}" / "metrics.csv"
        log.parent.mkdir(parents=True)
        pd.DataFrame({"epoch": list(scores), "val_f1": list(scores.values())}).to_csv(log)
    settings = {"paper": {"records": records, "batch_size": 4}, "model": {"start_from": start_from}}
    figures = {f"{patients}_{rate}": 0.5 for patients in ("within", "between") for rate in RATES}
    (folder / "settings.json").write_text(json.dumps(settings))
    (folder / "figures.json").write_text(json.dumps({"figures": figures}))
    return read_run(folder)


def test_epochs_count_on_only_in_a_run_that_carries_on_the_same_records(tmp_path):
    runs = [
        write_run(tmp_path / "resumed", "nsr", None, {0: 0.25, 1: 0.5}, {2: 0.75}),
        write_run(tmp_path / "settled", "nsr", "resumed", {0: 1.0}),
        write_run(tmp_path / "other_records", "ludb", "settled", {0: 0.5}),
        write_run(tmp_path / "afresh", "ludb", None, {0: 0.25}),
    ]
    trainings = join_stages(runs)
    curves = [[run.curve.to_dict() for run in stages] for stages in trainings]
    assert curves == [[{1: 25, 2: 50, 3: 75}, {4: 100}], [{1: 50}], [{1: 25}]]
    assert list_rows(trainings[0][1])[0][:3] == ["QTDB, sinus rhythm", "within", "here, 4 epochs"]
