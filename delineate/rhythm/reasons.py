"""The measurements of a segment, in sentences."""

from delineate.rhythm.rules import MIN_INTERVALS


def explain(measured: dict[str, float], states: dict[str, str]) -> list[str]:
    """Return a sentence each on the P waves, the RR intervals and the signal."""
    beats, intervals = int(measured["beats"]), int(measured["intervals"])
    if intervals < MIN_INTERVALS:
        found = "No readable beats" if not beats else f"Too few beats: {beats} readable"
        return [
            f"{found}, and a rhythm needs at least {MIN_INTERVALS + 1} in a row.",
            f"{measured['readable_share']:.0%} of the signal is readable.",
        ]
    quality = (
        f"{measured['readable_share']:.0%} of the signal is readable, and its QRS complexes "
        f"correlate by {measured['qrs_likeness']:.2f}: quality {states['quality']}."
    )
    if states["quality"] == "poor":
        return [quality]
    return [_explain_p(measured, beats), _explain_rr(measured, states["irregularity"]), quality]


def _explain_p(measured: dict[str, float], beats: int) -> str:
    found, steady = (round(measured[name] * beats) for name in ("p_wave_share", "steady_pr_share"))
    sentence = f"P waves before {found} of {beats} beats"
    if found > 2:
        sentence += f", {steady} at a steady PR interval"
    return f"{sentence}; the baseline scores {measured['fibrillation']:.0%} for fibrillation."


def _explain_rr(measured: dict[str, float], state: str) -> str:
    change = measured["rr_change_share"]
    if not change >= 0:
        return "No two RR intervals follow each other without a break."
    sentence = f"RR changes by {change:.0%} from beat to beat"
    if state == "irregular":
        return f"{sentence}, with no pattern."
    if change > 0.08 and measured["rr_unpatterned_share"] < change / 2:
        return f"{sentence}, but in a repeating pattern."
    return f"{sentence}, which is not the disorder of AF." if change > 0.08 else f"{sentence}."
