"""The task that fits a model's rules on records with a known rhythm."""

from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
from omegaconf import DictConfig

from delineate.arrays import Bools, Floats, running_mean
from delineate.errors import InputError
from delineate.model import FORMAT_VERSION, RULES, load_model
from delineate.rhythm.decision_table import ROWS, judge
from delineate.rhythm.measurements import MIN_INTERVALS
from delineate.rhythm.rules import LOOKS, Rules, Scorecard, Thresholds
from delineate.rhythm.verdict import RhythmKind
from delineate.training.command import plain
from delineate.training.export import copy_model, write_json
from delineate.training.rules.fibrillation_threshold import fit_fibrillation_threshold
from delineate.training.rules.measured_records import UNKNOWN, Examples, measure_examples
from delineate.training.rules.scorecards import Ramps, cross_entropy, fit_cards

_FEWEST_EXAMPLES = 20  # of a rhythm, to fit its scorecard
# The thresholds that may be fitted, in turn, and the rhythms whose F1 each is to raise.
_AIMS = {
    "flutter_not_af": ("af", "af", "flutter"),  # AF counts twice, as it is the commoner question
    "af": ("af",),
    "flutter": ("flutter",),
    "svt": ("svt",),
    "paced": ("paced",),
}


def fit_rules(cfg: DictConfig, out: Path) -> dict[str, float]:
    """Write the model with rules fitted on all examples. Figures are from a fit without val."""
    model = load_model(cfg.rules.model)
    examples = measure_examples(model, Path(cfg.data_root), cfg.rules, cfg.seed)
    own = Rules.parse(model.rules)
    if cfg.rules.thresholds.ventricular_fibrillation is None:
        limit = fit_fibrillation_threshold(model, Path(cfg.data_root), cfg.rules.max_records)
        own = replace(own, thresholds=replace(own.thresholds, ventricular_fibrillation=limit))
    held_out = fit(examples.where(~examples.val), cfg.rules, own)
    figures = score(held_out, examples.where(examples.val & examples.whole))
    copy_model(model, out / "model")
    rules = asdict(fit(examples, cfg.rules, own))
    write_json(out / "model" / RULES, {"format_version": FORMAT_VERSION} | rules)
    return figures


def fit(examples: Examples, settings: DictConfig, own: Rules) -> Rules:
    """Fit the scorecards, then the thresholds. Of a rhythm without examples, `own` rules stay."""
    trends = plain(settings.measurements)
    if unknown := {name for names in trends.values() for name in names} - set(examples.measured):
        names = ", ".join(examples.measured)
        raise InputError(f"There is no measurement {min(unknown)!r}; choose among {names}.")
    judgeable = examples.measured["intervals"] >= MIN_INTERVALS
    # Flutter with a changing block has both signs of AF. Its own scorecard tells them apart.
    cards = _fit_af(examples.where(judgeable & (examples.looks != "flutter")), trends, settings)
    rated = examples.where(judgeable & examples.whole & examples.rated)
    is_clean = rated.labels != "~"
    cards["quality"] = _fit_card(
        rated, trends["quality"], is_clean, np.ones(len(is_clean)), settings
    )
    records, limits = examples.where(examples.whole), plain(settings.thresholds)
    if limits["quality"] is None:
        scores = cards["quality"].score(records.measured) * judgeable[examples.whole]
        clean = scores[np.isin(records.labels, ["N", "A"]) & records.rated]
        limits["quality"] = round(float(np.quantile(clean, settings.unreadable_share)), 2)
    for name in LOOKS:
        if name in trends and (examples.looks == name).sum() >= _FEWEST_EXAMPLES:
            known = examples.where(judgeable & (examples.looks != UNKNOWN))
            cards[name] = _fit_card(
                known, trends[name], known.looks == name, known.weights, settings
            )
            continue
        if name in own.findings:
            cards[name] = own.findings[name]
        for key in (key for key in _AIMS if key.startswith(name) and limits[key] is None):
            limits[key] = getattr(own.thresholds, key)
    if limits["ventricular_fibrillation"] is None:
        limits["ventricular_fibrillation"] = own.thresholds.ventricular_fibrillation
    fitted = [key for key in _AIMS if limits[key] is None]
    rules = Rules(cards, Thresholds(**limits | dict.fromkeys(fitted, 0.5)))
    for key in fitted:
        rules = _fit_threshold(rules, key, records)
    return rules


def _fit_threshold(rules: Rules, key: str, records: Examples) -> Rules:
    """Choose a threshold for the best F1, smoothed so that it does not hang on a record or two."""
    options = [
        replace(rules, thresholds=replace(rules.thresholds, **{key: step / 100}))
        for step in range(20, 81, 2)
    ]
    figures = [score(option, records) for option in options]
    f1 = np.array([sum(each[f"{name}_f1"] for name in _AIMS[key]) for each in figures])
    return options[running_mean(f1, 7).argmax()]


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

    figures = {}
    for name in LOOKS:
        true, named = records.looks == name, (kinds == name) & (records.looks != UNKNOWN)
        figures[f"{name}_f1"] = 2 * count(true & named) / (count(true) + count(named) or 1)
    return figures | {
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


def _fit_card(
    examples: Examples, trends: dict[str, str], truth: Bools, weights: Floats, settings: DictConfig
) -> Scorecard:
    def loss(scores: list[Floats]) -> tuple[float, list[Floats]]:
        value, slope = cross_entropy(scores[0], truth, weights)
        return value, [slope]

    rare = truth if truth.mean() < 0.5 else ~truth
    return fit_cards([Ramps.lay_out(examples.measured, trends, rare)], loss, settings.ridge)[0]
