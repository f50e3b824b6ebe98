"""The paper's network, and its place in a model folder."""

from collections.abc import Sequence
from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn.functional import one_hot, pad

from delineate.preprocess.settings import BEFORE, CLASSES, FS, PAD, WINDOW

BEFORE_R_S, AFTER_R_S = 0.2, 0.45  # the paper's window where no P onset is known
_SURE = 30.0  # a logit that leaves no doubt


class PaperNetwork(nn.Module):
    """Convolutions of kernel 3 without pooling, then an LSTM with a step for each sample.

    Maps (n, 370) windows to (n, 370, 5) class logits.
    """

    def __init__(self, filters: Sequence[int], hidden: int, bidirectional: bool) -> None:
        super().__init__()
        channels = [1, *filters]
        self.features = nn.Sequential()
        for inputs, outputs in pairwise(channels):
            self.features.extend([nn.Conv1d(inputs, outputs, 3, padding=1), nn.ReLU()])
        self.lstm = nn.LSTM(channels[-1], hidden, batch_first=True, bidirectional=bidirectional)
        self.classify = nn.Linear(hidden * (1 + bidirectional), len(CLASSES))
        # The paper names Keras layers, so these are Keras's starting weights.
        for name, weight in self.named_parameters():
            if "weight_hh" in name:
                nn.init.orthogonal_(weight)
            elif "weight" in name:
                nn.init.xavier_uniform_(weight)
            else:
                nn.init.zeros_(weight)
            if "bias_ih" in name:
                nn.init.ones_(weight[hidden : 2 * hidden])  # the forget gates start open

    def forward(self, windows: Tensor) -> Tensor:
        context, _ = self.lstm(self.features(windows[:, None]).transpose(1, 2))
        logits: Tensor = self.classify(context)
        return logits


class AroundBeat(nn.Module):
    """Gives the network the paper's cut of an analysis window, padded with zeros.

    The rest of the window is called `pad`. The paper judges neither fibrillation nor noise,
    so the first is left at even odds and the second denied.
    """

    def __init__(self, network: PaperNetwork) -> None:
        super().__init__()
        self.network = network

    def forward(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        start, stop = BEFORE - round(BEFORE_R_S * FS), BEFORE + round(AFTER_R_S * FS)
        logits = self.network(pad(windows[:, start:stop], (0, WINDOW - (stop - start))))
        zeros = torch.zeros_like(windows)
        unseen = zeros[:, :, None] + _SURE * one_hot(torch.tensor(PAD), len(CLASSES))
        placed = torch.cat([unseen[:, :start], logits[:, : stop - start], unseen[:, stop:]], dim=1)
        return placed, zeros[:, :2] + torch.tensor([0, -_SURE])
