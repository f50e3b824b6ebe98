"""The published methods, by the name that `--method` takes."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from delineate.rhythm.methods import jitter, srqa, templates
from delineate.rhythm.methods.series import Units


class Method(NamedTuple):
    """How a method finds its units in a `BeatSeries`, and how reasons name it and them."""

    extract: Callable[..., Iterator[Units]]
    title: str
    unit: str


METHODS = {
    "autoencoder": Method(templates.extract, "The autoencoder of Silva et al.", "beat"),
    "jitter-mlp": Method(jitter.extract, "The jitter MLP of Borghi et al.", "RR segment"),
    "srqa": Method(srqa.extract, "The symbolic recurrence model of Pérez-Valero et al.", "window"),
}
