"""A model folder of format 3. It is never regenerated."""

from pathlib import Path

import delineate

STORED = Path(__file__).with_name("format_3")
RECORDING = Path(__file__).with_name("format_1") / "simulated.csv"


def test_the_model_folder_runs_on_sparse_windows():
    result = delineate.analyze(delineate.read(RECORDING), model=STORED / "model")
    assert (result.model_id, len(result.beats)) == ("3c2ad32c95c0", 12)
    assert result.settings["preprocessing"]["sparse_windows"]
