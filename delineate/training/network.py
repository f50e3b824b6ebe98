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

    def __init__(self, summary_size: int, context_size: int) -> None:
        super().__init__()
        self.appearances = _perceptron(summary_size, summary_size, len(APPEARANCES))
        self.beat_types = nn.Linear(context_size, len(BEAT_TYPES))

    def forward(self, context: Tensor, summary: Tensor) -> tuple[Tensor, Tensor]:
        return self.appearances(summary), self.beat_types(context)


def _as_steps(image: Tensor) -> Tensor:
    """Turn (n, channels, 1, steps) into (n, steps, channels)."""
    _, channels, _, steps = image.shape
    # Flattening first returns the gradient in the layout that the convolutions are quick with.
    return image.permute(0, 2, 3, 1).flatten(1).reshape(-1, int(steps), int(channels))


class CnnBiLstm(nn.Module):
    """Convolutions down to 37 or 19 steps, a BiLSTM, and back up with skip connections.

    Takes (n, 370) windows. Returns (n, 370, 5) class logits and (n, 2) logits of the judgements.
    With `extra_outputs`, (n, 7) logits of the appearances and (n, 37, 4) of beat types follow.

    Args:
        fine, coarse: The channels at 74 steps (20 ms each) and at 37 steps.
        hidden: The units of each direction of the LSTM.
        depth: The residual blocks before the LSTM.
        magnifiers: The fixed filters for faint waves.
        deep: The channels at 19 steps. The LSTM then reads those, in half the time that it takes
            for 37. With 0 there is no such level.
    """

    def __init__(
        self,
        fine: int = 32,
        coarse: int = 64,
        hidden: int = 64,
        depth: int = 3,
        magnifiers: int = 8,
        extra_outputs: bool = False,
        deep: int = 0,
    ) -> None:
        super().__init__()
        self.shapes = nn.Sequential(_conv(1, fine, 15, _FINE), _Residual(fine, 5))
        self.magnifier = _Magnifier(fine, magnifiers) if magnifiers else None
        self.waves = nn.Sequential(
            _conv(fine, coarse, 4, _COARSE), *(_Residual(coarse, 3) for _ in range(depth))
        )
        self.beats = nn.Sequential(_conv(coarse, deep, 3, 2), _Residual(deep, 3)) if deep else None
        self.lstm = nn.LSTM(deep or coarse, hidden, batch_first=True, bidirectional=True)
        self.up_from_deep = nn.Linear(2 * hidden, 2 * coarse) if deep else None
        context_size = coarse if deep else 2 * hidden
        self.up = nn.Linear(context_size, _COARSE * fine)
        self.refine = nn.Sequential(_conv(fine, fine, 5), _Residual(fine, 3))
        self.classify = nn.Conv2d(fine, _FINE * len(CLASSES), 1)
        self.judge = _perceptron(2 * hidden, hidden, len(JUDGEMENTS))
        self.extra = _ExtraOutputs(2 * hidden, context_size) if extra_outputs else None
        self.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def forward(self, windows: Tensor) -> tuple[Tensor, ...]:
        fine_steps = WINDOW // _FINE
        image = windows[:, None, :, None].permute(0, 3, 1, 2)  # (n, 1, 1, 370), channels last

        shapes = self.shapes[0](image)
        if self.magnifier:
            shapes = shapes + self.magnifier(image)
        shapes = self.shapes[1](shapes)  # (n, fine, 1, 74)

        context, summary = self._read_in_time(self.waves(shapes))

        # Each coarse step gives two fine ones, and each fine step the logits of five samples.
        widened = self.up(context).reshape(-1, 1, fine_steps, self.up.out_features // _COARSE)
        refined = self.refine(shapes + widened.permute(0, 3, 1, 2))
        classes = self.classify(refined).permute(0, 2, 3, 1).reshape(-1, WINDOW, len(CLASSES))

        extra = self.extra(context, summary) if self.extra else ()
        return classes, self.judge(summary), *extra

    def _read_in_time(self, waves: Tensor) -> tuple[Tensor, Tensor]:
        """Run the LSTM. Return its context at each of the 37 steps, and its mean over them."""
        if self.beats is None or self.up_from_deep is None:
            context, _ = self.lstm(_as_steps(waves))
            return context, context.mean(dim=1)
        deep_context, _ = self.lstm(_as_steps(self.beats(waves)))
        # Each of the 19 steps gives two coarse ones, which is one too many in all.
        channels, steps = int(waves.shape[1]), int(waves.shape[3])
        widened = self.up_from_deep(deep_context).reshape(-1, steps + 1, channels)[:, :steps]
        return (widened + _as_steps(waves)).relu(), deep_context.mean(dim=1)
