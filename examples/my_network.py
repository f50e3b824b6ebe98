"""A small network of one's own, to start from; see docs/training.md."""

from torch import Tensor, nn

CLASSES = 5  # P, QRS, T, the isoelectric line, and padding


class DilatedNet(nn.Module):
    """Convolutions that see further with each layer, and keep a step for every sample."""

    def __init__(self, width: int = 16, layers: int = 5) -> None:
        super().__init__()
        self.widen = nn.Conv1d(1, width, kernel_size=7, padding=3)
        self.blocks = nn.ModuleList(
            nn.Sequential(
                nn.Conv1d(width, width, kernel_size=5, dilation=2**layer, padding=2 * 2**layer),
                nn.BatchNorm1d(width),
                nn.ReLU(),
            )
            for layer in range(layers)
        )
        self.classify = nn.Conv1d(width, CLASSES, kernel_size=1)

    def forward(self, windows: Tensor) -> Tensor:
        """Map (n, 370) windows to (n, 370, 5) class logits."""
        features = self.widen(windows[:, None])
        for block in self.blocks:
            features = features + block(features)
        return self.classify(features).transpose(1, 2)
