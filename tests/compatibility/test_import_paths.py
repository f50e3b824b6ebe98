"""Dotted names that the manual, a saved config or a model folder of a release spells out."""

import pytest
from hydra.utils import get_object

RELEASED = [
    "delineate.analysis.Analysis",
    "delineate.baselines.Baseline",
    "delineate.baselines.fitting.task.train_baseline",
    "delineate.baselines.load_baseline",
    "delineate.baselines.plot_recurrence",
    "delineate.cli.main",
    "delineate.datasets.simulation.simulate",
    "delineate.methods.METHODS",
    "delineate.methods.analyze",
    "delineate.model.load_model",
    "delineate.readers.find_recordings",
    "delineate.readers.read",
    "delineate.report.summary.load_document",
    "delineate.training.hydra_app.RankRuns",
    "delineate.training.labeler.train_labeler",
    "delineate.training.network.CnnBiLstm",
    "delineate.training.paper.task.train_paper",
    "delineate.training.rules.fit_rules",
]


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_path_still_imports(path):
    assert get_object(path)
