import hashlib
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from delineate import InputError, Recording
from delineate.report.review import corrections as module
from delineate.report.review.corrections import (
    load_corrections,
    start_corrections,
    take_fingerprint,
)
from delineate.rhythm.verdict import Span

WAVES = [["p", 10, 20, 30, 0.9], ["qrs", 50, 60, 70, 1]]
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
        ({"recording": {}}, "'fs' is missing"),
    ],
)
def test_damage_is_named(load, changes, message):
    with pytest.raises(InputError, match=message):
        load(**changes)


@settings(derandomize=True, deadline=None, max_examples=80)
@given(st.sampled_from(["waves", "rhythm", "recording", "calibration", "format_version"]), JSON)
def test_any_content_loads_or_is_refused_in_one_line(load, key, value):
    try:
        outcome = load(**{key: value}).name
    except InputError as error:
        outcome = str(error)
    assert len(outcome.splitlines()) == 1


def test_without_an_overrule_the_rhythm_is_the_computed_one(load, sinus):
    corrected = load(waves=[]).conclude(sinus)
    assert corrected.rhythm == sinus.rhythm
    assert corrected.settings == sinus.settings | {"corrected": True}


def test_overrule_joins_episodes_and_counts_only_readable_time(load, sinus):
    noisy = replace(sinus, rhythm=replace(sinus.rhythm, unreadable=(Span(8, 12),)))
    corrected = load(rhythm=overrule("AF", (2, 6), (6, 10))).conclude(noisy)
    assert (corrected.rhythm.label, corrected.settings["overruled"]) == ("AF", "NSR")
    assert corrected.rhythm.episodes == (Span(2, 10),)
    assert corrected.rhythm.af_burden == pytest.approx(6 / 16)
    assert "reviewer" in corrected.rhythm.reasons[0]


def test_af_without_episodes_is_throughout_and_any_other_label_clears_them(load, sinus):
    af = load(rhythm={"label": "AF"}).conclude(sinus)
    assert (af.rhythm.episodes, af.rhythm.af_burden) == ((Span(0, 20),), 1)
    other = load(rhythm={"label": "OTHER"}).conclude(af)
    assert (other.rhythm.episodes, other.rhythm.af_burden) == ((), 0)
