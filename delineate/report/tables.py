"""CSV that a spreadsheet opens safely."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def write_table(table: "pd.DataFrame", path: Path) -> None:
    """Write beats or waves. They hold no text from the input; an unknown value is empty."""
    decimals = {name: 1 if name.endswith("_ms") else 3 for name in table.select_dtypes("floating")}
    table = table.astype(dict.fromkeys(decimals, float)).round(decimals)
    table.to_csv(path, index=False, lineterminator="\n")


def defuse_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula.

    >>> defuse_cell("=1+1"), defuse_cell(" @SUM(A1)"), defuse_cell("V1-V2")
    ("'=1+1", "' @SUM(A1)", 'V1-V2')
    """
    active = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if active else text
