"""The names, units and rate of an array, from the small variables that the file ties to it."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

from numpy.typing import NDArray

from delineate.readers.channels.names import is_ecg, is_other_signal, split_words
from delineate.readers.tables.column_roles import RATE_NAME
from delineate.units import SECONDS_PER, normalise_unit

Array = NDArray[Any]

_VAGUE_RATE = re.compile(r"freq|frequency|rate|hz")
_LABELS = re.compile(r"labels?|leads?|channels?|(?:lead|channel|ch|sig)names?")
_COUNT = re.compile(r"(?:n|nb|num|numberof)(?:chans?|channels|leads)")
_UNITS = re.compile(r"units?")


class Settings:
    """The variables of a file, by dotted name, beside the names of those that are signals.

    A setting belongs to a signal if it lies in the signal's own structure or one around it, or in
    a structure without signals, such as a header. The nearest counts, and before any one that has
    the signal's name in its own, as `fs_ecg` does.
    """

    def __init__(self, arrays: Mapping[str, Array], signals: Collection[str]) -> None:
        self._arrays = arrays
        self._keys = {name: "".join(split_words(name.rpartition(".")[2])) for name in arrays}
        self._occupied = {
            tuple(signal.split(".")[:depth])
            for signal in signals
            for depth in range(1, signal.count(".") + 2)
        }

    def find_labels(self, signal: str) -> list[str]:
        return self._find_texts(signal, _LABELS.fullmatch)

    def find_units(self, signal: str) -> list[str]:
        return self._find_texts(signal, _UNITS.fullmatch)

    def count_channels(self, signal: str) -> int:
        """Return how many channels the file speaks of, by their number or by their names."""
        labels = set(self.find_labels(signal))
        # The labels of beats, such as N and V, name no channels.
        names = [own for own in labels if len(own) > 1 and (is_ecg(own) or is_other_signal(own))]
        counts = [count for count in self._find_numbers(signal, _COUNT.fullmatch) if count < 1e9]
        return int(max([len(labels) if names else 0, *counts]))

    def find_rate(self, signal: str) -> float | None:
        """Return the rate in Hz, unless there is none or the file gives several."""
        interval = self._find_numbers(signal, "isi".__eq__)  # BIOPAC's export
        interval_unit = "".join(self._find_texts(signal, "isiunits".__eq__))
        unit_s = SECONDS_PER.get(normalise_unit(interval_unit))
        if unit_s and len(interval) == 1 and min(interval) > 0:
            return 1 / (interval.pop() * unit_s)
        rates = self._find_numbers(signal, RATE_NAME.fullmatch)
        rates = rates or self._find_numbers(signal, _VAGUE_RATE.fullmatch)
        return rates.pop() if len(rates) == 1 else None

    def _find_numbers(self, signal: str, is_key: Callable[[str], object]) -> set[float]:
        found = self._find_nearest(signal, is_key, kinds="iuf")
        return {float(value) for array in found for value in (array.min(), array.max())}

    def _find_texts(self, signal: str, is_key: Callable[[str], object]) -> list[str]:
        found = self._find_nearest(signal, is_key, kinds="SU")
        lists = {tuple(text.strip() for text in array.astype(str).flat) for array in found}
        return list(lists.pop()) if len(lists) == 1 else []

    def _find_nearest(
        self, signal: str, is_key: Callable[[str], object], kinds: str
    ) -> list[Array]:
        path = signal.split(".")
        own_name = "".join(split_words(path[-1]))
        by_nearness: dict[tuple[bool, int], list[Array]] = {}
        for name, key in self._keys.items():
            is_named = not is_key(key) and (
                is_key(key.removeprefix(own_name)) or is_key(key.removesuffix(own_name))
            )
            array = self._arrays[name]
            if not (is_named or is_key(key)) or array.dtype.kind not in kinds or not array.size:
                continue
            structure = name.split(".")[:-1]
            shared = _count_shared(structure, path)
            if tuple(structure[: shared + 1]) not in self._occupied or shared == len(structure):
                by_nearness.setdefault((bool(is_named), shared), []).append(array)
        return by_nearness[max(by_nearness)] if by_nearness else []


def _count_shared(first: list[str], second: list[str]) -> int:
    """Count the names with which two paths both begin."""
    agree = [one == other for one, other in zip(first, second, strict=False)]
    return [*agree, False].index(False)
