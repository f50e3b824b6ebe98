"""A trained network as a model folder, and back."""

import copy
import io
import json
import warnings
from dataclasses import asdict
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save
from torch import Tensor, nn

from delineate.atomic import atomic_path, write_text
from delineate.errors import InputError
from delineate.model import FORMAT_VERSION, MANIFEST, ONNX, RULES, WEIGHTS, Model, load_model
from delineate.preprocess.settings import WINDOW, Preprocessing


class _Probabilities(nn.Module):
    def __init__(self, network: nn.Module) -> None:
        super().__init__()
        self.network = network

    def forward(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        logits, judgements = self.network(windows)
        # Spelled out: a softmax over so short an axis costs ONNX Runtime a fifth of its time.
        by_class = logits.transpose(1, 2)
        powers = by_class.clamp(-60, 60).exp()
        return powers / powers.sum(dim=1, keepdim=True), judgements.sigmoid()


def export_model(
    network: nn.Module,
    folder: Path,
    preprocessing: Preprocessing,
    description: dict[str, Any],
    rules: dict[str, Any] | None = None,
) -> None:
    """Write a model folder, by default with the shipped rules.

    `network` maps (n, 370) windows to (n, 370, 5) and (n, 2) logits. `description` goes into
    model.json for people to read.
    """
    network = copy.deepcopy(network).cpu().float().eval()
    graph = io.BytesIO()
    with warnings.catch_warnings():
        # The tracing exporter is deprecated, but its successor cannot vary an LSTM's batch size.
        warnings.simplefilter("ignore")
        torch.onnx.export(
            _Probabilities(network).eval(),
            (torch.zeros(1, WINDOW),),
            graph,  # type: ignore[arg-type]
            input_names=["windows"],
            output_names=["classes", "judgements"],
            dynamic_axes={name: {0: "n"} for name in ("windows", "classes", "judgements")},
            opset_version=17,
            dynamo=False,
        )
    weights = save({name: tensor.contiguous() for name, tensor in network.state_dict().items()})
    for name, content in ((ONNX, graph.getvalue()), (WEIGHTS, weights)):
        with atomic_path(folder / name) as scratch:
            scratch.write_bytes(content)
    write_json(folder / RULES, rules or load_model().rules)
    manifest = {"format_version": FORMAT_VERSION, "preprocessing": asdict(preprocessing)}
    write_json(folder / MANIFEST, manifest | description)


def load_weights(network: nn.Module, model: Model) -> None:
    """Give a network the weights of a model folder."""
    try:
        network.load_state_dict(load_file(model.folder / WEIGHTS))
    except (RuntimeError, SafetensorError) as error:
        raise InputError(
            f"The weights in {model.folder} do not fit the configured network; "
            f"give model.network the sizes in its {MANIFEST}."
        ) from error


def write_json(path: Path, content: dict[str, Any]) -> None:
    write_text(path, json.dumps(content, indent=2) + "\n")
