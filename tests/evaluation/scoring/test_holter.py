from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

from delineate.datasets.records.holter import HolterRecord
from delineate.evaluation.scoring.holter import score_detections, tally_beats


def test_beats_pair_within_150_ms_and_pool_over_records():
    record = HolterRecord(Path("100.hea"), np.array([360, 720, 1080]), (), ())
    beats = pd.DataFrame({"r_peak": [350, 370, 720 + 54, 1080 + 55]}, dtype="Int64")
    tally = tally_beats(record, SimpleNamespace(beats=beats, recording=SimpleNamespace(fs=360)))
    assert tally == {"hits": 2, "misses": 1, "false": 2}
    scores = score_detections("set", {"good": {"hits": 6, "misses": 1, "false": 0}, "bad": tally})
    assert scores.figures["f1"].value == 80
    assert scores.tables["records"].index[0] == "bad"
