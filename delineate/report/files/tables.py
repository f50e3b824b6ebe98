"""CSV that a spreadsheet opens safely."""

import csv
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_ROWS = 20_000  # turned into text at a time


def write_table(table: "pd.DataFrame", path: Path) -> None:
    """Write beats or waves. They hold no text from the input; an unknown value is empty."""
    with path.open("w", encoding="ascii", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(table.columns)
        writer.writerows(_list_rows(table))


def write_lead_tables(tables: Mapping[str, "pd.DataFrame"], path: Path) -> None:
    """Write the tables of several leads as one, with the lead's name in a last column."""
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*next(iter(tables.values())).columns, "lead"])
        for lead, table in tables.items():
            writer.writerows((*row, defuse_cell(lead)) for row in _list_rows(table))


def _list_rows(table: "pd.DataFrame") -> Iterator[tuple[object, ...]]:
    """Several times quicker than pandas' own writer, which counts in an archive of strips."""
    for start in range(0, len(table), _ROWS):
        part = table if len(table) <= _ROWS else table.iloc[start : start + _ROWS]
        yield from zip(*(_list_cells(column) for _, column in part.items()), strict=True)


def _list_cells(column: "pd.Series[Any]") -> list[object]:
    if column.dtype.kind != "f":
        cells: list[object] = column.array.to_numpy(object, na_value="").tolist()
        return cells
    values = column.to_numpy(float).round(1 if str(column.name).endswith("_ms") else 3)
    return ["" if math.isnan(value) else value for value in values.tolist()]


def defuse_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula.

    >>> defuse_cell("=1+1"), defuse_cell(" @SUM(A1)"), defuse_cell("V1-V2")
    ("'=1+1", "' @SUM(A1)", 'V1-V2')
    """
    active = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if active else text
