"""Settle speed and gain: from the user, else the report's text, else its calibration pulse."""

import re
import unicodedata

from delineate.errors import InputError
from delineate.readers.digitiser.calibration_pulse import GAINS_MM_PER_MV
from delineate.readers.digitiser.traced_page import Pulse, Remarks

USUAL_MM_PER_S = 25.0
USUAL_MM_PER_MV = 10.0
_SPEEDS_MM_PER_S = (25.0, 50.0)
_PULSE_S = 0.2

_MM_PER = r"(?<![\d.,])(\d{1,3}(?:[.,]\d+)?)\s*(?:mm|мм|毫米)\s*(?:/|per)\s*"
_SPEED = re.compile(_MM_PER + "(?:s|\N{CYRILLIC SMALL LETTER ES}|秒|초)", re.IGNORECASE)
_GAIN = re.compile(_MM_PER + "(?:mv|millivolt|мв|毫伏)", re.IGNORECASE)


def choose_speed(given: float | None, text: str, pulse: Pulse | None, remarks: Remarks) -> float:
    """Return millimetres a second.

    >>> choose_speed(None, "Maßstab: 50,0 mm/Sek.", None, Remarks())
    50.0
    """
    stated = _stated(_SPEED, text)
    if given:
        if stated and given not in stated:
            remarks.doubts.append(f"--speed {given:g} is used; the report says {stated[0]:g} mm/s.")
        return given
    if len(stated) > 1:
        speeds = " and ".join(f"{speed:g}" for speed in stated)
        raise InputError(f"The report states {speeds} mm/s; choose one with --speed.")
    if stated:
        remarks.notes.append(f"The speed is {stated[0]:g} mm/s, as the report states.")
        return stated[0]
    for speed in _SPEEDS_MM_PER_S:
        if pulse and abs(pulse.width_mm / _PULSE_S / speed - 1) < 0.1:
            remarks.notes.append(
                f"The speed is {speed:g} mm/s, if the calibration pulse lasts the usual 200 ms."
            )
            return speed
    remarks.doubts.append(
        f"The paper speed could not be read, so {USUAL_MM_PER_S:g} mm/s is assumed; if the report "
        "says otherwise, the heart rate is wrong: give --speed."
    )
    return USUAL_MM_PER_S


def choose_gain(
    given: float | None, text: str, pulse: Pulse | None, remarks: Remarks
) -> float | None:
    """Return millimetres a millivolt, or None: the analysis does not need true millivolts."""
    if given:
        return given
    if len(stated := _stated(_GAIN, text)) == 1:
        remarks.notes.append(f"The gain is {stated[0]:g} mm/mV, as the report states.")
        return stated[0]
    if pulse:
        gain = min(GAINS_MM_PER_MV, key=lambda gain: abs(gain - pulse.height_mm))
        remarks.notes.append(f"The gain is {gain:g} mm/mV, by the calibration pulse.")
        return gain
    remarks.notes.append("The gain could not be read, so amplitudes have no unit; see --gain.")
    return None


def _stated(pattern: re.Pattern[str], text: str) -> list[float]:
    numbers = pattern.findall(unicodedata.normalize("NFKC", text))
    values = {float(number.replace(",", ".")) for number in numbers}
    return sorted(value for value in values if 1 <= value <= 200)
