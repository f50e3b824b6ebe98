import math

import numpy as np
import pytest
import torch
from omegaconf import OmegaConf

from delineate.rhythm.methods.predictor import Predictor
from delineate.training.baselines import networks

BEAT, IS_AF = torch.tensor([[1.0, 3.0]]), torch.tensor([1])


def autoencoder(kind, head=None):
    """Two values to a code of one and back, with every weight 0.5 and every bias 0."""
    settings = {"kind": kind, "noise": 0.05, "sparsity": 0.1, "bandwidth": 2, "contraction": 0.2}
    network = networks.Autoencoder(2, 1, OmegaConf.create(settings), head)
    for name, weights in network.named_parameters():
        torch.nn.init.constant_(weights, 0.5 if name.endswith("weight") else 0)
    return network.eval()


# The code is 2 and the output (1, 1), so the errors are 0 and 2. With its one more layer a side,
# the variational one has a mean and a log-variance of 1, and the output (0.25, 0.25).
@pytest.mark.parametrize(
    ("kind", "loss"),
    [
        ("standard", 2),
        ("denoising", 2),
        ("sparse", 2 + 0.1 * 2),
        ("robust", 1 - (1 + math.exp(-0.5)) / 2),
        ("contractive", 2 + 0.2 * (0.25 + 0.25)),
        ("variational", (0.75**2 + 2.75**2) / 2 + (math.e - 1) / 2 / 2),
    ],
)
def test_each_loss_matches_a_value_worked_by_hand(kind, loss):
    assert autoencoder(kind)(BEAT, IS_AF).item() == pytest.approx(loss)


def test_the_supervised_loss_adds_the_cross_entropy_of_code_and_lcsd():
    network = autoencoder("supervised", networks.Classifier([2], 2))
    loss = network(torch.tensor([[1.0, 3.0, 4.0]]), IS_AF)  # the log-odds are (2 + 4) / 2
    assert loss.item() == pytest.approx(2.2 + math.log(1 + math.exp(-3)))


@pytest.mark.parametrize(
    ("kind", "noisy"), [("standard", False), ("denoising", True), ("variational", True)]
)
def test_noise_enters_only_the_kinds_that_train_with_it(kind, noisy):
    network = autoencoder(kind).train()
    losses = {network(BEAT, IS_AF).item() for _ in range(40)}  # a ReLU can hide one draw's noise
    assert (len(losses) > 1) == noisy


@pytest.mark.parametrize(("classes", "activation"), [(2, "tanh"), (3, "relu")])
def test_numpy_gives_the_probabilities_that_torch_trained(classes, activation):
    encoder, head = networks.dense([6, 5, 3]), networks.Classifier([4, 8, 8], classes, activation)
    arrays = {"mean": np.full(7, 1.0), "scale": np.full(7, 2.0)}
    arrays |= networks.export("encoder", encoder) | networks.export("classifier", head)
    inputs, labels = torch.randn(600, 7), torch.arange(600) % classes
    found = Predictor(activation, arrays).predict(inputs.numpy() * 2 + 1)
    loss = head(torch.hstack([encoder(inputs[:, :6]), inputs[:, 6:]]), labels)
    assert -np.log(found[np.arange(600), labels]).mean() == pytest.approx(loss.item(), 1e-5)
