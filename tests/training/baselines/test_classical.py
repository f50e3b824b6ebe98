import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.multiclass import OneVsRestClassifier
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from delineate.rhythm.methods.predictor import Predictor
from delineate.training.baselines import classical


@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize("kind", ["linear", "svm", "knn", "cart"])
def test_numpy_calls_what_scikit_learn_calls(kind, classes):
    random = np.random.default_rng(0)
    labels = np.arange(150) % classes
    inputs = (random.normal(size=(150, 3)) + np.eye(3)[labels]).astype(np.float32)
    unseen = random.normal(size=(200, 3)).astype(np.float32)
    fit, argument, reference = {
        "linear": (classical.fit_logistic, [1.0], LogisticRegression(tol=1e-6)),
        "svm": (classical.fit_svm, [classes], OneVsRestClassifier(SVC())),
        "knn": (classical.fit_knn, [classes, 5], KNeighborsClassifier(5)),
        "cart": (classical.fit_cart, [0], DecisionTreeClassifier(random_state=0)),
    }[kind]
    arrays = {"mean": np.zeros(3), "scale": np.ones(3), **fit(inputs, labels, *argument)}
    found = Predictor(kind, arrays).predict(unseen)
    reference.fit(inputs, labels)
    assert found.argmax(1).tolist() == reference.predict(unseen).tolist()
    if kind != "svm":
        assert found == pytest.approx(reference.predict_proba(unseen), abs=1e-3)
