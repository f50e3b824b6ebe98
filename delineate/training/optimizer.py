"""Muon (Jordan et al., 2024) for the hidden matrices, and AdamW for the rest."""

from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor, nn

_QUINTIC = (3.4445, -4.775, 2.0315)  # five rounds take every singular value close to 1
_MOMENTUM = 0.95


class Muon(torch.optim.AdamW):
    """Steps along the orthogonalised momentum. torch's own Muon takes no convolution kernels.

    A matrix with fewer rows or columns than `narrowest` is an input or output layer.
    """

    def __init__(
        self, parameters: Iterable[nn.Parameter], rate: float, decay: float, narrowest: int
    ) -> None:
        # Grouped by (is a hidden matrix, is a matrix). Biases and gains are not decayed.
        groups: dict[tuple[bool, bool], list[nn.Parameter]] = {}
        for weight in parameters:
            hidden = weight.ndim > 1 and min(len(weight), weight[0].numel()) >= narrowest
            groups.setdefault((hidden, weight.ndim > 1), []).append(weight)
        settings = [
            {"params": weights, "hidden": hidden, "weight_decay": decay * matrix}
            for (hidden, matrix), weights in groups.items()
        ]
        super().__init__(settings, rate, (0.9, 0.98), fused=True)

    def step(self, closure: Any = None) -> Any:
        loss = closure() if closure else None
        for group in self.param_groups:
            for weight in group["params"] if group["hidden"] else ():
                if weight.grad is not None:
                    self._step_matrix(weight, weight.grad, group["lr"], group["weight_decay"])
                    weight.grad = None  # so that AdamW passes it by
        super().step()
        return loss

    @torch.no_grad()
    def _step_matrix(self, weight: Tensor, gradient: Tensor, rate: float, decay: float) -> None:
        """Take a step of Nesterov momentum, orthogonalised, with decoupled weight decay."""
        state = self.state[weight]
        if not state:
            state |= {"step": torch.zeros(()), "momentum": torch.zeros_like(weight)}
        state["momentum"].lerp_(gradient, 1 - _MOMENTUM)
        direction = _orthogonalise(gradient.lerp(state["momentum"], _MOMENTUM).flatten(1))
        size = 0.2 * max(direction.shape) ** 0.5  # that of an AdamW step, so one rate serves both
        weight.mul_(1 - rate * decay).add_(direction.reshape(weight.shape), alpha=-rate * size)


def _orthogonalise(matrix: Tensor) -> Tensor:
    """Bring every singular value near to 1, by five rounds of Newton-Schulz iteration."""
    if len(matrix) > matrix.shape[1]:
        return _orthogonalise(matrix.T).T
    first, third, fifth = _QUINTIC
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = matrix @ matrix.T
        odd = torch.addmm(gram, gram, gram, beta=third, alpha=fifth)
        matrix = torch.addmm(matrix, odd, matrix, beta=first)
    return matrix
