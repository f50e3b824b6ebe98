"""Tell stacked leads from consecutive rows of one lead, and name them."""

import re

import numpy as np
from scipy import ndimage

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.channels.names import TWELVE_LEADS
from delineate.readers.digitiser.traced_page import Remarks, Row, Sheet

_NAME = "(III|II|I|aV[RLF]|V[1-6])"
_LEAD_WORD = r"(?:lead|ableitung|d[ée]rivation|derivaci[óo]n|derivazione|derivação|afleiding)\s+"
_LABEL = re.compile(f"(?:{_LEAD_WORD}|D)?{_NAME}:?", re.IGNORECASE)
_MENTION = re.compile(rf"\b{_LEAD_WORD}D?{_NAME}\b", re.IGNORECASE)
_STEP_MM = 0.125
_FIRST_COLUMN_MM = 45  # where twelve leads share three rows, each has 2.5 s


def sort_rows(
    sheets: list[Sheet], text: str, remarks: Remarks
) -> dict[str | None, list[list[Row]]]:
    """Map the name of each lead to its rows on each sheet."""
    names = [_name_by_labels(sheet) for sheet in sheets]
    if not any(names):
        layout = _name_by_shape(sheets[0].rows)
        if not layout:
            return {_name_only_lead(text): [sheet.rows for sheet in sheets]}
        remarks.notes.append("The rows are taken for simultaneous leads in the standard order.")
        names = [layout] * len(sheets)
    named = []
    for sheet, own in zip(sheets, names, strict=True):
        own = own or next(filter(None, names))
        if len(own) != len(sheet.rows):
            raise InputError(
                f"The leads on page {sheet.page} cannot be told apart; mark one with --crop."
            )
        named.append(list(zip(own, sheet.rows, strict=True)))
    choices = list(dict.fromkeys(name for pairs in named for name, _ in pairs if name))
    if not choices:
        raise InputError("Each row holds several leads in turn; mark one of them with --crop.")
    return {
        lead: [[row for name, row in pairs if name == lead] for pairs in named] for lead in choices
    }


def _name_only_lead(text: str) -> str | None:
    mentioned = {_spell(name) for name in _MENTION.findall(text)}
    return mentioned.pop() if len(mentioned) == 1 else None


def _spell(name: str) -> str:
    return next(standard for standard in TWELVE_LEADS if standard.lower() == name.lower())


def _name_by_labels(sheet: Sheet) -> list[str]:
    """Name each row by the label beside it; "" where it has none or several."""
    labels = [
        (_spell(match[1]), words.y_mm)
        for words in sheet.words
        if (match := _LABEL.fullmatch(words.text))
    ]
    if len({name for name, _ in labels}) < 2:
        return []
    levels = np.array([row.level_mm for row in sheet.rows])
    heights = np.array([y for _, y in labels])
    # Labels stand at one offset from their rows, more often above than below.
    offsets = np.arange(-20, 12.0)
    distances = np.abs(heights[:, None, None] - levels[:, None] - offsets)
    misfit = np.minimum(distances.min(axis=0), 8).mean(axis=0) + 0.02 * np.abs(offsets + 3)
    nearest = distances[:, :, misfit.argmin()]
    beside: list[set[str]] = [set() for _ in levels]
    for (name, _), distance in zip(labels, nearest, strict=True):
        if distance.min() < 12:
            beside[distance.argmin()].add(name)
    return [names.pop() if len(names) == 1 else "" for names in beside] if any(beside) else []


def _name_by_shape(rows: list[Row]) -> list[str]:
    """Name rows without labels, or return nothing where they follow one another in time."""
    start, stop = max(row.x_mm[0] for row in rows), min(row.x_mm[-1] for row in rows)
    if len(rows) < 3 or stop - start < _FIRST_COLUMN_MM / 2:
        return []
    x = np.arange(start, stop, _STEP_MM)
    heights = np.array([np.interp(x, row.x_mm, row.y_mm - row.level_mm) for row in rows])
    smooth = ndimage.gaussian_filter1d(np.nan_to_num(heights), 2)
    waves = smooth - ndimage.uniform_filter1d(smooth, round(8 / _STEP_MM))
    column = round(_FIRST_COLUMN_MM / _STEP_MM)
    if len(rows) < 6 and _add_up(waves[:, :column]) and not _add_up(waves):
        return ["", "", ""] + [f"rhythm strip {n + 1}" for n in range(len(rows) - 3)]
    if not (_add_up(waves) or (len(rows) >= 5 and _beat_together(waves))):
        return []
    if len(rows) in (3, 6, 12):
        return list(TWELVE_LEADS[: len(rows)])
    raise InputError(f"The page has {len(rows)} leads without names; mark one with --crop.")


def _add_up(waves: Floats) -> bool:
    """Einthoven's law: I + III = II."""
    one, two, three = waves[:3]
    return bool(np.sum((one + three - two) ** 2) < 0.06 * np.sum(waves[:3] ** 2))


def _beat_together(waves: Floats) -> bool:
    """Whether the rows have their complexes at the same places, but not all the same way up."""
    activity = ndimage.gaussian_filter1d(np.abs(np.diff(waves)), 1 / _STEP_MM)
    with np.errstate(invalid="ignore", divide="ignore"):
        together = np.nan_to_num(np.corrcoef(activity)[np.triu_indices(len(waves), 1)])
        opposed = (np.corrcoef(waves) < -0.5).any()
    return bool(np.median(together) > 0.6 and opposed)
