"""The roles of a table's columns, whether it came as text, a spreadsheet or an array."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.channels.names import TWELVE_LEADS, is_ecg, is_plain_name, split_words
from delineate.readers.limits import check_channel_count
from delineate.readers.request import Channel, Request
from delineate.recording import Start
from delineate.units import SECONDS_PER, normalise_unit

HEAD_ROWS = 1000  # from which the roles are told

RATE_NAME = re.compile(
    r"fs|sr|sfreq|srate|fsample|(?:sampl(?:e|ing)|samp)(?:rate|freq|frequency)(?:hz)?",
    re.IGNORECASE,
)
_TIME_WORD = re.compile(
    r"t|ts|(?:date|unix|epoch)?time(?:stamp)?s?|elapsed|zeit(?:stempel)?|tempo|temps|tiempo|tijd"
    r"|tid|czas|время|時間|时间|시간"
)
_COUNTER_WORD = re.compile(r"samples?|index|idx|n?seq|n|no|nr|num|number|i|id|row|count(?:er)?")


def is_time_name(name: str | None) -> bool:
    words = split_words(name)
    return any(map(_TIME_WORD.fullmatch, words)) and not {"delta", "diff", "interval"} & set(words)


@dataclass(frozen=True)
class Column:
    key: int  # how its table finds it
    name: str | None
    unit: str | None
    head: Floats  # its first values
    is_clock: bool = False  # its cells are times of day or dates, here in seconds
    modulus: int | None = None  # it counts samples and starts again at this value
    start: Start = None  # what the first cell of a clock says

    @property
    def unit_s(self) -> float | None:
        return 1.0 if self.is_clock else SECONDS_PER.get(normalise_unit(self.unit))

    @property
    def is_named_time(self) -> bool:
        only_unit = self.unit_s is not None and self.name in (None, self.unit)
        return self.is_clock or only_unit or is_time_name(self.name)

    @property
    def is_counter(self) -> bool:
        """Tell whether a column of stamps counts samples, and so gives gaps but no rate."""
        if self.modulus or self.unit_s:
            return bool(self.modulus)
        words = split_words(self.name)
        if not self.is_named_time and any(map(_COUNTER_WORD.fullmatch, words)):
            return True
        stamps = self.head[np.isfinite(self.head)]
        steps = np.diff(stamps)
        is_epoch_ms = len(stamps) > 0 and stamps[0] > 1e11
        return len(steps) > 0 and bool(np.mean(steps == 1) > 0.995) and not is_epoch_ms

    @property
    def steadiness(self) -> float:
        """The share of rows that are one usual step after the row before."""
        steps = np.diff(np.where(np.abs(self.head) < 1e30, self.head, np.nan))
        rises = steps[steps > 0]
        return float(np.mean(np.abs(steps / np.median(rises) - 1) < 0.1)) if len(rises) else 0.0

    @property
    def rises(self) -> bool:
        """Tell whether it climbs throughout, as no ECG does."""
        steps = np.diff(self.head[np.abs(self.head) < 1e30])
        return len(steps) > 1 and bool(np.mean(steps > 0) > 0.45 and np.mean(steps < 0) < 0.01)


@dataclass(frozen=True)
class Roles:
    signals: list[Column]
    stamps: Column | None
    fs: float | None  # from a column that repeats the rate
    start: Start = None  # from a column of clock times


def assign_roles(columns: Sequence[Column], request: Request) -> Roles:
    """Find the column of time stamps, and shortlist the ECG among the others."""
    roles = sort_columns(columns)
    signals = roles.signals
    if len(signals) == len(TWELVE_LEADS) and not any(column.name for column in signals):
        request.notes.append("Its 12 unnamed channels were taken to be the leads in usual order.")
        if not _obey_einthoven(signals[:3]):
            request.notes.append("But the third does not follow from I and II, as lead III would.")
        signals = [replace(c, name=lead) for c, lead in zip(signals, TWELVE_LEADS, strict=True)]
    has_time_heading = any(column.name and column.is_named_time for column in columns)
    if len(signals) == 1 and not (has_time_heading and len(columns) > 1):
        name = signals[0].name
        if not is_plain_name(name) and split_words(name) != split_words(str(request.lead)):
            signals = [replace(signals[0], name=None)]  # it may be a title, with a person's name
    indices = request.shortlist([Channel(column.name, column.unit) for column in signals])
    return replace(roles, signals=[signals[index] for index in indices])


def sort_columns(columns: Sequence[Column]) -> Roles:
    """Tell the time stamps and the rate from the signals, of which all are returned."""
    check_channel_count(len(columns))
    clocks, signals, fs = [], [], None
    for column in columns:
        if _holds_stamps(column, is_alone=len(columns) == 1):
            clocks.append(column)
        elif RATE_NAME.fullmatch("".join(split_words(column.name))) and column.head[0] > 0:
            fs = float(column.head[0])
        else:
            signals.append(column)
    if not signals and len(clocks) > 1 and not clocks[-1].is_named_time:
        signals.append(clocks.pop())  # a signal that only drifts

    if not signals:
        raise InputError(
            "It has no column of plain numbers besides time; give a table that includes the ECG."
        )
    stamps = max(clocks, key=_rank_clock, default=None)
    start = next((clock.start for clock in clocks if clock.start), None)
    return Roles(signals, stamps, fs, start)


def _obey_einthoven(limb_leads: Sequence[Column]) -> bool:
    """Tell whether the third of three signals is a sum of the other two, at any gains."""
    if len({len(column.head) for column in limb_leads}) > 1:
        return False
    values = np.column_stack([column.head for column in limb_leads])
    values = values[(np.abs(values) < 1e30).all(axis=1)]
    if len(values) < 10:
        return True  # nothing speaks against it
    values = values - values.mean(axis=0)
    shares = np.linalg.lstsq(values[:, :2], values[:, 2])[0]
    return bool(np.std(values[:, :2] @ shares - values[:, 2]) <= 0.3 * np.std(values[:, 2]))


def _holds_stamps(column: Column, *, is_alone: bool) -> bool:
    if column.is_clock or column.modulus:
        return True
    if is_alone or (is_ecg(column.name) and column.name != "i"):
        return column.is_named_time and column.rises  # as ECG_time, but not "ECG time series"
    return column.is_named_time or column.rises


def _rank_clock(column: Column) -> tuple[bool, bool, bool, float, bool]:
    """Prefer a sensor's steady clock to a phone's, and either to a count of rows."""
    moves = len(np.unique(column.head[np.isfinite(column.head)])) > 1
    return (
        moves or column.is_clock,
        not column.is_counter,
        column.is_named_time,
        round(column.steadiness, 1),
        column.unit_s is not None and not column.is_clock,
    )
