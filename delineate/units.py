"""Units of voltage and of time, as files spell them."""

import re
import unicodedata

_MILLIVOLTS = {
    1e3: "v volt volts в",
    1.0: "mv mvolt mvolts millivolt millivolts milivolt milivolts мв",
    1e-3: "uv μv mcv uvolts μvolts microvolt microvolts mikrovolt мкв",
    1e-6: "nv nanovolt nanovolts",
}
_SECONDS = {
    3600.0: "h hour hours",
    60.0: "min minute minutes",
    1.0: "s sec secs second seconds sek sekunden seg segundos secondes secondi сек 秒",
    1e-3: "ms msec msecs millis millisec millisecond milliseconds millisekunden мс",
    1e-6: "us μs usec micros microsecond microseconds мкс",
    1e-9: "ns nsec nanos nanosecond nanoseconds",
}
MILLIVOLTS_PER = {word: size for size, words in _MILLIVOLTS.items() for word in words.split()}
SECONDS_PER = {word: size for size, words in _SECONDS.items() for word in words.split()}

# Units of other quantities, as `normalise_unit` leaves them.
_OTHER_UNIT = re.compile(
    r"[km]?(?:ohms?|ω)|bpm|1min|beatsmin|mmhg|cmh2o|[kh]?pa|mbar|(?:deg|°)[cf]?|celsius|%|hz"
    r"|[uμ]s|(?:micro)?(?:siemens|mho)|m?l(?:min|s|sec)|m?g|ms2?|degs|dps|db|lux"
)
# What a micro sign becomes when it is lost, or written in one code page and read in another.
_SPOILT_MICRO = re.compile(r"(?:[?\ufffd]{1,3}|Âµ|Î¼|[æÊ¦\x83ƒ][ÊÌ]?)(?=[Vs]\b)")

_ROUNDED_DIGITS = 4  # an interval with fewer is taken to be exact
_LAST_PART = re.compile(
    r"(?P<name>.*?)(?:\s*[(\[](?:in )?(?P<bracketed>[^()\[\]]*)[)\]]"
    r"|(?:(?: in)?[\s_/,.-]+|(?<=[a-z])(?=[A-Z][a-z]))(?P<word>[^\W\d_]+))"
)


def normalise_unit(text: str | None) -> str:
    """Return the key under which the tables of units would hold a spelling.

    >>> normalise_unit("[mV]"), normalise_unit("?V")
    ('mv', 'uv')
    """
    plain = unicodedata.normalize("NFKC", restore_micro(text or "")).casefold()
    return re.sub(r"[^\w%°]|_", "", plain)


def restore_micro(text: str) -> str:
    return _SPOILT_MICRO.sub("u", text)


def invert_interval(interval_s: float, digits: str) -> float:
    """Return the rate of an interval that was rounded to these digits.

    >>> invert_interval(0.003333, "3.333"), invert_interval(0.003, "3")
    (300.0, 333.333333)
    """
    rate = 1 / interval_s
    n_significant = len(re.sub(r"\D", "", digits.lower().partition("e")[0]).lstrip("0"))
    is_whole = (
        n_significant >= _ROUNDED_DIGITS
        and abs(round(rate) / rate - 1) < 10 ** (1 - n_significant) / 2
    )
    return float(round(rate)) if is_whole else round(rate, 6)


def is_other_unit(text: str | None) -> bool:
    """Tell whether a unit is known, and of a quantity that no ECG is."""
    return _OTHER_UNIT.fullmatch(normalise_unit(text)) is not None


def is_unit(text: str | None) -> bool:
    key = normalise_unit(text)
    return key in MILLIVOLTS_PER or key in SECONDS_PER


def split_unit(heading: str) -> tuple[str, str | None]:
    """Split a column's heading into its name and its unit.

    >>> split_unit("Lead I (mV)"), split_unit("time_ms"), split_unit("Lead V")
    (('Lead I', 'mV'), ('time', 'ms'), ('Lead V', None))
    """
    heading = unicodedata.normalize("NFKC", restore_micro(heading)).strip()
    if is_unit(heading) and heading != "V":  # alone, V is a monitor's chest lead
        return heading, heading
    match = _LAST_PART.fullmatch(heading[:200])
    if match and match["name"] and heading.casefold() not in ("lead v", "ecg v"):
        unit = match["bracketed"] or match["word"]
        if is_unit(unit):
            return match["name"], unit
    return heading, None
