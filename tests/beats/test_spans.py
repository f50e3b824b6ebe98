import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from delineate.arrays import find_runs
from delineate.beats.spans import contains, intersect_spans, seconds_before, subtract_spans

MASKS = st.lists(st.booleans(), min_size=12, max_size=12).map(np.array)
MIDDLES = np.arange(12) + 0.5


def spans_of(mask):
    return np.column_stack(find_runs(mask)).astype(float)


@settings(derandomize=True, database=None)
@given(MASKS, MASKS)
def test_spans_behave_as_their_masks(first, second):
    spans = spans_of(first), spans_of(second)
    assert np.array_equal(intersect_spans(spans), spans_of(first & second))
    assert np.array_equal(subtract_spans(*spans), spans_of(first & ~second))
    assert np.array_equal(contains(spans[0], MIDDLES), first)
    assert np.array_equal(seconds_before(spans[0], MIDDLES + 0.5), np.cumsum(first))
