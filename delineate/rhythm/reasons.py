"""The measurements of a segment in plain sentences: what was measured, and what is usual."""

from delineate.rhythm.rules import MIN_INTERVALS

_UNEVEN = 0.08  # a change from beat to beat that a reader would notice
_CLEAN_LIKENESS = 0.95  # the correlation of the complexes of a clean trace
_SOME_FIBRILLATION, _PLAIN_FIBRILLATION = 0.25, 0.6  # of the labeler's judgement


def explain(measured: dict[str, float], states: dict[str, str], where: str) -> list[str]:
    """Return sentences on the P waves, the RR intervals and the signal.

    Args:
        where: What was measured, such as "the recording".
    """
    beats, intervals = int(measured["beats"]), int(measured["intervals"])
    readable = describe_readable(measured["readable_share"], where)
    if intervals < MIN_INTERVALS:
        found = "No readable beats" if not beats else f"Too few beats: {beats} readable"
        return [
            f"{found}, and a rhythm needs at least {MIN_INTERVALS + 1} in a row.",
            f"{readable}.",
        ]
    if states["quality"] == "poor":
        return [f"{readable}, {_explain_poor_quality(measured)}."]
    return [
        _explain_p_waves(measured, beats),
        *_explain_baseline(measured["fibrillation"]),
        _explain_intervals(measured, states["irregularity"]),
        *([f"{readable}."] if measured["readable_share"] < 1 else []),
    ]


def describe_readable(share: float, where: str) -> str:
    """Say how much is readable, rounding down, so that 100% means all.

    >>> describe_readable(0.998, "the recording")
    '99% of the recording is readable'
    """
    return f"{int(100 * share + 1e-6)}% of {where} is readable"


def _explain_poor_quality(measured: dict[str, float]) -> str:
    """Blame the beats' shapes only if they do differ."""
    likeness = measured["qrs_likeness"]
    if round(likeness, 2) < _CLEAN_LIKENESS:
        return (
            f"but even there noise hides the waves: the beats' shapes agree by "
            f"{max(likeness, 0):.0%}, where a clean trace has over {_CLEAN_LIKENESS:.0%}"
        )
    return (
        f"and there the model rates the noise {measured['noise']:.0%}, and "
        f"{measured['odd_qrs_share']:.0%} of the beats are unlike their neighbours"
    )


def _explain_p_waves(measured: dict[str, float], beats: int) -> str:
    found = round(measured["p_wave_share"] * beats)
    steady = round(measured["steady_pr_share"] * beats)
    sentence = f"P waves before {found} of {beats} beats"
    if found > 2:
        sentence += f", {steady} of them at a steady distance (PR interval)"
    return f"{sentence}. In sinus rhythm nearly every beat has one."


def _explain_baseline(fibrillation: float) -> list[str]:
    if not fibrillation > _SOME_FIBRILLATION:
        return []
    how_much = "looks" if fibrillation > _PLAIN_FIBRILLATION else "looks in part"
    return [
        f"The trace between the beats {how_much} as it does in AF or flutter: the model rates the "
        f"likeness {fibrillation:.0%}, where sinus rhythm is usually under 10%."
    ]


def _explain_intervals(measured: dict[str, float], state: str) -> str:
    change = measured["rr_change_share"]
    if not change >= 0:
        return "No two intervals between beats follow each other without a break."
    premature = round(measured["ectopic_share"] * measured["beats"])
    apart = ""
    if premature and measured["nn_change_share"] >= 0:
        change = measured["nn_change_share"]
        # They only look so: inside AF, the table of beats lists an S beat as N.
        beats = "1 beat that looks" if premature == 1 else f"{premature} beats that look"
        apart = f", leaving out {beats} ectopic"
    pattern = ""
    even_but_for_ectopy = bool(apart) and change <= _UNEVEN
    if state == "irregular" and not even_but_for_ectopy:
        pattern = ", with no pattern"
    elif change > _UNEVEN and measured["rr_unpatterned_share"] < change / 2:
        pattern = ", in a repeating pattern"
    return (
        f"The time between beats (RR interval) typically changes by {change:.0%} from one to the "
        f"next{apart}{pattern}. Under 10% is usual in sinus rhythm."
    )
