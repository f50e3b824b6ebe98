"""Which channel of a file is the ECG."""

import re
import unicodedata
from collections.abc import Sequence

from delineate.errors import InputError
from delineate.readers.units import is_unit, split_unit

TWELVE_LEADS = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")

_LISTED_CHANNELS = 24
_NAME_LENGTH = 40
_ECG = re.compile(r"e[ck]g|ele[ck]tro[ck]ardio|экг|心电|心電|심전도")
_LEAD = re.compile(r"(?:e[ck]g|lead)?(?:ml|d)?(i{1,3}|av[rlf]|v[1-9]r?)")
_NUMBERED_LIMB_LEAD = re.compile(r"(?:e[ck]g)?(?:lead|d)([123])")
_HOLTER_LEAD = re.compile(r"(?:mcl|cm|cc|cs|ml|mv)\d|v")
_OTHER_SENSOR = re.compile(
    r"(?:e[eomd]g|eda|ppg|gsr|pleth|spo|sao|acc|gyr|magn?|temp|abp|art|pap|cvp|n?i?bp|pzt|bvp)\d*"
    r"|(?:accel|gyro|temperat|pressure|pulse|batter|snore|thora|abdo|position).*|(?:air)?flow"
    r"|subject|patient|participant"
)
_DERIVED = re.compile(  # not an ECG even beside that word, as in ECG_Rate
    r"(?:hrv?|bpm|rri?|ibi|rate|index|n?seq|id|off|lo|packet)\d*"
    r"|(?:resp|marker|event|annot|status|qualit|trigger|label|peak|onset|offset|phase|interval"
    r"|delta|heartrate).*"
)
_PLAIN_WORD = re.compile(
    r"(?:lead|ch|chan|channel|signal|sample|value|val|valor|wert|data|raw|clean|filtered|adc"
    r"|count|amplitude|voltage|analog|[axy])s?\d*|\d{1,2}"
)


def split_words(name: str | None) -> list[str]:
    """Return the lower-case words of a name.

    >>> split_words("ECG_rawValue (2)"), split_words("aVR")
    (['ecg', 'raw', 'value', '2'], ['avr'])
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", name or ""))
    return re.findall(r"[^\W_]+", spaced.casefold())


def clean_name(name: str | None) -> str | None:
    """Make a name from a file safe to print."""
    printable = "".join(char if char.isprintable() else " " for char in name or "")
    return " ".join(printable.split())[:_NAME_LENGTH] or None


def is_other_signal(name: str | None) -> bool:
    words = split_words(name)
    if any(map(_DERIVED.fullmatch, words)):
        return True
    # EEG recorders put their own type before any channel, as in "EEG EKG1-REF".
    return any(map(_OTHER_SENSOR.fullmatch, words)) and not any(map(_ECG.search, words))


def is_ecg(name: str | None) -> bool:
    words = split_words(name)
    named = any(_ECG.search(word) for word in words) or _HOLTER_LEAD.fullmatch("".join(words))
    return bool(named or _standard_lead(name)) and not is_other_signal(name)


def is_plain_name(name: str | None) -> bool:
    """Tell whether a name has only words of the trade, so that it cannot be a person's."""
    patterns = (_ECG, _LEAD, _HOLTER_LEAD, _PLAIN_WORD, _OTHER_SENSOR, _DERIVED)
    return all(
        is_unit(word) or any(pattern.fullmatch(word) for pattern in patterns)
        for word in split_words(name)
    )


def choose_channel(
    names: Sequence[str | None], lead: str | int | None, likely: Sequence[int] = ()
) -> tuple[int, list[str]]:
    """Return the index of the lead asked for, or else of II, I or any ECG, and what to say of it.

    Args:
        names: The file's channels.
        lead: A name in any case, or an index from 0.
        likely: Channels that the format marks as an ECG, for when no name does.
    """
    if not names:
        raise InputError("It holds no signal; give a file with an ECG in it.")
    if lead is not None:
        return _find_lead(names, lead), []
    ecgs = [index for index, name in enumerate(names) if is_ecg(name)]
    unknown = [index for index, name in enumerate(names) if not is_other_signal(name)]
    candidates = (
        [
            index
            for wanted in ("ii", "i")
            for index in ecgs
            if _standard_lead(names[index]) == wanted
        ]
        or ecgs
        or [index for index in likely if index in unknown]
        or (unknown if len(unknown) == 1 else [])
    )
    if not candidates:
        raise InputError(
            f"No channel is named as an ECG ({_list_channels(names)}); choose one with --lead."
        )
    index = candidates[0]
    if len(names) == 1:
        return index, []
    if ecgs:
        choice = f"Read {clean_name(names[index])}, one of {len(names)} channels"
    else:
        choice = f"No channel is named as an ECG ({_list_channels(names)}), so {index} was read"
    return index, [f"{choice}; --lead chooses another."]


def _standard_lead(name: str | None) -> str | None:
    """Return "ii" for II, MLII, "Lead 2" or "ECG II", and so on for the other leads."""
    words = split_words(name)
    if numbered := _NUMBERED_LIMB_LEAD.fullmatch("".join(words)):
        return "i" * int(numbered[1])
    return next((match[1] for word in words if (match := _LEAD.fullmatch(word))), None)


def _find_lead(names: Sequence[str | None], lead: str | int) -> int:
    if isinstance(lead, str) and (wanted := split_words(split_unit(lead)[0])):
        words = [split_words(name) for name in names]
        matches = [own in (wanted, split_words(lead)) for own in words]
        if not any(matches) and not lead.strip().lstrip("-").isdecimal():
            standard = _standard_lead(lead)
            matches = [
                is_ecg(name) and _standard_lead(name) == standard
                if standard
                else set(wanted) <= set(own) or (wanted in (["ecg"], ["ekg"]) and is_ecg(name))
                for name, own in zip(names, words, strict=True)
            ]
        if any(matches) and not lead.startswith("-"):
            return matches.index(True)
    if (text := str(lead).strip()).isdecimal() and int(text) < len(names):
        return int(text)
    raise InputError(
        f"It has no lead {clean_name(str(lead))}; "
        f"give --lead a name or an index from {_list_channels(names)}."
    )


def _list_channels(names: Sequence[str | None]) -> str:
    listed = [
        f"{index}: {clean_name(name) or 'unnamed'}"
        for index, name in enumerate(names[:_LISTED_CHANNELS])
    ]
    hidden = len(names) - len(listed)
    return ", ".join(listed) + (f" and {hidden} more" if hidden else "")
