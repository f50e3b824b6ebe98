"""Read the chosen columns of a table, a block at a time."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np
import pandas as pd

from delineate.arrays import Bools, Floats
from delineate.errors import InputError
from delineate.readers.lazy_signals import Spool
from delineate.readers.request import Request, Trace
from delineate.readers.tables.column_roles import Column, Roles
from delineate.readers.tables.row_times import place_rows, start_timeline
from delineate.readers.tables.timeline import Timeline
from delineate.readers.text.cells import SPACES, WHOLE_LINE, Kind, classify, split_line
from delineate.readers.text.clock import ClockReader
from delineate.readers.text.numbers import parse_numbers
from delineate.readers.text.table_layout import Layout

_BLOCK_CHARS = 2**22
_BLANK_LINES = re.compile(r"\n(?:[ \t,;|]*\n)+")
_COMMENT = re.compile(r"\n#(?![A-Z/0]+[!?]?(?![^\n,;\t]))[^\n]*")  # but not Excel's #N/A
_TRAILING_SEPARATORS = re.compile(r"[,;\t]{1,64} ?\n")
_MIN_GAP_LINES = 4  # fewer blank lines than this only space a table out
_MAX_FOOTER_LINES = 20
_MAX_UNREADABLE = 0.2


def read_columns(
    head: str, text: IO[str], layout: Layout, roles: Roles, request: Request
) -> list[Trace]:
    """Read the signals of `roles` from a table's rows: those in `head`, then the rest of `text`."""
    if roles.stamps is None and request.fs is None:
        request.check_rate(layout.fs or roles.fs)  # ask for the rate before a long read
    rows, timeline = _read_body(head, text, layout, roles, request)
    return place_rows(rows, roles, timeline, layout.fs, request, layout.start_time)


def _read_body(
    head: str, text: IO[str], layout: Layout, roles: Roles, request: Request
) -> tuple[list[Spool], Timeline | None]:
    """Return the rows of each signal, and their stamps if the table has any."""
    signals = [_SignalRows(Spool(sharers=len(roles.signals))) for _ in roles.signals]
    timeline, clock = start_timeline(roles.stamps) if roles.stamps else None, ClockReader()
    blanks = _BlankLines(keep_gaps=timeline is None)
    for block in _split_blocks(head, text, layout):
        table = _parse_block(blanks.settle(block), layout, roles)
        parsed = [_to_numbers(table[column.key], layout) for column in roles.signals]
        is_row = np.ones(len(table), bool)
        if timeline and roles.stamps:
            stamps = _to_stamps(table[roles.stamps.key], roles.stamps, layout, clock)
            _, first_is_unreadable = parsed[0]
            is_row = ~(np.isnan(stamps) & first_is_unreadable)  # not a heading that is repeated
            timeline.add(stamps[is_row])
        for signal, (values, unreadable) in zip(signals, parsed, strict=True):
            signal.add(values[is_row], unreadable[is_row])

    worst = max(signals, key=lambda signal: signal.n_unreadable)
    cause = (
        f"{worst.n_unreadable} of its ECG cells, the first in data row {worst.first_unreadable},"
    )
    if all(signal.n_unreadable > _MAX_UNREADABLE * len(signal.rows) for signal in signals):
        raise InputError(f"{cause} are not plain numbers; write them like -0.125.")
    if not any(signal.has_values for signal in signals):
        raise InputError("Its ECG column has no values; export it again, or choose another --lead.")
    if worst.n_unreadable:
        request.doubts.append(f"{cause} held no number and became gaps.")
    request.doubts += blanks.describe()
    return [signal.rows for signal in signals], timeline


@dataclass
class _SignalRows:
    """The values of one column, and a count of its cells that held something else."""

    rows: Spool
    has_values: bool = False
    n_unreadable: int = 0
    first_unreadable: int = 0  # a data row, counted from 1

    def add(self, values: Floats, unreadable: Bools) -> None:
        if unreadable.any() and not self.n_unreadable:
            self.first_unreadable = len(self.rows) + int(unreadable.argmax()) + 1
        self.n_unreadable += int(unreadable.sum())
        self.has_values |= bool(np.isfinite(values).any())
        self.rows.append(values)


