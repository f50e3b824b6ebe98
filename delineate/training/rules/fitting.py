"""The task that fits a model's rules on records with a known rhythm."""

from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
from omegaconf import DictConfig

from delineate.arrays import Bools, Floats
from delineate.errors import InputError
from delineate.model import FORMAT_VERSION, RULES, load_model
from delineate.rhythm.decision_table import ROWS, judge
from delineate.rhythm.measurements import MIN_INTERVALS
from delineate.rhythm.rules import Rules, Scorecard, Thresholds
from delineate.rhythm.verdict import RhythmKind
from delineate.training.command import plain
from delineate.training.export import copy_model, write_json
from delineate.training.rules.measured_records import Examples, measure_examples
from delineate.training.rules.scorecards import Ramps, cross_entropy, fit_cards


def fit_rules(cfg: DictConfig, out: Path) -> dict[str, float]:
    """Write the model with rules fitted on all examples. Figures are from a fit without val."""
    model = load_model(cfg.rules.model)
    examples = measure_examples(model, Path(cfg.data_root), cfg.rules, cfg.seed)
    held_out = fit(examples.where(~examples.val), cfg.rules)
    figures = score(held_out, examples.where(examples.val & examples.whole))
    copy_model(model, out / "model")
    rules = asdict(fit(examples, cfg.rules))
    write_json(out / "model" / RULES, {"format_version": FORMAT_VERSION} | rules)
    return figures


def fit(examples: Examples, settings: DictConfig) -> Rules:
    trends = plain(settings.measurements)
    if unknown := {name for names in trends.values() for name in names} - set(examples.measured):
        known = ", ".join(examples.measured)
        raise InputError(f"There is no measurement {min(unknown)!r}; choose among {known}.")
    judgeable = examples.measured["intervals"] >= MIN_INTERVALS
    cards = _fit_af(examples.where(judgeable), trends, settings)
    rated = examples.whole & examples.rated
    cards["quality"] = _fit_quality(examples.where(judgeable & rated), trends, settings)
    records, limits = examples.where(examples.whole), plain(settings.thresholds)
    if limits["quality"] is None:
        scores = cards["quality"].score(records.measured) * judgeable[examples.whole]
        clean = scores[np.isin(records.labels, ["N", "A"]) & records.rated]
        limits["quality"] = round(float(np.quantile(clean, settings.unreadable_share)), 2)
    rules = Rules(cards, Thresholds(**limits))
    if limits["af"] is not None:
        return rules
    options = [
        replace(rules, thresholds=replace(rules.thresholds, af=step / 100))
        for step in range(25, 76)
    ]
    # Smoothed, so that the choice does not hang on one or two records.
    f1 = np.convolve([score(option, records)["af_f1"] for option in options], np.ones(11), "same")
    return options[f1.argmax()]


def score(rules: Rules, records: Examples) -> dict[str, float]:
    kinds = np.array([row.kind for row in ROWS])[judge(records.measured, rules).find_rows()]
    called, sinus = kinds == RhythmKind.AF, kinds == RhythmKind.SINUS
    poor = kinds == RhythmKind.UNREADABLE
    af, normal, noisy = (records.labels == label for label in "AN~")

    def count(chosen: Bools) -> float:
        return float(records.weights[chosen].sum())

    def share(part: Bools, whole: Bools) -> float:
        return count(part & whole) / (count(whole) or 1)

    def f1(among: Bools) -> float:
        return 2 * count(called & af) / (count(called & among) + count(af) or 1)

    return {
        "af_f1": f1(np.ones_like(af)),
        "af_f1_against_normal": f1(af | normal),
        "normal_called_nsr": share(sinus, normal),
        "af_called_nsr": share(sinus, af),
        "clean_called_unreadable": share(poor, af | normal),
        "noisy_called_unreadable": share(poor, noisy),
    }


def _fit_af(
    examples: Examples, trends: dict[str, dict[str, str]], settings: DictConfig
) -> dict[str, Scorecard]:
    af = examples.labels == "A"
    weights = examples.weights
    alone = weights * settings.alone_weight * np.isin(examples.labels, ["A", "N"])
    used = {name: name in settings.findings for name in ("p_waves", "irregularity")}

    def loss(scores: list[Floats]) -> tuple[float, list[Floats]]:
        present, irregular = scores
        chance = (1 - present) * irregular
        both, slope = cross_entropy(chance, af, weights)
        slope /= 1 - chance + 1e-12  # by the logarithm of `chance`
        p_alone, p_slope = cross_entropy(present, ~af, alone * used["p_waves"])
        rr_alone, rr_slope = cross_entropy(irregular, af, alone * used["irregularity"])
        slopes: list[Floats] = [p_slope - slope * present, rr_slope + slope * (1 - irregular)]
        return both + p_alone + rr_alone, slopes

    layouts = [Ramps.lay_out(examples.measured, trends[n] if used[n] else {}, af) for n in used]
    return dict(zip(used, fit_cards(layouts, loss, settings.ridge), strict=True))


def _fit_quality(
    examples: Examples, trends: dict[str, dict[str, str]], settings: DictConfig
) -> Scorecard:
    noisy = examples.labels == "~"

    def loss(scores: list[Floats]) -> tuple[float, list[Floats]]:
        value, slope = cross_entropy(scores[0], ~noisy, np.ones(len(noisy)))
        return value, [slope]

    layout = Ramps.lay_out(examples.measured, trends["quality"], noisy)
    return fit_cards([layout], loss, settings.ridge)[0]
