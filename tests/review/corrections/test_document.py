import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from delineate import InputError, Recording, read
from delineate.archive.corrected import apply_corrections
from delineate.review.corrections import fingerprint as module
from delineate.review.corrections import (
    load_corrections,
    start_corrections,
)
from delineate.review.corrections.document import make_document
from delineate.review.corrections.fingerprint import take_fingerprint

WAVES = [["p", 10, 20, 30, 0.9], ["qrs", 50, 60, 70, 1]]
FIELDS = (
    *("waves", "rhythm", "recording", "calibration", "format_version", "beat_types"),
    *("added_events", "unreadable", "reviewed_at", "edit_counts", "wave_changes"),
    *("readable", "rhythms", "report", "started_from"),
)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["", "p", "AF"]),
    lambda inner: st.lists(inner, max_size=5) | st.dictionaries(st.just("label"), inner),
    max_leaves=8,
)


@pytest.fixture(scope="module")
def load(sinus, tmp_path_factory):
    path = tmp_path_factory.mktemp("corrections") / "ecg.corrections.json"
    valid = start_corrections(sinus) | {"rhythm": None, "waves": WAVES}

    def load(**changes):
        path.write_text(json.dumps(valid | changes))
        return load_corrections(path)

    return load


def overrule(label, *episodes):
    return {"label": label, "episodes": [{"start_s": a, "end_s": b} for a, b in episodes]}


def test_fingerprint_of_format_1_never_changes():
    recording = Recording([0, 2, 2, 1, np.nan, 3], 250)
    assert take_fingerprint(recording) == hashlib.sha256(bytes([1, 3, 2, 0, 0])).hexdigest()


def test_fingerprint_does_not_depend_on_chunks(sinus, monkeypatch):
    whole = take_fingerprint(sinus.recording)
    monkeypatch.setattr(module, "CHUNK", 1000)
    assert take_fingerprint(sinus.recording) == whole


def test_only_the_reviewed_signal_is_accepted(load, sinus, make_analysis):
    signal, corrections = sinus.recording.signal, load()
    corrections.check(Recording(signal * 1000, 250, name="renamed, in microvolts"))
    others = (-signal, 250), (signal[:-1], 250), (signal, 256), (np.roll(signal, 1), 250)
    for other in [make_analysis(seed=1).recording, *(Recording(*other) for other in others)]:
        with pytest.raises(InputError, match="another recording"):
            corrections.check(other)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"waves": [["u", 1, 2, 3, 1]]}, "wave 1 is not p, qrs or t"),
        ({"waves": [*WAVES, ["t", 70, 80, 90, 1]]}, "wave 3 overlaps"),
        ({"waves": [["t", 4990, 4995, 5000, 1]]}, "outside the recording"),
        ({"waves": [["t", 5, 4, 9, 1]]}, "out of order"),
        ({"waves": [["t", 1.5, 4, 9, 1]]}, "between samples"),
        ({"waves": [["t", 1, 4, 9]]}, "a wave is not"),
        ({"rhythm": overrule("VT")}, "VT"),
        ({"rhythm": overrule("NSR", (1, 2))}, "cannot be NSR"),
        ({"rhythm": overrule("AF", (5, 9), (8, 12))}, "out of order"),
        ({"beat_types": [[60, "X"]]}, "'X' is no beat type"),
        ({"beat_types": [[20, "V"]]}, "no R peak"),
        ({"added_events": [{"kind": "af", "start_s": 1, "end_s": 2}]}, "'af'"),
        ({"unreadable": [{"start_s": 30, "end_s": 40}]}, "outside the recording"),
        ({"reviewed_at": "yesterday"}, "yesterday"),
        ({"format_version": 4}, "upgrade"),
        ({"report": {"reviewer": 1}}, "not text"),
        ({"report": {"strips": [{"start_s": 20}]}}, "pinned strip lies outside"),
        ({"recording": {}}, "'fs' is missing"),
    ],
)
def test_damage_is_named(load, changes, message):
    with pytest.raises(InputError, match=message):
        load(**changes)


@settings(derandomize=True, deadline=None, max_examples=80)
@given(st.sampled_from(FIELDS), JSON)
def test_any_content_loads_or_is_refused_in_one_line(load, key, value):
    try:
        outcome = load(**{key: value}).name
    except InputError as error:
        outcome = str(error)
    assert len(outcome.splitlines()) == 1


def test_corrections_of_format_2_open_and_apply_whole():
    stored = Path(__file__).parents[2] / "compatibility"
    path = stored / "format_2" / "corrections.json"
    document, corrections = json.loads(path.read_text()), load_corrections(path)
    assert len(document.pop("history")["done"]) == 6
    assert (document | {"format_version": 3}).items() <= make_document(corrections).items()
    result = apply_corrections(read(stored / "format_1" / "simulated.csv"), corrections)
    assert result.waves.to_numpy().tolist() == document["waves"]
    assert result.beats["beat_type"][result.beats["type_by_reviewer"]].tolist() == ["V"]
    assert "bigeminy" in [event.kind for event in result.rhythm.events]
    assert result.rhythm.label == "OTHER"


def test_corrections_of_format_3_open_and_apply_whole():
    stored = Path(__file__).parents[2] / "compatibility"
    path = stored / "format_3" / "corrections.json"
    document, corrections = json.loads(path.read_text()), load_corrections(path)
    del document["history"]
    assert make_document(corrections) == document
    result = apply_corrections(read(stored / "format_1" / "simulated.csv"), corrections)
    assert "paced" in [part.kind for part in result.rhythm.timeline]
    assert result.settings["review"]["marks"]["report"]["reviewer"] == "A. Reviewer"
