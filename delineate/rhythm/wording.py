"""A segment's evidence in plain sentences: what was measured, and what is usual."""

from collections.abc import Callable

from delineate.arrays import Floats
from delineate.rhythm.decision_table import Judged, Row
from delineate.rhythm.measurements import MIN_INTERVALS
from delineate.rhythm.verdict import WIDE_MS
from delineate.time_format import format_time

MAY_BE_VENTRICULAR = "So wide a QRS can also be ventricular tachycardia."
_UNEVEN = 0.1  # a change from beat to beat that a reader would notice
_CLEAN_LIKENESS = 0.95  # the correlation of the complexes of a clean trace
_SOME_FIBRILLATION = 0.25  # of the labeler's judgement

Values = dict[str, float]  # a segment's measurements, and its facts as 0 or 1


def explain(judged: Judged, segment: int, row: Row) -> list[str]:
    """Return the evidence that a row quotes, and its conclusion."""
    columns = judged.measured | judged.facts
    values = {name: float(column[segment]) for name, column in columns.items()}
    sentences = [SENTENCES[name](values) for name in row.evidence.split()]
    return [sentence for sentence in (*sentences, row.conclusion) if sentence]


def place_segment(span_s: Floats, duration_s: float) -> str:
    """Say where the evidence was measured, unless that is the whole recording."""
    start_s, end_s = span_s
    if end_s - start_s >= duration_s:
        return ""
    return f"Measured over {end_s - start_s:.0f} s from {format_time(start_s)} elapsed. "


def describe_readable(share: float) -> str:
    """Say how much is readable, if that is not all."""
    return f"{'Over 99%' if share > 0.99 else f'{share:.0%}'} of the recording is readable."


def _quality(values: Values) -> str:
    """Blame the beats' shapes only if they do differ."""
    beats, likeness = int(values["beats"]), values["qrs_likeness"]
    if values["intervals"] < MIN_INTERVALS:
        found = f"Too few beats: {beats} readable" if beats else "No readable beats"
        return f"{found}, and a rhythm needs {MIN_INTERVALS + 1} in a row without a break."
    if round(likeness, 2) < _CLEAN_LIKENESS:
        return (
            f"Noise hides the waves: the beats' shapes agree by {max(likeness, 0):.0%}, where a "
            f"clean trace has over {_CLEAN_LIKENESS:.0%}."
        )
    return (
        f"The model rates the noise {values['noise']:.0%}, and {values['odd_qrs_share']:.0%} of "
        "the beats are unlike their neighbours."
    )


def _count_p_waves(values: Values) -> str:
    beats = values["beats"]
    found, steady = (round(values[name] * beats) for name in ("p_wave_share", "steady_pr_share"))
    sentence = f"P waves before {found} of {beats:.0f} beats"
    if found > 2:
        sentence += f", {steady} of them at a steady distance (PR interval)"
    return sentence


def _p_waves(values: Values) -> str:
    return f"{_count_p_waves(values)}. In sinus rhythm nearly every beat has one."


def _baseline(values: Values) -> str:
    if not values["fibrillation"] > _SOME_FIBRILLATION:
        return ""
    return (
        "The model rates the trace between the beats "
        f"{values['fibrillation']:.0%} like AF or flutter, where sinus rhythm is usually under 10%."
    )


def _intervals(values: Values) -> str:
    change = values["rr_change_share"]
    if not change >= 0:
        return "No two intervals between beats follow each other without a break."
    premature = round(values["ectopic_share"] * values["beats"])
    apart = ""
    if premature and values["nn_change_share"] >= 0:
        change = values["nn_change_share"]
        # They only look so: inside AF, the table of beats lists an S beat as N.
        beats = "1 beat that looks" if premature == 1 else f"{premature} beats that look"
        apart = f", leaving out {beats} ectopic"
    pattern = ""
    even_but_for_ectopy = bool(apart) and change <= _UNEVEN
    if change > _UNEVEN and values["steady_pr"] and values["rr_correlation"] > 0:
        pattern = ", in swings as with breathing"
    elif values["irregular"] and not even_but_for_ectopy:
        pattern = ", with no pattern"
    elif change > _UNEVEN and values["rr_unpatterned_share"] < change / 2:
        pattern = ", in a repeating pattern"
    usual = "Under 10% is usual in sinus rhythm."
    if values["irregular"] and round(change, 2) <= _UNEVEN:  # its disorder counts, not its size
        usual = "Sinus rhythm can change as much, but gradually."
    return (
        f"The time between beats (RR interval) typically changes by {change:.0%} from one to the "
        f"next{apart}{pattern}. {usual}"
    )


def _flutter_waves(values: Values) -> str:
    atrial_bpm, bpm = values["atrial_bpm"], values["heart_rate_bpm"]
    ratio = atrial_bpm / bpm
    is_fixed = abs(ratio - round(ratio)) < _UNEVEN and not values["rr_change_share"] > _UNEVEN
    waves = (
        f"With the QRST taken out, regular waves remain at {atrial_bpm:.0f} a minute, where P "
        "waves come at 60 to 100."
    )
    if is_fixed:
        return (
            f"{waves} The beats keep step with them, at {bpm:.0f} a minute: a {ratio:.0f}:1 block."
        )
    return f"{waves} The beats follow at {bpm:.0f} a minute, with a changing block."


def _short_of_flutter(values: Values) -> str:
    looks = f"The model rates the trace {values['flutter']:.0%} like flutter"
    if values["flutter_waves"]:
        return f"{looks}, and there are regular waves at {values['atrial_bpm']:.0f} a minute."
    return f"{looks}, but it has no regular waves that the beats keep step with."


def _tachycardia(values: Values) -> str:
    sentence = (
        f"{values['heart_rate_bpm']:.0f} beats a minute, with a QRS of {values['qrs_ms']:.0f} ms "
        f"and {_count_p_waves(values)}. The model rates the trace {values['svt']:.0%} like SVT, "
        "where sinus rhythm is usually under 5%."
    )
    if values["p_waves"]:
        sentence += " With these P waves it may be sinus tachycardia."
    return f"{sentence} {MAY_BE_VENTRICULAR}" if values["qrs_ms"] >= WIDE_MS else sentence


def _pacing(values: Values) -> str:
    return (
        f"The model rates the beats {values['paced']:.0%} like paced ones. They come at "
        f"{values['heart_rate_bpm']:.0f} a minute, with a QRS of {values['qrs_ms']:.0f} ms."
    )


SENTENCES: dict[str, Callable[[Values], str]] = {
    "quality": _quality,
    "p_waves": _p_waves,
    "baseline": _baseline,
    "intervals": _intervals,
    "flutter_waves": _flutter_waves,
    "short_of_flutter": _short_of_flutter,
    "tachycardia": _tachycardia,
    "pacing": _pacing,
}
