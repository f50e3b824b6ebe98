"""The three versions of a thing in a merge, and who wins where two of them clash."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

Value = TypeVar("Value")
Other = TypeVar("Other")


class Versions(NamedTuple, Generic[Value]):
    """A thing as it was, and as each side left it."""

    base: Value
    earlier: Value
    later: Value

    def map(self, take: Callable[[Value], Other]) -> "Versions[Other]":
        return Versions(take(self.base), take(self.earlier), take(self.later))

    @property
    def clash(self) -> bool:
        """Whether both sides changed it, and differently."""
        return self.base not in (self.earlier, self.later) and self.earlier != self.later

    @property
    def changed(self) -> Value:
        """Without a clash, the version of the side that changed it."""
        return self.earlier if self.later == self.base else self.later


@dataclass(frozen=True)
class Conflict:
    """What both sides changed, where it is, and in words what each made of it."""

    what: str
    time_s: float | None
    earlier: str
    later: str

    @property
    def key(self) -> str:
        return f"{self.what}|{self.time_s}|{self.earlier}|{self.later}"


class Referee:
    """Settles conflicts by the choices that it was given, and lists them."""

    def __init__(self, keep_earlier: Collection[str]) -> None:
        self._keep_earlier = keep_earlier
        self.conflicts: list[Conflict] = []

    def earlier_wins(self, conflict: Conflict) -> bool:
        self.conflicts.append(conflict)
        return conflict.key in self._keep_earlier

    def merge(
        self,
        versions: Versions[Value],
        what: str,
        describe: Callable[[Value], str],
        time_s: float | None = None,
    ) -> Value:
        """Return the one version that stands."""
        if not versions.clash:
            return versions.changed
        conflict = Conflict(what, time_s, describe(versions.earlier), describe(versions.later))
        return versions.earlier if self.earlier_wins(conflict) else versions.later
