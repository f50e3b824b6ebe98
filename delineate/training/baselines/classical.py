"""Classifiers that scikit-learn fits, as the arrays that the predictor reads."""

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from delineate.arrays import Floats, Ints
from delineate.rhythm.methods.predictor import AF, Arrays


def fit_logistic(inputs: Floats, labels: Ints, l2: float) -> Arrays:
    model = LogisticRegression(C=1 / l2 if l2 else np.inf, max_iter=2000, tol=1e-6)
    model.fit(inputs.astype(float), labels)
    return {"classifier.0.weight": model.coef_, "classifier.0.bias": model.intercept_}


def fit_svm(inputs: Floats, labels: Ints, classes: int) -> Arrays:
    """Fit an RBF machine for AF, or with three classes one for each against the rest."""
    gamma = 1 / (inputs.shape[1] * float(inputs.var()))
    targets = [AF] if classes == 2 else range(classes)
    machines = [SVC(gamma=gamma).fit(inputs, labels == target) for target in targets]
    coefficients = np.zeros((len(inputs), len(machines)))
    for column, machine in enumerate(machines):
        coefficients[machine.support_, column] = machine.dual_coef_[0]
    support = coefficients.any(axis=1)
    return {
        "gamma": np.array([gamma]),
        "points": inputs[support],
        "coefficients": coefficients[support],
        "intercepts": np.concatenate([machine.intercept_ for machine in machines]),
    }


def fit_knn(inputs: Floats, labels: Ints, classes: int, neighbours: int) -> Arrays:
    votes = np.eye(classes, dtype=np.float32)[labels]
    return {"points": inputs, "votes": votes, "neighbours": np.array([neighbours])}


def fit_cart(inputs: Floats, labels: Ints, seed: int) -> Arrays:
    tree = DecisionTreeClassifier(random_state=seed).fit(inputs, labels).tree_
    return {
        "children": np.column_stack([tree.children_left, tree.children_right]),
        "feature": tree.feature,
        "threshold": tree.threshold,
        "votes": tree.value[:, 0],
    }
