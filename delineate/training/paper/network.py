"""The paper's network."""

from collections.abc import Sequence
from itertools import pairwise

from torch import Tensor, nn

from delineate.preprocess.settings import CLASSES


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
