from dataclasses import replace

from delineate.review.corrections.marks import MarkedEvent
from delineate.review.corrections.merging import infer_wave_changes, merge_corrections
from delineate.review.corrections.wave_rows import compare_waves, list_rows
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
    merged = merge_corrections(correct(earlier), correct(later))
    assert list_rows(merged.waves) == list_rows(expected)
    assert merged.wave_changes == compare_waves(list_rows(waves), list_rows(expected))


def test_a_type_follows_its_beat_when_the_other_set_moves_it(sinus, correct):
    qrs = sinus.waves[sinus.waves["wave"] == "qrs"]
    first, second, third = qrs["peak"].iloc[:3].tolist()
    earlier = correct(beat_types={first: "V", second: "V", third: "V"})
    waves = move(sinus.waves, qrs.index[0], "peak", 2).drop(qrs.index[2])
    merged = merge_corrections(earlier, correct(waves, beat_types={second: "S"}))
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
    merged = merge_corrections(earlier, later)
    assert (merged.label, merged.unreadable) == ("OTHER", (Span(10, 14),))
    assert (merged.added_events, merged.removed_events) == ((svt,), (pause,))
    assert [merged.builds_on(earlier), merged.builds_on(later)] == [True, True]
    assert [later.builds_on(earlier), earlier.builds_on(later)] == [False, False]


def test_two_sets_of_format_1_from_an_earlier_model_are_merged(sinus, correct):
    waves = sinus.waves
    today = waves.assign(onset=waves["onset"] + 1)
    earlier = replace(correct(move(waves, 3, "offset", 4).drop(9)), wave_changes=None)
    later = replace(correct(move(waves, 6, "onset", -4).drop(12)), wave_changes=None)
    merged = merge_corrections(*infer_wave_changes(earlier, later, today))
    expected = move(move(waves, 3, "offset", 4), 6, "onset", -4).drop([9, 12])
    assert list_rows(merged.waves) == list_rows(expected)
