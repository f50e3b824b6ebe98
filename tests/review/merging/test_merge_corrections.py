from dataclasses import replace

from delineate.review.corrections.document import describe_fields
from delineate.review.corrections.format_1 import infer_wave_changes
from delineate.review.corrections.marks import MarkedEvent
from delineate.review.corrections.wave_rows import compare_waves, list_rows
from delineate.review.merging import find_base, merge_corrections
from delineate.rhythm.verdict import EventKind, Label, Span


def move(waves, row, point, by):
    moved = waves.copy()
    moved.loc[row, [point, "confidence"]] = waves[point][row] + by, 1
    return moved


def test_both_sets_of_waves_are_kept_and_the_later_one_settles_a_clash(sinus, correct):
    waves = sinus.waves
    earlier = move(move(move(waves, 3, "offset", 2), 6, "onset", -3), 12, "onset", -1).drop([9, 15])
    later = move(move(waves, 6, "onset", -5), 15, "peak", 1).drop([12, 20])
    expected = move(move(move(waves, 3, "offset", 2), 6, "onset", -5), 15, "peak", 1)
    expected = expected.drop([9, 12, 20])
    merged, conflicts = merge_corrections(correct(), correct(earlier), correct(later))
    assert [conflict.time_s for conflict in conflicts] == [
        later["onset"][6] / 250,
        *waves["onset"][[12, 15]].sub([1, 0]) / 250,
    ]
    assert list_rows(merged.waves) == list_rows(expected)
    assert merged.wave_changes == compare_waves(list_rows(waves), list_rows(expected))


def test_a_type_follows_its_beat_when_the_other_set_moves_it(sinus, correct):
    qrs = sinus.waves[sinus.waves["wave"] == "qrs"]
    first, second, third = qrs["peak"].iloc[:3].tolist()
    earlier = correct(beat_types={first: "V", second: "V", third: "V"})
    waves = move(sinus.waves, qrs.index[0], "peak", 2).drop(qrs.index[2])
    merged, conflicts = merge_corrections(
        correct(), earlier, correct(waves, beat_types={second: "S"})
    )
    assert [(each.earlier[-1], each.later) for each in conflicts] == [("V", "deleted"), ("V", "S")]
    assert merged.beat_types == {first + 2: "V", second: "S"}


def test_decisions_add_up_and_the_merge_builds_on_both(correct):
    pause, svt = MarkedEvent(EventKind.PAUSE, 1, 4), MarkedEvent(EventKind.SVT, 8, 9)
    earlier = correct(
        label=Label.OTHER,
        added_events=(pause, svt),
        unreadable=(Span(10, 12),),
        edit_counts={"a": 2},
    )
    later = correct(removed_events=(pause,), unreadable=(Span(11, 14),), edit_counts={"b": 1})
    merged, _ = merge_corrections(correct(), earlier, later)
    assert (merged.label, merged.unreadable) == ("OTHER", (Span(10, 14),))
    assert (merged.added_events, merged.removed_events) == ((pause, svt), (pause,))
    assert [merged.builds_on(earlier), merged.builds_on(later)] == [True, True]
    assert [later.builds_on(earlier), earlier.builds_on(later)] == [False, False]


def test_two_sets_of_format_1_from_an_earlier_model_are_merged(sinus, correct):
    waves = sinus.waves
    today = waves.assign(onset=waves["onset"] + 1)
    earlier = replace(correct(move(waves, 3, "offset", 4).drop(9)), wave_changes=None)
    later = replace(correct(move(waves, 6, "onset", -4).drop(12)), wave_changes=None)
    merged, _ = merge_corrections(correct(), *infer_wave_changes(earlier, later, today))
    expected = move(move(waves, 3, "offset", 4), 6, "onset", -4).drop([9, 12])
    assert list_rows(merged.waves) == list_rows(expected)


def test_a_stale_side_takes_back_nothing_that_the_other_did(sinus, correct):
    first, second = sinus.beats["r_peak"].iloc[:2].tolist()
    base = correct(
        label=Label.AF, episodes=(Span(0, 5),), unreadable=(Span(10, 12),), beat_types={first: "S"}
    )
    earlier = replace(base, episodes=(Span(0, 9),), unreadable=(), beat_types={first: "V"})
    later = replace(base, beat_types={first: "S", second: "Q"})
    merged, conflicts = merge_corrections(base, earlier, later)
    assert (merged.episodes, merged.unreadable, conflicts) == ((Span(0, 9),), (), [])
    assert merged.beat_types == {first: "V", second: "Q"}


def test_both_sides_edit_the_af_that_the_model_found(correct):
    earlier = correct(label=Label.AF, episodes=(Span(2, 10),))
    later = correct(label=Label.AF, episodes=(Span(0, 10), Span(15, 18)))
    merged, _ = merge_corrections(correct(), earlier, later, model_episodes=[Span(0, 10)])
    assert merged.episodes == (Span(2, 10), Span(15, 18))


def test_two_files_find_the_marks_that_both_started_from(correct):
    start = correct(unreadable=(Span(1, 2),), edit_counts={"a": 1})
    earlier = correct(edit_counts={"a": 1, "b": 1}, started_from=describe_fields(start))
    later = replace(start, label=Label.OTHER, edit_counts={"a": 2})
    merged, _ = merge_corrections(find_base(earlier, later), earlier, later)
    assert (merged.unreadable, merged.label) == ((), "OTHER")
