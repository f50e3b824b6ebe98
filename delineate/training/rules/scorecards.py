"""Fitting of the findings' scorecards: monotonic, piecewise-linear logistic models."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from delineate.arrays import Bools, Floats
from delineate.rhythm.measurements import Measurements
from delineate.rhythm.rules import Scorecard, logistic

_KNOTS = (0.03, 0.2, 0.4, 0.6, 0.8, 0.97)  # quantiles, with the two classes weighted alike
_BOUNDS = {"rises": (0, None), "falls": (None, 0), "either": (None, None)}

# Takes each card's scores. Returns the loss, and its gradient by each card's logits.
Loss = Callable[[list[Floats]], tuple[float, list[Floats]]]


@dataclass(frozen=True)
class Ramps:
    """A card's measurements as ramps from 0 to 1 between neighbouring knots, after a constant."""

    knots: dict[str, Floats]
    typical: dict[str, float]
    bounds: list[tuple[int | None, int | None]]
    columns: Floats

    @classmethod
    def lay_out(cls, measured: Measurements, trends: Mapping[str, str], rare: Bools) -> "Ramps":
        """`trends` says whether each measurement's points rise or fall. `rare` marks one class."""
        weights = np.where(rare, 1 / max(rare.sum(), 1), 1 / len(rare))
        knots, typical, columns = {}, {}, [np.ones(len(rare))]
        bounds: list[tuple[int | None, int | None]] = [_BOUNDS["either"]]
        for name, trend in trends.items():
            known = np.isfinite(measured[name])
            if not known.any():  # it needs an output that this labeler lacks
                continue
            values = measured[name][known].astype(float)
            at = np.quantile(values, _KNOTS, weights=weights[known], method="inverted_cdf")
            knots[name], typical[name] = np.unique(at.round(3)), round(float(np.median(values)), 3)
            filled = np.where(known, measured[name], typical[name])
            for low, high in zip(knots[name], knots[name][1:], strict=False):
                columns.append(np.clip((filled - low) / (high - low), 0, 1))
                bounds.append(_BOUNDS[trend])
        return cls(knots, typical, bounds, np.column_stack(columns))

    def card(self, heights: Floats) -> Scorecard:
        """Write the ramps' heights as points, which are 0 at each measurement's typical value."""
        bias, used, measurements = float(heights[0]), 1, {}
        for name, at in self.knots.items():
            points = np.append(0, np.cumsum(heights[used : used + len(at) - 1]))
            zero = float(np.interp(self.typical[name], at, points))
            bias, used = bias + zero, used + len(at) - 1
            measurements[name] = {
                "at": at.tolist(),
                "points": ((points - zero).round(2) + 0).tolist(),
                "typical": self.typical[name],
            }
        return Scorecard(round(bias, 2), measurements)


def fit_cards(layouts: list[Ramps], loss: Loss, ridge: float) -> list[Scorecard]:
    """Fit cards together. The ridge spreads the points over measurements that agree."""
    splits = np.cumsum([len(layout.bounds) for layout in layouts])[:-1]
    shrunk = ridge * np.concatenate([np.arange(len(layout.bounds)) > 0 for layout in layouts])

    def objective(heights: Floats) -> tuple[float, Floats]:
        parts = zip(layouts, np.split(heights, splits), strict=True)
        value, slopes = loss([logistic(layout.columns @ part) for layout, part in parts])
        gradient = [slope @ layout.columns for layout, slope in zip(layouts, slopes, strict=True)]
        return value + float(shrunk @ heights**2) / 2, np.concatenate(gradient) + shrunk * heights

    bounds = [bound for layout in layouts for bound in layout.bounds]
    best = minimize(objective, np.zeros(len(bounds)), jac=True, bounds=bounds).x
    return [layout.card(part) for layout, part in zip(layouts, np.split(best, splits), strict=True)]


def cross_entropy(chance: Floats, truth: Bools, weights: Floats) -> tuple[float, Floats]:
    """Return the weighted loss, and its gradient by the logit of `chance`."""
    likelihood = np.where(truth, chance, 1 - chance)
    return float(-weights @ np.log(likelihood + 1e-12)), weights * (chance - truth)
