"""A user's own marked records, as training and validation strips."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from omegaconf import DictConfig

from delineate.datasets.marked import load_folder
from delineate.errors import InputError
from delineate.training.data.strips import Strip, marked_strip


def split_folder(data: DictConfig) -> tuple[list[Strip], list[Strip]]:
    """Hold out every fifth record, or the last fifth of a single one, unless val_folder is set."""

    def load(folder: str) -> list[Strip]:
        return [marked_strip(lead) for lead in load_folder(Path(folder), data.extension, data.lead)]

    if not data.folder:
        raise InputError("No folder is given; name your records' folder with data.folder=...")
    strips = load(data.folder)
    if data.val_folder:
        return strips, load(data.val_folder)
    if len(strips) > 1:
        return [strip for index, strip in enumerate(strips) if index % 5], strips[::5]
    (only,) = strips
    split = int(np.quantile(only.known_places(), 0.8))
    head, tail = (
        replace(only, signal=only.signal[part], allowed=only.allowed[part])
        for part in (slice(split), slice(split, None))
    )
    return [head], [tail]
