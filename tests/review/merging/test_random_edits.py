"""Seeded pairs of edit sequences. The marks are cells here, so that each can be followed."""

import random

import pandas as pd
import pytest

from delineate.report.pdf.form import PinnedStrip, ReportForm
from delineate.review.corrections.document import make_document, parse_corrections
from delineate.review.corrections.marks import MarkedEvent
from delineate.review.corrections.spans import join_spans
from delineate.review.corrections.wave_rows import WaveRow, list_rows
from delineate.review.merging import merge_corrections
from delineate.rhythm.verdict import EventKind, Label, Mark, Span

SECONDS, FS = 20, 250
SEEDS = range(60)
# For each second, what a cell may hold. None is what the model left.
CHOICES = {
    "qrs": [None, "deleted", "wider", "later"],
    "p": [None, "short", "long"],
    "type": [None, *"NSVQ"],
    "atria": [None, "af", "flutter", "svt", "sinus", "paced"],
    "signal": [None, "unreadable", "readable"],
    "pause": [None, "removed"],
    "pin": [None, "", "A caption"],
}
TEXTS = ("reviewer", "conclusion")
QRS_POINTS = {None: (100, 110, 120), "wider": (96, 110, 124), "later": (104, 114, 124)}
P_POINTS = {"short": (50, 60, 70), "long": (40, 60, 80)}
ALWAYS_AF = Span(SECONDS - 1, SECONDS)  # so that no side changes the label as well


def edit(cells, rng, seconds):
    """Make a few edits that the page allows: set or clear a run of cells, or type a text."""
    cells = dict(cells)
    for _ in range(rng.randint(1, 14)):
        if len(seconds) == SECONDS - 1 and rng.random() < 0.1:
            cells[rng.choice(TEXTS), None] = rng.choice([None, "one", "two"])
        layer = rng.choice(list(CHOICES))
        value, first = rng.choice(CHOICES[layer]), rng.randrange(len(seconds))
        for second in seconds[first : first + rng.randint(1, 4)]:
            cells[layer, second] = value
            if cells.get(("qrs", second)) == "deleted":
                cells["type", second] = None
            if cells.get(("signal", second)) == "unreadable":
                cells["atria", second] = "af" if cells.get(("atria", second)) == "af" else None
    return {key: value for key, value in cells.items() if value is not None}


def list_waves(cells):
    rows = []
    for second in range(SECONDS):
        p, qrs = cells.get(("p", second)), cells.get(("qrs", second))
        for wave, points in (("p", P_POINTS.get(p)), ("qrs", QRS_POINTS.get(qrs))):
            if points:
                rows.append(WaveRow(wave, *(second * FS + point for point in points), 1.0))
    return rows


@pytest.fixture(scope="module")
def build(correct):
    def build(cells):
        def find(layer, value):
            seconds = sorted(key[1] for key in cells if key[0] == layer and cells[key] == value)
            return [Span(second, second + 1) for second in seconds]

        rows = list_waves(cells)
        peaks = [row.peak for row in rows if row.wave == "qrs"]
        pins = sorted((key[1], caption) for key, caption in cells.items() if key[0] == "pin")
        return correct(
            pd.DataFrame(rows),
            proposed=pd.DataFrame(list_waves({})),
            label=Label.AF,
            episodes=join_spans([*find("atria", "af"), ALWAYS_AF]),
            beat_types={at: cells["type", at // FS] for at in peaks if ("type", at // FS) in cells},
            added_events=tuple(
                MarkedEvent(kind, span.start_s, span.end_s)
                for kind in (EventKind.FLUTTER, EventKind.SVT)
                for span in join_spans(find("atria", kind))
            ),
            removed_events=tuple(
                MarkedEvent(EventKind.PAUSE, span.start_s, span.end_s)
                for span in find("pause", "removed")
            ),
            rhythms=tuple(
                Mark(kind, span.start_s, span.end_s)
                for kind in ("sinus", "paced")
                for span in join_spans(find("atria", kind))
            ),
            unreadable=join_spans(find("signal", "unreadable")),
            readable=join_spans(find("signal", "readable")),
            report=ReportForm(
                **{text: cells.get((text, None), "") for text in TEXTS},
                strips=tuple(PinnedStrip(*pin) for pin in pins),
            ),
        )

    return build


def read_cells(merged):
    """Read the cells back, through the file, which refuses corrections that are unsound."""
    corrections = parse_corrections(make_document(merged), "The merge")
    cells = {("qrs", second): "deleted" for second in range(SECONDS)}
    for row in list_rows(corrections.waves):
        names = {points: name for name, points in (QRS_POINTS | P_POINTS).items()}
        cells[row.wave, row.peak // FS] = names[tuple(point % FS for point in row[1:4])]
    cells |= {("type", peak // FS): each for peak, each in corrections.beat_types.items()}
    stretches = [
        *(("atria", "af", span) for span in corrections.episodes),
        *(("atria", event.kind, event) for event in corrections.added_events),
        *(("atria", mark.kind, mark) for mark in corrections.rhythms),
        *(("pause", "removed", event) for event in corrections.removed_events),
        *(("signal", "unreadable", span) for span in corrections.unreadable),
        *(("signal", "readable", span) for span in corrections.readable),
    ]
    for layer, value, span in stretches:
        for second in range(int(span.start_s), min(int(span.end_s), SECONDS - 1)):
            assert (layer, second) not in cells, "two marks that rule each other out"
            cells[layer, second] = value
    cells |= {("pin", strip.start_s): strip.caption for strip in corrections.report.strips}
    cells |= {(text, None): getattr(corrections.report, text) or None for text in TEXTS}
    return {key: value for key, value in cells.items() if value is not None}


def list_changes(before, after):
    return {key: after.get(key) for key in {*before, *after} if before.get(key) != after.get(key)}


@pytest.mark.parametrize("seed", SEEDS)
def test_edits_at_different_times_all_stand_without_a_question(build, seed):
    rng, seconds = random.Random(seed), list(range(SECONDS - 1))
    base = edit({}, rng, seconds)
    one, other = edit(base, rng, seconds[:9]), edit(base, rng, seconds[9:])
    expected = base | list_changes(base, one) | list_changes(base, other)
    for sides in ((one, other), (other, one)):
        merged, conflicts = merge_corrections(build(base), *map(build, sides))
        assert (list_changes(expected, read_cells(merged)), conflicts) == ({}, [])


@pytest.mark.parametrize("seed", SEEDS)
def test_an_edit_is_lost_only_to_a_conflict_that_the_other_side_won(build, seed):
    rng, seconds = random.Random(seed), list(range(SECONDS - 1))
    base = edit({}, rng, seconds)
    sides = edit(base, rng, seconds), edit(base, rng, seconds)
    versions = [build(cells) for cells in (base, *sides)]
    _, conflicts = merge_corrections(*versions)
    for winner, keys in zip(sides, ([conflict.key for conflict in conflicts], []), strict=True):
        cells = read_cells(merge_corrections(*versions, keep_earlier=keys)[0])
        [loser] = [side for side in sides if side is not winner]
        won, lost = list_changes(base, winner), list_changes(base, loser)
        contested = {second for _, second in won} & {second for _, second in lost}
        for key in {*base, *cells, *won, *lost}:
            if won.get(key) is not None:
                assert cells.get(key) == won[key], key
            elif key in won:  # a mark that was taken away is gone, though another may be there
                assert cells.get(key) in (None, lost.get(key)), key
            elif not (conflicts and key[1] in contested):
                assert cells.get(key) == (base | lost).get(key), key
