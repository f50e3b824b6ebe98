"""The networks of the baselines, each with its loss."""

from collections.abc import Sequence
from itertools import pairwise

import torch
from omegaconf import DictConfig
from torch import Tensor, nn
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy, mse_loss

from delineate.rhythm.methods.predictor import Arrays

AUTOENCODERS = (
    "standard",
    "denoising",
    "sparse",
    "robust",
    "contractive",
    "variational",
    "supervised",
)


def dense(widths: Sequence[int], activation: str = "relu") -> nn.Sequential:
    """Stack dense layers, with the activation between them."""
    layers: list[nn.Module] = []
    for inputs, outputs in pairwise(widths):
        layers += [nn.Linear(inputs, outputs), nn.Tanh() if activation == "tanh" else nn.ReLU()]
    return nn.Sequential(*layers[:-1])


def export(name: str, network: nn.Module) -> Arrays:
    """Name the weights of dense layers as the predictor reads them."""
    layers = [layer for layer in network.modules() if isinstance(layer, nn.Linear)]
    return {
        f"{name}.{index}.{part}": weights.detach().cpu().numpy()
        for index, layer in enumerate(layers)
        for part, weights in layer.named_parameters()
    }


class Classifier(nn.Module):
    """Dense layers with one output for two classes, otherwise one a class."""

    def __init__(self, widths: Sequence[int], classes: int, activation: str = "relu") -> None:
        super().__init__()
        self.layers = dense([*widths, 1 if classes == 2 else classes], activation)

    def forward(self, inputs: Tensor, labels: Tensor) -> Tensor:
        """Return the cross-entropy."""
        scores = self.layers(inputs)
        if scores.shape[1] == 1:
            return binary_cross_entropy_with_logits(scores[:, 0], labels.float())
        return cross_entropy(scores, labels)


class Autoencoder(nn.Module):
    """One of `AUTOENCODERS`, with a linear code. Features after the waveform pass it by."""

    def __init__(self, length: int, code: int, cfg: DictConfig, head: Classifier | None) -> None:
        super().__init__()
        self.length, self.kind, self.head = length, cfg.kind, head
        self.noise, self.bandwidth = cfg.noise, cfg.bandwidth
        self.sparsity, self.contraction = cfg.sparsity, cfg.contraction
        between = [(length + code) // 2] if self.kind == "variational" else []
        self.encoder = dense([length, *between, code])
        self.decoder = dense([code, *between, length])
        self.log_variance = nn.Linear(between[0], code) if between else None

    def forward(self, inputs: Tensor, labels: Tensor) -> Tensor:
        """Return the loss."""
        beats, rest = inputs[:, : self.length], inputs[:, self.length :]
        if self.log_variance is not None:
            hidden = self.encoder[:-1](beats)
            mean, log_variance = self.encoder[-1](hidden), self.log_variance(hidden)
            code = mean + torch.randn_like(mean) * (log_variance / 2).exp() * self.training
            # The divergence is a beat's and the error a sample's.
            divergence = kl_divergence(mean, log_variance) / self.length
            return mse_loss(self.decoder(code), beats) + divergence
        noisy = self.kind == "denoising" and self.training
        code = self.encoder(beats + self.noise * torch.randn_like(beats) if noisy else beats)
        if self.kind == "robust":
            return correntropy_loss(self.decoder(code) - beats, self.bandwidth)
        loss = mse_loss(self.decoder(code), beats)
        if self.kind == "contractive":  # the Jacobian of a linear code is its weight matrix
            loss = loss + self.contraction * self.encoder.get_parameter("0.weight").square().sum()
        if self.kind in ("sparse", "supervised"):
            loss = loss + self.sparsity * code.abs().sum(dim=1).mean()
        if self.head is not None:
            loss = loss + self.head(torch.hstack([code, rest]), labels)
        return loss


def correntropy_loss(error: Tensor, bandwidth: float) -> Tensor:
    """Return one less the mean Gaussian kernel of the errors: a wild one costs at most 1."""
    return 1 - torch.exp(-error.square() / (2 * bandwidth**2)).mean()


def kl_divergence(mean: Tensor, log_variance: Tensor) -> Tensor:
    """Return the mean divergence of each row's Gaussian from the standard one."""
    return (mean.square() + log_variance.exp() - 1 - log_variance).sum(dim=1).mean() / 2
