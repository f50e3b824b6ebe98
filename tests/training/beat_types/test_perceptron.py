import numpy as np
from omegaconf import OmegaConf

from delineate.bundled import CONF
from delineate.training.beat_types.perceptron import fit_classifier
from delineate.training.beat_types.typed_beats import TypedBeats


def test_the_stored_classifier_takes_features_in_their_own_units():
    rng = np.random.default_rng(0)
    types = rng.integers(3, size=600)
    features = {
        "large": 5000 + 100 * (types == 1) + rng.normal(0, 5, 600),
        "small": 0.1 * (types == 2) + rng.normal(0, 0.005, 600),
    }
    features = {name: column.astype(np.float32) for name, column in features.items()}
    settings = OmegaConf.load(CONF / "experiment/beat_types.yaml").beat_types
    settings.steps = 100
    classifier = fit_classifier([TypedBeats("svdb_val", "1", features, types)], settings, seed=0)
    assert np.array_equal(classifier.predict(features).argmax(axis=1), types)
