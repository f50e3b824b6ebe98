"""The task that makes a model faster by computing its inner convolutions in 8-bit integers.

The ranges are static, so a window's result does not depend on the others in its batch. That rules
out the LSTM, which ONNX Runtime quantises only dynamically.
"""

import logging
from pathlib import Path

import numpy as np
import onnx
from omegaconf import DictConfig
from onnxruntime import quantization

from delineate.arrays import Floats
from delineate.datasets import ludb
from delineate.errors import InputError
from delineate.model import ONNX, Model, load_model
from delineate.training.data.batches import fixed_windows
from delineate.training.data.strips import marked_strip
from delineate.training.export import copy_model

_OPERATORS = ["Conv", "Relu", "Add"]
_BATCH = 64


class _Windows:
    """Feeds windows to ONNX Runtime's calibration, a batch at a time."""

    def __init__(self, windows: Floats) -> None:
        self._batches = iter(np.array_split(windows, -(-len(windows) // _BATCH)))

    def get_next(self) -> dict[str, Floats] | None:
        batch = next(self._batches, None)
        return None if batch is None else {"windows": batch}


def quantise_model(cfg: DictConfig, out: Path) -> dict[str, float]:
    """Write the quantised model. The figure is the share of LUDB val samples that keep a class."""
    model, root = load_model(cfg.quantise.model), Path(cfg.data_root)
    nodes = onnx.load(model.folder / ONNX).graph.node
    if any(node.op_type == "QuantizeLinear" for node in nodes):
        raise InputError(f"{model.folder} is quantised already; name a training run's model.")
    chosen = [
        node.name
        for node in nodes
        if node.op_type in _OPERATORS and any(part in node.name for part in cfg.quantise.layers)
    ]
    if not chosen:
        raise InputError("The network has none of quantise.layers; name parts of your own.")
    copy_model(model, out / "model")
    # ONNX Runtime advises an optimisation that the export has already made.
    logging.getLogger().addFilter(lambda record: "pre-processing" not in record.getMessage())
    quantization.quantize_static(
        model.folder / ONNX,
        out / "model" / ONNX,
        _Windows(_cut_ludb(model, root, "train", cfg.quantise.windows)),
        op_types_to_quantize=_OPERATORS,
        nodes_to_quantize=chosen,
        per_channel=True,
        reduce_range=True,  # 7-bit weights, with which no processor's 16-bit sums overflow
        activation_type=quantization.QuantType.QUInt8,
        weight_type=quantization.QuantType.QInt8,
    )
    windows = _cut_ludb(model, root, "val", cfg.quantise.windows)
    before, after = (each.label(windows).classes for each in (model, load_model(out / "model")))
    return {"agreement": float((before.argmax(axis=1) == after.argmax(axis=1)).mean())}


def _cut_ludb(model: Model, root: Path, fold: str, most: int) -> Floats:
    strips = [marked_strip(lead) for lead in ludb.load(fold, root)]
    windows: Floats = fixed_windows(strips, model.preprocessing).windows.numpy()
    return windows[:: -(-len(windows) // most)].copy()
