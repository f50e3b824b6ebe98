"""Building the configured network, and checking it against what training and analysis need."""

import inspect
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import torch
from hydra.errors import HydraException
from hydra.utils import get_object, instantiate
from omegaconf import DictConfig
from torch import Tensor, nn

from delineate.errors import InputError
from delineate.model import Model, load_model
from delineate.preprocess.settings import (
    APPEARANCES,
    BEAT_TYPE_STEP,
    BEAT_TYPES,
    CLASSES,
    JUDGEMENTS,
    WINDOW,
    Preprocessing,
)
from delineate.training.command import plain
from delineate.training.export import export_model
from delineate.training.hydra_app import list_overridden_keys
from delineate.training.module import as_outputs
from delineate.training.network import CnnBiLstm

# Each output of `forward`, and its shape after the number of windows.
OUTPUT_SHAPES = {
    "class logits": (WINDOW, len(CLASSES)),
    "judgements": (len(JUDGEMENTS),),
    "appearances": (len(APPEARANCES),),
    "beat-type logits": (WINDOW // BEAT_TYPE_STEP, len(BEAT_TYPES)),
}
_DEFAULT_NETWORK = f"{CnnBiLstm.__module__}.{CnnBiLstm.__name__}"
_OUTPUT_COUNTS = (1, 2, 4)
_TRIAL_WINDOWS = 3  # unlike every other size, so that a mixed-up axis shows
_EXPORT_TOLERANCE = 1e-3  # of a probability


def build_network(
    config: DictConfig, start: Model | None = None
) -> tuple[nn.Module, dict[str, Any]]:
    """Return the network that `model.network` names, checked, and the settings that it took.

    Args:
        start: The model to be fine-tuned, whose sizes replace those that the user did not give.
    """
    settings = _choose_settings(plain(config))
    if start:
        settings |= _list_sizes(start, settings)
    try:
        network = instantiate(settings)
    except HydraException as error:
        cause = _first_line(error.__cause__ or error)
        raise InputError(
            f"{settings['_target_']} could not be built ({cause}); "
            "give each of its arguments as +model.network.NAME=VALUE."
        ) from error
    if not isinstance(network, nn.Module):
        raise InputError(f"{settings['_target_']} is not a torch.nn.Module; name one that is.")
    if type(network) is not CnnBiLstm:
        check_network(network)
    return network, settings


def _choose_settings(settings: dict[str, Any]) -> dict[str, Any]:
    """Drop the default network's sizes that another does not take, unless the user gave them."""
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))  # so that a module beside the user's runs is found
    try:
        target = get_object(settings["_target_"])
        parameters = inspect.signature(target).parameters
    except (ImportError, TypeError, ValueError) as error:
        raise InputError(
            f"The network {settings['_target_']} cannot be imported "
            f"({_first_line(error.__cause__ or error)}); name it as MODULE.CLASS, with the module "
            "installed or in the current folder."
        ) from error
    defaults_own = set(inspect.signature(CnnBiLstm).parameters)
    overridden = {key.removeprefix("model.network.") for key in list_overridden_keys()}
    passes_on = any(each.kind == each.VAR_KEYWORD for each in parameters.values())
    if passes_on and parameters != inspect.signature(nn.Module).parameters:
        return settings
    dropped = defaults_own - set(parameters) - overridden
    return {key: value for key, value in settings.items() if key not in dropped}


def _list_sizes(start: Model, settings: dict[str, Any]) -> dict[str, Any]:
    """Return the sizes that a model of the default network has, but for any that the user gave."""
    stored = start.manifest.get("network", {})
    if not stored.get("_target_") == settings["_target_"] == _DEFAULT_NETWORK:
        return {}
    overridden = list_overridden_keys()
    parameters = inspect.signature(CnnBiLstm).parameters
    return {
        name: stored.get(name, parameter.default)
        for name, parameter in parameters.items()
        if name != "extra_outputs" and f"model.network.{name}" not in overridden
    }


def check_network(network: nn.Module) -> None:
    """Refuse a network that would fail in training, or only at the export after it."""
    name, was_training = type(network).__name__, network.training
    windows = torch.randn(_TRIAL_WINDOWS, WINDOW, generator=torch.Generator().manual_seed(0))
    network.eval()  # so that the trial leaves no trace in a batch norm's statistics
    try:
        try:
            returned = network(windows)
        except Exception as error:  # the user's code may raise anything
            raise InputError(
                f"{name}.forward failed on windows of shape {tuple(windows.shape)} "
                f"({_first_line(error)}); it must take (n, {WINDOW}), with no axis for channels."
            ) from error
        _check_outputs(name, returned)
        _check_export(network, windows, as_outputs(returned)[0].detach())
    finally:
        network.train(was_training)


def _check_outputs(name: str, returned: object) -> None:
    outputs: list[Any] = list(returned) if isinstance(returned, tuple | list) else [returned]
    if len(outputs) not in _OUTPUT_COUNTS or not all(isinstance(each, Tensor) for each in outputs):
        kinds = ", ".join(type(each).__name__ for each in outputs)
        raise InputError(
            f"{name}.forward returns {kinds}; it must return a tensor of class logits, or a tuple "
            f"of the first two or all four of: {', '.join(OUTPUT_SHAPES)}."
        )
    for output, (meaning, shape) in zip(outputs, OUTPUT_SHAPES.items(), strict=False):
        if output.shape != (_TRIAL_WINDOWS, *shape):
            raise InputError(
                f"{name}.forward returns {meaning} of shape {tuple(output.shape)} for "
                f"{_TRIAL_WINDOWS} windows; they must be {(_TRIAL_WINDOWS, *shape)}."
            )
        if not output.isfinite().all():
            raise InputError(f"{name}.forward returns {meaning} that are not finite; check it.")
    classes = outputs[0]
    if not classes.requires_grad:
        raise InputError(f"{name}'s class logits depend on no trainable weight; give it some.")
    if (classes >= 0).all() and torch.allclose(classes.sum(dim=2), torch.ones(())):
        raise InputError(f"{name}.forward returns probabilities; leave out the last softmax.")


def _check_export(network: nn.Module, windows: Tensor, logits: Tensor) -> None:
    name = type(network).__name__
    with tempfile.TemporaryDirectory() as folder:
        try:
            export_model(network, Path(folder), Preprocessing(), {})
            exported = load_model(folder).run(windows.numpy())[0]
        except Exception as error:  # neither the exporter's errors nor the runtime's have a base
            raise InputError(
                f"{name} does not run as ONNX, which analysis needs ({_first_line(error)}); "
                "use layers that torch.onnx exports, and do not fix the number of windows."
            ) from error
    expected = logits.softmax(dim=2).transpose(1, 2).numpy()
    same_shape = exported.shape == expected.shape
    if not (same_shape and np.allclose(exported, expected, atol=_EXPORT_TOLERANCE)):
        raise InputError(
            f"{name} gives other results as ONNX than in torch; "
            "let no branch or loop in forward depend on the data or on the number of windows."
        )


def _first_line(error: BaseException) -> str:
    line = str(error).strip().partition("\n")[0]
    return f"{type(error).__name__}: {line}"
