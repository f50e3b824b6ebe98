"""What a channel's name and unit say about whether it is an ECG."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from delineate.recording import MIN_FS
from delineate.units import is_other_unit, is_unit

TWELVE_LEADS = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")

_NAME_LENGTH = 40
_MIN_CONTACTS = 4
_ECG = re.compile(r"e[ck]g|ele[ck]tro[ck]ardio|экг|心电|心電|심전도")
_ECG_ALONE = re.compile(
    r"(?:raw|ch)?e[ck]g(?:\d+[a-z]?|[lr]|bit(?:rev)?|raw|(?:lead|ch)\d*)?"
    r"|ele[ck]tro[ck]ardio\w*|экг\d*|心[电電]\w?|심전도"
)
_LEAD = re.compile(r"(?:e[ck]g)?(?:lead)?(?:ml|d)?(i{1,3}|av[rlf]|v[1-9]r?)")
_BARE_LIMB_LEAD = re.compile(r"(?:lead)?(?:ml|d)?(?:i{1,3}|av[rlf])")
_NUMBERED_LIMB_LEAD = re.compile(r"(?:e[ck]g)?(?:lead|d)([123])")
_ELECTRODE_PAIRS = {"la ra": "I", "ll ra": "II", "ll la": "III"}
_HOLTER_LEAD = re.compile(r"(?:mcl|cm|cc|cs|ml|mv)\d|v|v[xyz]")
_ANY_BIOPOTENTIAL = re.compile(r"exg\d*|cardiac")
# The 10-20 system, the eyes and the shins. Alone, C1 to C6 may also be chest leads.
_SLEEP_ELECTRODE = re.compile(
    r"(?:(?:fp|af|f|fc|ft|t|tp|cp|p|po|o)(?:z|\d\d?)|cz|[lr](?:oc|at|eog))(?: .*)?|[ce]\d [am]\d"
)
# Words that may stand beside "ECG" or a lead's name without making it another signal.
_QUALIFIER = re.compile(
    r"(?:lead|ch|chan|channel|kanal|canal|signal|sample|value|data|waveform|raw|clean|filtered"
    r"|adc|analog|voltage|ref|le|mdc|mod|modified|chest|limb|einthoven|goldberger|wilson|rhythm"
    r"|strip|ableitung|d[ée]rivation|derivaci[óo]n|derivazione|afleiding|ra|la|ll|rl|vx|cal|a)"
    r"s?\d*|\d+(?:bit|hz)?"
)
_OTHER_SENSOR = re.compile(
    r"(?:e[eomdg]g|eda|ppg|gsr|pleth|spo|sao|acc|gyr|magn?|temp|abp|art|pap|cvp|n?i?bp|pzt|bvp"
    r"|rsp|pcg|scg|bcg|icp|(?:et)?co(?=2)|legs?|chin|bein|jambe|eye)(?:\d+c?)?"
    r"|(?:accel|gyro|temperat|pressure|puls|batter|snore|thora|abdo|position|tibial).*"
    r"|(?:air)?flow|subject|patient|participant"
)
_DERIVED = re.compile(  # not an ECG even beside that word, as in ECG_Rate
    r"(?:hrv?|bpm|rri?|ibi|rate|index|n?seq|id|off|lo|packet|imp|edr|icg|sqi|snr|flags?)\d*"
    r"|(?:resp|marker|event|annot|status|qualit|trigger|label|peak|onset|offset|phase|interval"
    r"|delta|heartrate|imped|bioz|contact|leadoff|artifact|artefact|envelope).*"
)
_PLAIN_WORD = re.compile(
    r"(?:lead|ch|chan|channel|signal|sample|value|val|valor|wert|data|raw|clean|filtered|adc"
    r"|count|amplitude|voltage|analog|[axy])s?\d*|\d{1,2}"
)
# D1 to D3 are the limb leads in French, and V1 to V9 chest leads. A series that runs on is one of
# EEG electrodes, or the names that R gives to columns without any.
_LONG_SERIES = {"d": re.compile(r"d(?:[4-9]|\d\d)"), "v": re.compile(r"v\d\d")}
# One contact of an electrode that has several, such as H3, or its difference from another.
_CONTACT = re.compile(r"(?:(?:s?eeg|pol) )?([a-z]{1,4}) ?(\d\d?)(?: (?:[a-z]{0,4}\d\d?|ref|le))?")
_NO_ELECTRODE = re.compile(r"v|d|ch|chan|lead|e[ck]g|aux|ext|adc|ain?|dc|exg|acc|col")
_OTHER_TYPES = re.compile(  # of channels, as MNE, EEGLAB and XDF name them
    r"seeg|ecog|dbs|mag|grad|ref_meg|stim|resp.*|gsr|eda|ppg|temp.*|acc.*|markers?|audio|gaze"
)


class Channel(NamedTuple):
    """What a file says about one of its signals."""

    name: str | None
    unit: str | None = None
    fs: float | None = None
    is_likely: bool = False  # the format hints at an ECG, for when no name does
    is_certain: bool = False  # the format holds nothing but ECG leads, or says that this is one
    is_other: bool = False  # the file says that it is something else
    is_empty: bool = False  # it is listed, but has no samples


class Grade(IntEnum):
    """How surely a channel is an ECG, the surest first."""

    SURE = 0  # "ECG 1", "Lead II"
    PROBABLE = 1  # "ECG" beside a word that we do not know
    POSSIBLE = 2  # a name that may mean a lead or something else: "Arm II", "D2", "EXG 1"
    UNKNOWN = 3
    UNLIKELY = 4  # a sleep study's electrode, such as "C3-A2", which may pick up the heart
    OTHER = 5  # "Resp", "ECG Impedance"


def describe_typed(name: str | None, kind: str, unit: str | None) -> Channel:
    """Describe a channel whose file also gives it a type, such as "ecg" or "seeg"."""
    kind = kind.strip().casefold()
    is_certain = kind in ("ecg", "ekg") and not is_other_signal(name)
    is_other = _OTHER_TYPES.fullmatch(kind) is not None and not _ECG.search((name or "").casefold())
    return Channel(name, unit, is_certain=is_certain, is_other=is_other)


def grade_channels(channels: Sequence[Channel]) -> list[Grade]:
    """Grade each channel by its name, its unit and rate, and the names beside it.

    >>> [grade.name for grade in grade_channels([Channel("Leg II"), Channel("EKG")])]
    ['OTHER', 'SURE']
    """
    keys = ["".join(split_words(channel.name)) for channel in channels]
    leads = {standard_lead(channel.name) for channel in channels} - {None}
    has_other_leads = bool(leads - {"I", "II", "III"})
    has_named_ecg = any(map(_ECG.search, keys))
    has_fast_ecg = any((own.fs or 0) >= MIN_FS and is_ecg(own.name) for own in channels)
    series = [letter for letter, later in _LONG_SERIES.items() if any(map(later.fullmatch, keys))]

    # Without a limb lead, V1, D2 or CM2 may as well be a contact in the brain, or a column of R's.
    lacks_limb_leads = not any(map(_BARE_LIMB_LEAD.fullmatch, keys))
    has_rival = _has_electrodes(channels) or any(
        _ECG.search(key) and is_ecg(own.name) for own, key in zip(channels, keys, strict=True)
    )
    are_numbered = len(keys) > 1 and keys == [f"v{n + 1}" for n in range(len(keys))]

    grades = []
    for channel, key in zip(channels, keys, strict=True):
        grade = grade_name(channel.name)
        is_slow = has_fast_ecg and (channel.fs or MIN_FS) < MIN_FS
        is_bare_lead = grade is Grade.SURE and not re.search(r"e[ck]g|electro|lead", key)
        if channel.is_other or channel.is_empty:
            grade = Grade.OTHER
        elif channel.is_certain:
            grade = Grade.SURE
        elif is_slow:
            grade = Grade.OTHER
        elif is_other_unit(channel.unit):  # of a plain "ECG", it may be the unit that is wrong
            grade = Grade.POSSIBLE if grade is Grade.SURE else Grade.OTHER
        elif re.fullmatch(r"[dv]\d", key) and key[0] in series:
            grade = Grade.UNKNOWN
        elif re.fullmatch(r"d[123]", key) and not has_other_leads:
            grade = Grade.POSSIBLE
        elif key in ("i", "v") and has_named_ecg and leads <= {"I"}:
            grade = Grade.POSSIBLE  # a current, or a voltage
        elif is_bare_lead and lacks_limb_leads and has_rival and re.search(r"\d", key):
            grade = Grade.POSSIBLE
        elif are_numbered and not channel.is_likely:
            grade = Grade.PROBABLE
        grades.append(grade)
    return grades


def _has_electrodes(channels: Sequence[Channel]) -> bool:
    """Tell whether some channels are those of an EEG: on the scalp, or a series of contacts."""
    names = [" ".join(split_words(channel.name)) for channel in channels]
    contacts = filter(None, map(_CONTACT.fullmatch, names))
    series = Counter(own[1] for own in contacts if not _NO_ELECTRODE.fullmatch(own[1]))
    is_beyond_chest = any(re.match(r"v(?:[1-9]\d)\b", name) for name in names)
    has_series = max(series.values(), default=0) >= _MIN_CONTACTS
    return has_series or is_beyond_chest or any(map(_SLEEP_ELECTRODE.fullmatch, names))


def grade_name(name: str | None) -> Grade:
    """Grade a channel by its own name alone."""
    if is_other_signal(name):
        return Grade.OTHER
    words = split_words(name)
    known = (_ECG_ALONE, _LEAD, _NUMBERED_LIMB_LEAD, _HOLTER_LEAD, _QUALIFIER)
    all_known = all(_is_among(word, known) for word in words)
    if any(map(_ECG.search, words)):
        return Grade.SURE if all_known else Grade.PROBABLE
    if standard_lead(name) or _HOLTER_LEAD.fullmatch("".join(words)):
        return Grade.SURE if all_known else Grade.POSSIBLE
    if _SLEEP_ELECTRODE.fullmatch(" ".join(words)):
        return Grade.UNLIKELY
    return Grade.POSSIBLE if any(map(_ANY_BIOPOTENTIAL.fullmatch, words)) else Grade.UNKNOWN


def standard_lead(name: str | None) -> str | None:
    """Return the usual spelling of the lead that a name mentions, if it does.

    >>> [standard_lead(name) for name in ("MLII", "Lead 2", "ECG AVR", "ECG LA-RA", "CM5")]
    ['II', 'II', 'aVR', 'I', None]
    """
    words = split_words(name)
    if numbered := _NUMBERED_LIMB_LEAD.fullmatch("".join(words)):
        return "I" * int(numbered[1])
    for word in words:
        if match := _LEAD.fullmatch(word):
            return match[1].upper().replace("AV", "aV")
    spaced = f" {' '.join(words)} "
    return next((lead for pair, lead in _ELECTRODE_PAIRS.items() if f" {pair} " in spaced), None)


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
    return " ".join(printable.split())[:_NAME_LENGTH].rstrip() or None


def is_other_signal(name: str | None) -> bool:
    words = split_words(name)
    if any(map(_DERIVED.fullmatch, words)):
        return True
    # EEG recorders put their own type before any channel, as in "EEG EKG1-REF".
    return any(map(_OTHER_SENSOR.fullmatch, words)) and not any(map(_ECG.search, words))


def is_ecg(name: str | None) -> bool:
    return grade_name(name) <= Grade.POSSIBLE


def is_plain_name(name: str | None) -> bool:
    """Tell whether a name has only words of the trade, so that it cannot be a person's."""
    patterns = (_ECG, _LEAD, _HOLTER_LEAD, _PLAIN_WORD, _OTHER_SENSOR, _DERIVED)
    return all(_is_among(word, patterns) for word in split_words(name))


def _is_among(word: str, patterns: Sequence[re.Pattern[str]]) -> bool:
    return is_unit(word) or any(pattern.fullmatch(word) for pattern in patterns)
