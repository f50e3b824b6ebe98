import numpy as np
import pytest
import torch
from hydra.utils import instantiate

from delineate import InputError
from delineate.datasets.simulation import simulate
from delineate.model import load_model
from delineate.preprocess.settings import Preprocessing
from delineate.training.data.batches import fixed_windows
from delineate.training.data.strips import marked_strip
from delineate.training.export import export_model, load_weights
from delineate.training.network import CnnBiLstm

WINDOWS = fixed_windows([marked_strip(simulate("ectopic"))], Preprocessing()).windows


def assert_matches(network, model):
    with torch.no_grad():
        logits, judgements = network.eval()(WINDOWS)
    classes, judged = model.run(WINDOWS.numpy())
    np.testing.assert_allclose(classes, logits.softmax(dim=2).transpose(1, 2), atol=1e-4)
    np.testing.assert_allclose(judged, judgements.sigmoid(), atol=1e-4)


def test_the_shipped_onnx_matches_its_weights_in_torch_but_for_quantisation():
    network = instantiate(load_model().manifest["network"]).eval()
    load_weights(network, load_model())
    with torch.no_grad():
        classes, judgements, appearances, beat_types = network(WINDOWS)
    found = load_model().label(WINDOWS.numpy())
    assert np.abs(found.classes - classes.softmax(dim=2).transpose(1, 2).numpy()).mean() < 0.003
    judged = torch.hstack([judgements, appearances]).sigmoid().numpy()
    assert np.abs(found.judgements - judged).mean() < 0.003
    assert np.abs(found.beat_types - beat_types.softmax(dim=2).numpy()).mean() < 0.01


def test_an_export_matches_torch_and_carries_its_preprocessing(tmp_path):
    network = CnnBiLstm(8, 16, 8, 1)
    export_model(network, tmp_path, Preprocessing("sym5", 0.5), {})
    assert_matches(network, load_model(tmp_path))
    assert load_model(tmp_path).preprocessing == Preprocessing("sym5", 0.5)
    with pytest.raises(InputError, match="do not fit"):
        load_weights(CnnBiLstm(), load_model(tmp_path))