class _BlankLines:
    """Without stamps, a blank line may be spacing or a lost sample: a long run of them is a gap."""

    def __init__(self, *, keep_gaps: bool) -> None:
        self._keep_gaps = keep_gaps
        self._n_lines = self._n_skips = self._n_gaps = 0

    def settle(self, block: str) -> str:
        self._n_lines += block.count("\n")
        return _BLANK_LINES.sub(self._replace, block).replace('\n""', "\nnan")

    def describe(self) -> list[str]:
        double_spaced = self._n_skips > self._n_lines / 4
        readings = [f"{self._n_gaps} long runs of them were read as gaps"] * bool(self._n_gaps)
        if self._n_skips and not double_spaced:
            readings.append(f"{self._n_skips} short runs of them were skipped")
        if not readings:
            return []
        return [f"Blank lines may be lost samples or spacing: {' and '.join(readings)}."]

    def _replace(self, match: re.Match[str]) -> str:
        count = match[0].count("\n") - 1
        if self._keep_gaps and count >= _MIN_GAP_LINES:
            self._n_gaps += 1
            return "\n" + "nan\n" * count
        self._n_skips += self._keep_gaps
        return "\n"


def _split_blocks(head: str, text: IO[str], layout: Layout) -> Iterator[str]:
    """Yield whole lines, each block starting with a line end, and without the table's footer."""
    block = "\n" + head + _read_lines(text)
    while True:
        following = _read_lines(text)
        if len(following) < _BLOCK_CHARS:  # the last, so it may be nothing but footer
            block, following = _drop_footer(block + following, layout), ""
        yield _COMMENT.sub("", block) if "#" in block else block
        if not following:
            return
        block = "\n" + following


def _read_lines(text: IO[str]) -> str:
    return (text.read(_BLOCK_CHARS) + text.readline(_BLOCK_CHARS)).replace("\0", "")


def _drop_footer(block: str, layout: Layout) -> str:
    """Drop totals, closing remarks and a line that was cut short."""
    may_be_cut = not block.endswith("\n")
    body, *lines = block.rstrip(" \t\n\x1a").rsplit("\n", _MAX_FOOTER_LINES)
    keys = [column.key for column in layout.columns]
    while lines:
        cells = split_line(lines[-1], layout.delimiter)
        kinds = [classify(cells[key]) for key in keys if key < len(cells)]
        has_value = any(cells[key] for key in keys if key < len(cells))
        if has_value and Kind.TEXT not in kinds and not (may_be_cut and len(kinds) < len(keys)):
            break
        lines.pop()
        may_be_cut = False
    return "\n".join([body, *lines, ""])


def _parse_block(block: str, layout: Layout, roles: Roles) -> pd.DataFrame:
    keys = sorted(column.key for column in (*roles.signals, roles.stamps) if column)
    if layout.delimiter == WHOLE_LINE:
        block = _TRAILING_SEPARATORS.sub("\n", block)
    heading = layout.delimiter.join(map(str, range(keys[-1] + 1)))  # lets rows be ragged
    try:
        table = pd.read_csv(
            io.BytesIO((heading + block).encode()),
            sep=r"\s+" if layout.delimiter == SPACES else layout.delimiter,
            usecols=keys,
            index_col=False,
            decimal="." if layout.delimiter == "," else layout.decimal_mark,
            skipinitialspace=True,
            low_memory=False,
        )
    except pd.errors.ParserError:
        table = None
    # Quotes around line ends swallow rows. With stamps that leaves a gap; without, it shifts time.
    if table is None or (
        roles.stamps is None and '"' in block and len(table) < block.count("\n") - 1
    ):
        raise InputError("A quotation mark in it is not closed on its line; remove it.")
    return table.set_axis(keys, axis="columns")


def _to_numbers(cells: "pd.Series[float]", layout: Layout) -> tuple[Floats, Bools]:
    if cells.dtype.kind in "iuf":
        return cells.to_numpy(np.float64), np.zeros(len(cells), bool)
    return parse_numbers(_to_texts(cells), layout.decimal_mark)


def _to_stamps(
    cells: "pd.Series[float]", column: Column, layout: Layout, clock: ClockReader
) -> Floats:
    return clock.parse(_to_texts(cells)) if column.is_clock else _to_numbers(cells, layout)[0]


def _to_texts(cells: "pd.Series[float]") -> list[str]:
    return list(map(str, cells.to_numpy(object, na_value="")))
