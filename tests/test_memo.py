import numpy as np

from delineate.memo import Memo, remembered


def test_a_step_is_done_again_only_for_new_arguments_or_outside_a_run():
    done, memo = [], Memo()

    @remembered
    def add_up(values):
        done.append(values.tolist())
        return [values.sum()]

    @remembered
    def add_up_rows(rows):
        return [add_up(row)[0] for row in rows]

    for last in (4, 4, 4, 4, 5):  # the inner steps stay while the outer one is recalled
        with memo.run([]):
            assert add_up_rows(np.array([[1, 2], [3, last]])) == [3, 3 + last]
    assert done == [[1, 2], [3, 4], [3, 5]]
    add_up(np.array([1, 2]))
    assert len(done) == 4


def test_what_two_runs_have_not_used_is_forgotten():
    done, memo = [], Memo()
    step = remembered(lambda value: done.append(value))
    for value in "abacda":
        with memo.run([]):
            step(value)
    assert done == list("abcda")
