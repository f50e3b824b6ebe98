"""Which channels of a file to read: by their names, and where in doubt by their signals."""

from collections.abc import Callable, Sequence
from typing import cast

from delineate.errors import InputError
from delineate.readers.channels.names import (
    Channel,
    Grade,
    clean_name,
    grade_channels,
    split_words,
    standard_lead,
)
from delineate.units import split_unit

LeadChoice = str | int | Sequence[str | int] | None

_LISTED_CHANNELS = 24
_PREFERRED_LEADS = ("II", "I")  # where P waves show best
_FAINT_SHARE = 0.5  # of the clearest channel's complexes; an EEG or EMG picks up such faint ones


class ChannelChoice:
    """The user's choice of leads, among the channels of one file.

    Attributes:
        candidates: The channels whose samples `settle` needs, the preferred first.
        is_several: Whether a set of leads was asked for, even if it comes to one.
        is_explicit: Whether the user named each channel.
    """

    def __init__(self, channels: Sequence[Channel], lead: LeadChoice) -> None:
        if not channels:
            raise InputError("It holds no signal; give a file with an ECG in it.")
        self._channels = channels
        self.n_channels = len(channels)
        self._names = [channel.name for channel in channels]
        labels = [clean_name(name) or f"channel {i}" for i, name in enumerate(self._names)]
        self._labels = _number_repeats(labels)
        self._grades = grade_channels(channels)
        wanted = self._split(lead)
        wants_all = wanted is None
        self.is_several = wants_all or _is_list(lead) or len(wanted or ()) > 1
        self.is_explicit = bool(wanted)
        if wanted:
            self.candidates = self._find_each(wanted)
        else:
            self.candidates = self._rank() if wants_all else self._shortlist()
        if not self.candidates:
            raise self._ask()
        if empty := [index for index in self.candidates if channels[index].is_empty]:
            raise InputError(
                f"It has no samples of {self.list_names(empty)}; choose another --lead."
            )

    def settle(self, clarity: Callable[[int], float]) -> tuple[list[int], list[str]]:
        """Return the channels to read, the preferred first, and what to tell the user.

        Args:
            clarity: How clearly a candidate's signal shows QRS complexes; 0 if it does not.
        """
        notes: list[str] = []
        if self.is_explicit:
            chosen = self.candidates
        elif self.is_several:
            chosen, notes = self._settle_all(clarity)
        else:
            chosen = [self._settle_one(clarity)]
            notes = [self._explain_default(chosen[0])] if len(self._names) > 1 else []
        if empty := [index for index, own in enumerate(self._channels) if own.is_empty]:
            notes.append(f"It has no samples of {self.list_names(empty)}.")
        return chosen, notes

    def _explain_default(self, index: int) -> str:
        if self._grades[index] <= Grade.POSSIBLE:
            choice = f"Read {self.name_of(index)}, one of {len(self._names)} channels"
        else:
            choice = f"No channel is named as an ECG ({self._list()}), so {index} was read"
        return f"{choice}; --lead chooses another."

    def count_ecg_leads(self) -> int:
        """Count the channels that are named as an ECG, and that have samples."""
        pairs = zip(self._channels, self._grades, strict=True)
        return sum(grade <= Grade.POSSIBLE and not channel.is_empty for channel, grade in pairs)

    def name_of(self, index: int) -> str:
        """Return a name that no other channel has, and by which `lead` finds this one."""
        return self._labels[index]

    def list_names(self, indices: Sequence[int]) -> str:
        return _abridge([self.name_of(index) for index in sorted(indices)])

    def _settle_one(self, clarity: Callable[[int], float]) -> int:
        shortlist = self._shortlist()
        if len(shortlist) == 1 and (self._is_trusted(shortlist[0]) or len(self._rank()) == 1):
            return shortlist[0]
        clearest = max(map(clarity, shortlist), default=0)
        clear = [index for index in shortlist if clarity(index) > _FAINT_SHARE * clearest]
        accepted = clear or [index for index in shortlist if self._is_trusted(index)]
        if not accepted:
            raise self._ask()
        return accepted[0]

    def _settle_all(self, clarity: Callable[[int], float]) -> tuple[list[int], list[str]]:
        chosen = [
            index
            for index in self.candidates
            if self._grades[index] is Grade.SURE
            or (self._grades[index] <= Grade.UNKNOWN and clarity(index))
        ]
        chosen = chosen or [self._settle_one(clarity)]
        others = [i for i, own in enumerate(self._channels) if i not in chosen and not own.is_empty]
        note = f"Left out as no ECG: {self.list_names(others)}; --lead can name any channel."
        return chosen, [note] if others else []

    def _rank(self) -> list[int]:
        """List the channels that may be an ECG: the surest first, and among equals II, then I."""

        def rank(index: int) -> tuple[Grade, list[bool]]:
            grade = self._grades[index]
            lead = standard_lead(self._names[index]) if grade <= Grade.POSSIBLE else None
            return grade, [lead != preferred for preferred in _PREFERRED_LEADS]

        return sorted((i for i, own in enumerate(self._grades) if own < Grade.OTHER), key=rank)

    def _shortlist(self) -> list[int]:
        """List the channels among which the one default lead is to be found."""
        ranked = self._rank()
        if len(ranked) < 2 or self._grades[ranked[0]] is Grade.SURE:
            return ranked[:1]
        return [i for i in ranked if self._grades[i] <= Grade.POSSIBLE or self._is_trusted(i)]

    def _is_trusted(self, index: int) -> bool:
        """Tell whether a channel is taken for an ECG even if its signal shows no clear beats."""
        return self._grades[index] <= Grade.PROBABLE or self._channels[index].is_likely

    def _split(self, lead: LeadChoice) -> list[str | int] | None:
        """Return the leads that were named: none for the default, and None for all."""
        if lead is None:
            return []
        if isinstance(lead, str) and not self._match_exactly(lead):
            if lead.strip().casefold() == "all":
                return None
            return [part.strip() for part in lead.split(",") if part.strip()] or [lead]
        if isinstance(lead, str | int) or not _is_list(lead):
            return [cast("str | int", lead)]
        if len(lead) == 0:
            raise InputError('The list of leads is empty; name some, or give "all".')
        return list(lead)

    def _find_each(self, leads: Sequence[str | int]) -> list[int]:
        found: list[int] = []
        for lead in leads:
            index = self._find(lead)
            if index in found:
                raise InputError(f"{self.name_of(index)} is asked for twice; name each lead once.")
            found.append(index)
        return found

    def _find(self, lead: str | int) -> int:
        if isinstance(lead, str) and not lead.startswith("-"):
            matches = self._match_exactly(lead) or self._match_loosely(lead)
            if matches:
                return min(matches, key=self._grades.__getitem__)
        if (text := str(lead).strip()).isdecimal() and int(text) < len(self._names):
            return int(text)
        raise InputError(
            f"It has no lead {clean_name(str(lead))}; "
            f"give --lead a name or an index from {self._list()}."
        )

    def _match_exactly(self, lead: str) -> list[int]:
        """Find the channels of this name, in any case, and with or without a unit after it."""
        if lead in self._labels:
            return [self._labels.index(lead)]
        spellings = (split_words(lead), split_words(split_unit(lead)[0]))
        return [
            index
            for index, name in enumerate(self._names)
            # "V1,V2" is two leads, although a file may have a bipolar "V1-V2".
            if name and ("," in name or "," not in lead)
            if split_words(name) in spellings
        ]

    def _match_loosely(self, lead: str) -> list[int]:
        """Find the same lead under another name, or the names that have all of its words."""
        wanted = split_words(split_unit(lead)[0])
        if not wanted or lead.strip().isdecimal():
            return []
        ecgs = [index for index, grade in enumerate(self._grades) if grade <= Grade.POSSIBLE]
        if standard := standard_lead(lead):
            return [index for index in ecgs if standard_lead(self._names[index]) == standard]
        if wanted in (["ecg"], ["ekg"]):
            return ecgs
        return [i for i, name in enumerate(self._names) if set(wanted) <= set(split_words(name))]

    def _ask(self) -> InputError:
        return InputError(
            f"No channel is named as an ECG ({self._list()}); choose one with --lead."
        )

    def _list(self) -> str:
        names = [clean_name(name) or "unnamed" for name in self._names]
        return _abridge([f"{index}: {name}" for index, name in enumerate(names)])


def _is_list(lead: object) -> bool:
    return not isinstance(lead, str | bytes) and hasattr(lead, "__len__")


def _abridge(items: Sequence[str]) -> str:
    hidden = len(items) - _LISTED_CHANNELS
    return ", ".join(items[:_LISTED_CHANNELS]) + (f" and {hidden} more" if hidden > 0 else "")


def _number_repeats(names: Sequence[str]) -> list[str]:
    """Make names differ in more than case.

    >>> _number_repeats(["ECG", "ecg", "ECG"])
    ['ECG', 'ecg (2)', 'ECG (3)']
    """
    unique: dict[str, str] = {}
    for name in names:
        numbered, number = name, 1
        while numbered.casefold() in unique:
            number += 1
            numbered = f"{name} ({number})"
        unique[numbered.casefold()] = numbered
    return list(unique.values())
