import pytest

import delineate
from delineate.datasets.simulation import simulate
from delineate.report.style import list_figures


@pytest.mark.parametrize(
    ("duration_s", "scope"),
    [(10, "for this strip"), (60, "for this strip"), (70, "for a typical 30 s")],
)
def test_the_af_probability_names_what_was_judged(duration_s, scope):
    result = delineate.analyze(simulate(duration_s=duration_s).recording)
    scopes = {name: unit for name, _, unit in list_figures(result.to_dict())}
    assert scopes["AF probability"] == scope
