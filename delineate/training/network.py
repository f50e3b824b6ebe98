"""The default labeler: a small CNN-BiLSTM."""

import torch
from torch import Tensor, nn

from delineate.preprocess.settings import APPEARANCES, BEAT_TYPES, CLASSES, JUDGEMENTS, WINDOW

_FINE, _COARSE = 5, 2  # the strides that take 370 samples to 74 steps, and those to 37
_GAIN = 30.0  # of the magnifiers: they saturate on a wave a twentieth as high as the QRS


def _conv(inputs: int, outputs: int, kernel: int, stride: int = 1) -> nn.Sequential:
    """Return a convolution along time, with batch normalisation and a ReLU."""
    # Two-dimensional, one row high: torch and ONNX Runtime have faster kernels for that.
    padding = (0, (kernel - stride + 1) // 2)
    convolution = nn.Conv2d(inputs, outputs, (1, kernel), (1, stride), padding, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU())


def _perceptron(inputs: int, hidden: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(inputs, hidden), nn.ReLU(), nn.Linear(hidden, outputs))


class _Residual(nn.Module):
    def __init__(self, channels: int, kernel: int) -> None:
        super().__init__()
        self.branch = _conv(channels, channels, kernel)

    def forward(self, features: Tensor) -> Tensor:
        added: Tensor = features + self.branch(features)
        return added


class _Magnifier(nn.Module):
    """Steep, saturating filters, in which a faint P wave is as large as a QRS complex."""

    def __init__(self, channels: int, filters: int) -> None:
        super().__init__()
        time = torch.arange(-22.0, 23.0)  # samples: 180 ms, which holds a whole P wave
        widths = torch.linspace(2, 8, filters)[:, None]  # standard deviations, of 8 to 32 ms
        scaled, even = time / widths, torch.arange(filters)[:, None] % 2 == 0
        # The slope and the curvature of a Gaussian, in turn.
        kernels = torch.exp(-(scaled**2) / 2) * torch.where(even, scaled, 1 - scaled**2)
        kernels -= kernels.mean(dim=1, keepdim=True)
        kernels *= _GAIN / kernels.abs().sum(dim=1, keepdim=True)
        self.kernels: Tensor
        self.register_buffer("kernels", kernels[:, None, None])
        self.mix = nn.Conv2d(filters, channels, (1, 3), padding=(0, 1), bias=False)

    def forward(self, windows: Tensor) -> Tensor:
        with torch.autocast(windows.device.type, enabled=False):  # faint waves need every bit
            filtered = nn.functional.conv2d(windows, self.kernels, None, (1, _FINE), (0, 20))
        mixed: Tensor = self.mix(2 * nn.functional.softsign(filtered))
        return mixed


class _ExtraOutputs(nn.Module):
    """Reads a window's appearance, and the beat type at each step, from the LSTM's output."""

    def __init__(self, features: int) -> None:
        super().__init__()
        self.appearances = _perceptron(features, features, len(APPEARANCES))
        self.beat_types = nn.Linear(features, len(BEAT_TYPES))

    def forward(self, context: Tensor, summary: Tensor) -> tuple[Tensor, Tensor]:
        return self.appearances(summary), self.beat_types(context)


class CnnBiLstm(nn.Module):
    """Convolutions down to 37 steps, a BiLSTM, and back up with a skip connection.

    Takes (n, 370) windows. Returns (n, 370, 5) class logits and (n, 2) logits of the judgements.
    With `extra_outputs`, (n, 7) logits of the appearances and (n, 37, 4) of beat types follow.

    Args:
        fine, coarse: The channels at 74 steps (20 ms each) and at 37 steps.
        hidden: The units of each direction of the LSTM.
        depth: The residual blocks before the LSTM.
        magnifiers: The fixed filters for faint waves.
    """

    def __init__(
        self,
        fine: int = 32,
        coarse: int = 64,
        hidden: int = 64,
        depth: int = 3,
        magnifiers: int = 8,
        extra_outputs: bool = False,
    ) -> None:
        super().__init__()
        self.shapes = nn.Sequential(_conv(1, fine, 15, _FINE), _Residual(fine, 5))
        self.magnifier = _Magnifier(fine, magnifiers) if magnifiers else None
        self.waves = nn.Sequential(
            _conv(fine, coarse, 4, _COARSE), *(_Residual(coarse, 3) for _ in range(depth))
        )
        self.lstm = nn.LSTM(coarse, hidden, batch_first=True, bidirectional=True)
        self.up = nn.Linear(2 * hidden, _COARSE * fine)
        self.refine = nn.Sequential(_conv(fine, fine, 5), _Residual(fine, 3))
        self.classify = nn.Conv2d(fine, _FINE * len(CLASSES), 1)
        self.judge = _perceptron(2 * hidden, hidden, len(JUDGEMENTS))
        self.extra = _ExtraOutputs(2 * hidden) if extra_outputs else None
        self.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def forward(self, windows: Tensor) -> tuple[Tensor, ...]:
        fine_steps = WINDOW // _FINE
        coarse_steps = fine_steps // _COARSE
        image = windows[:, None, :, None].permute(0, 3, 1, 2)  # (n, 1, 1, 370), channels last

        shapes = self.shapes[0](image)
        if self.magnifier:
            shapes = shapes + self.magnifier(image)
        shapes = self.shapes[1](shapes)  # (n, fine, 1, 74)

        # Flattening first returns the gradient in the layout that the convolutions are quick with.
        waves = self.waves(shapes).permute(0, 2, 3, 1).flatten(1)
        context, _ = self.lstm(waves.reshape(-1, coarse_steps, self.lstm.input_size))

        # Each coarse step gives two fine ones, and each fine step the logits of five samples.
        widened = self.up(context).reshape(-1, 1, fine_steps, self.up.out_features // _COARSE)
        refined = self.refine(shapes + widened.permute(0, 3, 1, 2))
        classes = self.classify(refined).permute(0, 2, 3, 1).reshape(-1, WINDOW, len(CLASSES))

        summary = context.mean(dim=1)
        extra = self.extra(context, summary) if self.extra else ()
        return classes, self.judge(summary), *extra
