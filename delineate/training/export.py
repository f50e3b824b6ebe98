"""A trained network as a model folder, and back."""

import copy
import io
import json
import shutil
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
from delineate.model import (
    BEAT_CLASSIFIER,
    FORMAT_VERSION,
    MANIFEST,
    ONNX,
    OUTPUTS,
    RULES,
    WEIGHTS,
    Model,
    load_model,
)
from delineate.preprocess.settings import WINDOW, Preprocessing
from delineate.training.module import as_outputs


class _Probabilities(nn.Module):
    """Turns the first `count` outputs of a network from logits into probabilities."""

    def __init__(self, network: nn.Module, count: int) -> None:
        super().__init__()
        self.network, self.count = network, count

    def forward(self, windows: Tensor) -> tuple[Tensor, ...]:
        classes, *others = as_outputs(self.network(windows))[: self.count]
        judgements = [logits.sigmoid() for logits in others[:2]]
        beat_types = [_softmax(logits, dim=2) for logits in others[2:]]
        return _softmax(classes.transpose(1, 2), dim=1), *judgements, *beat_types


def _softmax(logits: Tensor, dim: int) -> Tensor:
    """Spelled out: a softmax over so short an axis costs ONNX Runtime a fifth of its time."""
    powers = logits.clamp(-60, 60).exp()
    return powers / powers.sum(dim=dim, keepdim=True)


def export_model(
    network: nn.Module,
    folder: Path,
    preprocessing: Preprocessing,
    description: dict[str, Any],
    rules: dict[str, Any] | None = None,
    extra_outputs: bool = False,
    beat_classifier: bytes | None = None,
) -> None:
    """Write a model folder, by default with the shipped rules and beat classifier.

    `description` goes into model.json for people to read. The network's extra outputs are left
    out unless `extra_outputs` says that they were trained.
    """
    network = copy.deepcopy(network).cpu().float().eval()
    example = torch.zeros(1, WINDOW)
    names = list(OUTPUTS[: len(as_outputs(network(example)))])
    if not extra_outputs:
        names = names[:2]
    graph = io.BytesIO()
    with warnings.catch_warnings():
        # The tracing exporter is deprecated, but its successor cannot vary an LSTM's batch size.
        warnings.simplefilter("ignore")
        torch.onnx.export(
            _Probabilities(network, len(names)).eval(),
            (example,),
            graph,  # type: ignore[arg-type]
            input_names=["windows"],
            output_names=names,
            dynamic_axes={name: {0: "n"} for name in ("windows", *names)},
            opset_version=17,
            dynamo=False,
        )
    weights = save({name: tensor.contiguous() for name, tensor in network.state_dict().items()})
    files = {ONNX: graph.getvalue(), WEIGHTS: weights}
    beat_classifier = beat_classifier or load_model().beat_classifier
    if len(names) == len(OUTPUTS) and beat_classifier:
        files[BEAT_CLASSIFIER] = beat_classifier
    for name, content in files.items():
        with atomic_path(folder / name) as scratch:
            scratch.write_bytes(content)
    write_json(folder / RULES, rules or load_model().rules)
    manifest = {"format_version": FORMAT_VERSION, "preprocessing": asdict(preprocessing)}
    write_json(folder / MANIFEST, manifest | description)


def copy_model(model: Model, folder: Path) -> None:
    """Copy a model's files into another folder, where a task then replaces one of them."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in (ONNX, WEIGHTS, MANIFEST, RULES, BEAT_CLASSIFIER):
        if (model.folder / name).exists() and model.folder != folder.resolve():
            shutil.copyfile(model.folder / name, folder / name)


def load_weights(network: nn.Module, model: Model) -> None:
    """Give a network the weights of a model folder. Either of the two may lack extra outputs."""
    if not (model.folder / WEIGHTS).is_file():
        raise InputError(
            f"{model.folder} has no {WEIGHTS}, so it can analyse but not be trained on; "
            "start from the folder of a training run."
        )
    own = network.state_dict()
    try:
        stored = load_file(model.folder / WEIGHTS)
        unmatched = {name for name in own.keys() ^ stored.keys() if name.startswith("extra.")}
        weights = {name: tensor for name, tensor in stored.items() if name not in unmatched}
        weights |= {name: own[name] for name in unmatched & own.keys()}
        network.load_state_dict(weights)
    except (RuntimeError, SafetensorError) as error:
        raise InputError(
            f"The weights in {model.folder} do not fit the configured network; "
            f"give model.network the sizes in its {MANIFEST}."
        ) from error


def write_json(path: Path, content: dict[str, Any]) -> None:
    write_text(path, json.dumps(content, indent=2) + "\n")
