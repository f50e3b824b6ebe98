import json
from dataclasses import replace

import pytest

from delineate import InputError
from delineate.report.files.result_json import load_document, summarise


def test_summary_is_plain_json_that_names_its_format_model_and_settings(sinus):
    summary = summarise(sinus)
    assert json.loads(json.dumps(summary, allow_nan=False)) == summary
    assert (summary["format"], summary["format_version"]) == ("delineate-result", 1)
    assert (summary["model_id"], summary["settings"]) == (sinus.model_id, sinus.settings)
    assert summary["rhythm"]["label"] == "NSR"
    assert summary["heart_rate"] == pytest.approx(sinus.heart_rate, abs=1e-3)
    assert summary["intervals"]["pr_ms"] == sinus.beats["pr_ms"].median()


def test_pr_is_not_taken_from_af_or_from_stray_p_waves(make_analysis, sinus):
    stray = sinus.beats.assign(pr_ms=sinus.beats["pr_ms"].where(sinus.beats.index < 3))
    for analysis in (make_analysis(episodes=[(0, 20)]), replace(sinus, beats=stray)):
        assert summarise(analysis)["intervals"]["pr_ms"] is None
    assert summarise(make_analysis(episodes=[(0, 17)]))["intervals"]["pr_ms"] > 100


def test_summary_names_the_file_but_not_its_folder(make_analysis, tmp_path):
    summary = summarise(make_analysis(files=[tmp_path / "a patient" / "ecg.csv"]))
    assert summary["recording"]["file"] == "ecg.csv"
    assert "a patient" not in json.dumps(summary)


def test_stored_result_reads_back(sinus, tmp_path):
    [path] = sinus.save(tmp_path, ["json"])
    assert load_document(path, "result") == summarise(sinus)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"format": "delineate-result", "format_version": 2}', "upgrade"),
        (b'{"format": "delineate-corrections", "format_version": 1}', "not a whole result"),
        (b'{"format": "delineate-res', "not a whole result"),
        (b"\xff\x00\x01", "not a whole result"),
        (b"[" * 100_000, "not a whole result"),
    ],
    ids=["newer", "other kind", "cut", "binary", "deep"],
)
def test_other_files_are_refused(tmp_path, content, message):
    (tmp_path / "a.json").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_document(tmp_path / "a.json", "result")


def test_types_burdens_and_events_are_in_the_summary(eventful):
    summary, total = eventful.to_dict(), len(eventful.beats)
    assert json.loads(json.dumps(summary, allow_nan=False)) == summary
    assert summary["beat_types"] == {"N": total - 4, "S": 1, "V": 3, "Q": 0}
    assert summary["v_burden"] == pytest.approx(3 / total, abs=1e-4)
    assert [event["kind"] for event in summary["rhythm"]["events"]] == ["ventricular_run", "pause"]
    assert summary["rhythm"]["needs_review"] is True


def test_untyped_beats_have_no_burden_rather_than_none(sinus):
    summary = summarise(replace(sinus, beats=sinus.beats.assign(beat_type="Q")))
    assert (summary["s_burden"], summary["v_burden"]) == (None, None)


def test_several_leads_are_listed_each_with_its_own_figures(join_leads):
    analysis = join_leads(["I", "II"])
    summary, first = summarise(analysis), analysis.by_lead["I"]
    assert (summary["recording"]["leads"], summary["leads_used"]) == (
        ["I", "II"],
        {"I": 0, "II": 1},
    )
    assert summary["by_lead"]["I"]["intervals"] == first.intervals
    r_mv = summary["by_lead"]["I"]["amplitudes"]["r_mv"]
    assert r_mv == pytest.approx(first.beats["r_mv"].median(), abs=1e-4)
