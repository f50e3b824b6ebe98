"""Batches of labelled windows, made through the preprocessing that analysis uses."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import torch
from omegaconf import DictConfig
from torch import Tensor

from delineate.arrays import Floats, Ints
from delineate.preprocess.condition import condition
from delineate.preprocess.settings import APPEARANCES, BEAT_TYPE_STEP, BEFORE, Preprocessing
from delineate.preprocess.windows import cut, cut_windows, place_windows
from delineate.training.data import augment
from delineate.training.data.augment import Augmentation
from delineate.training.data.strips import IS_PAD, NO_TYPE, UNKNOWN, Strip

_POOL = 125  # batches that are shuffled together, so that each holds many strips
_WINDOWS_A_STRIP = 12  # preparing a strip costs as much as training on three windows
_JITTER = 12  # samples by which a window may miss its beat
_MIDDLE = slice(BEFORE - 50, BEFORE + 50)  # of a window: where its beat is


class Batch(NamedTuple):
    """The labeler's input for n windows, and what each of its four outputs should be."""

    windows: Tensor  # (n, 370)
    allowed: Tensor  # (n, 370), a bit a class
    judgements: Tensor  # (n, 2): fibrillation and noise, NaN where unknown
    appearances: Tensor  # (n, 7), NaN where unknown
    beat_types: Tensor  # (n, 37), NO_TYPE where unknown


@dataclass
class Source:
    """Strips that together make up a share of training. Without strips, it is pure noise."""

    share: float
    strips: list[Strip] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._known = [strip.known_places() for strip in self.strips]
        self._leads: dict[str | None, list[Strip]] = defaultdict(list)
        for strip in self.strips:
            self._leads[strip.record].append(strip)

    def draw(self, noises: list[Floats], chances: Augmentation, rng: np.random.Generator) -> Strip:
        """Return an augmented excerpt of a random strip, from around a labelled place."""
        if not self.strips:
            return augment.draw_nothing(noises, rng)
        index = rng.integers(len(self.strips))
        strip, known = self.strips[index], self._known[index]
        if strip.record and rng.random() < chances.mix_leads:
            leads = self._leads[strip.record]
            strip = augment.mix_leads(strip, leads[rng.integers(len(leads))], rng)
        strip = augment.crop(strip, known[rng.integers(len(known))], chances.stretch, rng)
        return augment.distort(strip, noises, chances, rng)


class RandomBatches:
    """Augmented batches, which depend only on the seed, the epoch and the process's rank."""

    def __init__(
        self,
        sources: list[Source],
        noises: list[Floats],
        preprocessing: Preprocessing,
        data: DictConfig,
        seed: int,
    ) -> None:
        self.sources, self.noises, self.preprocessing = sources, noises, preprocessing
        self.augmentation = Augmentation(**data.augmentation)
        self.batch_size: int = data.batch_size
        self.steps: int = data.steps_per_epoch
        self.seed, self.epoch = seed, 0

    @property
    def sampler(self) -> "RandomBatches":
        """Where Lightning looks for `set_epoch`."""
        return self

    def set_epoch(self, epoch: int) -> None:
        self.epoch = epoch

    def __len__(self) -> int:
        return self.steps

    def __iter__(self) -> Iterator[Batch]:
        rank = torch.distributed.get_rank() if torch.distributed.is_initialized() else 0
        rng = np.random.default_rng((self.seed, self.epoch, rank))
        for done in range(0, self.steps, _POOL):
            size = min(_POOL, self.steps - done) * self.batch_size
            pool = self._fill(size, rng)
            shuffled = torch.from_numpy(rng.permutation(size))
            for rows in shuffled.reshape(-1, self.batch_size):
                yield Batch(*(column[rows] for column in pool))

    def _fill(self, size: int, rng: np.random.Generator) -> Batch:
        """Draw strips from the sources, by their shares, until they give `size` windows."""
        shares = np.array([source.share for source in self.sources])
        parts: list[tuple[np.ndarray, ...]] = []
        while size > 0:
            source = self.sources[rng.choice(len(shares), p=shares / shares.sum())]
            strip = source.draw(self.noises, self.augmentation, rng)
            windows, *labels = _cut_strip(strip, self.preprocessing, rng)
            inverted = rng.random(len(windows)) < self.augmentation.invert
            windows[inverted] *= -1
            parts.append((windows, *labels))
            size -= len(windows)
        return _join(parts)


def fixed_windows(strips: list[Strip], preprocessing: Preprocessing) -> Batch:
    """Return the windows that analysis would cut, where their beat is marked."""
    return _join([_cut_strip(strip, preprocessing, None) for strip in strips])


def _cut_strip(
    strip: Strip, preprocessing: Preprocessing, rng: np.random.Generator | None
) -> tuple[np.ndarray, ...]:
    """Return the columns of a `Batch`: at random with `rng`, or as analysis would cut them."""
    trace = condition(strip.signal.astype(float), strip.allowed != IS_PAD, preprocessing)
    anchors = place_windows(trace, preprocessing.sparse_windows and rng is None)
    if rng is None:
        anchors = _keep_labelled(anchors, strip)
    else:
        anchors = _scatter(anchors, len(strip.signal), rng)
        if strip.noise != 1:  # every window of a noisy strip teaches that it is noisy
            anchors = _keep_labelled(anchors, strip)
        anchors = anchors[:_WINDOWS_A_STRIP]

    def for_each_window(values: list[float]) -> Floats:
        return np.tile(np.array(values, np.float32), (len(anchors), 1))

    beat_types = strip.beat_types
    if beat_types is None:
        beat_types = np.full(len(strip.signal), NO_TYPE, np.int8)
    return (
        cut_windows(trace.signal, anchors),
        cut(strip.allowed, anchors, IS_PAD),
        for_each_window([strip.fibrillation, strip.noise]),
        for_each_window([strip.appearances.get(name, np.nan) for name in APPEARANCES]),
        cut(beat_types, anchors, NO_TYPE)[:, BEAT_TYPE_STEP // 2 :: BEAT_TYPE_STEP],
    )


def _keep_labelled(anchors: Ints, strip: Strip) -> Ints:
    """Keep the windows with something known near their beat; all of them, if none has."""
    middles = cut(strip.allowed, anchors, IS_PAD)[:, _MIDDLE]
    labelled = (middles < UNKNOWN).any(axis=1)
    return anchors[labelled] if labelled.any() else anchors


def _scatter(anchors: Ints, length: int, rng: np.random.Generator) -> Ints:
    """Return anchors in random order: half near the given ones, and half anywhere."""
    count = 2 * _WINDOWS_A_STRIP
    near = np.resize(anchors, count) + rng.integers(-_JITTER, _JITTER + 1, count)
    anywhere = rng.integers(length, size=count)
    return rng.permutation(np.append(near, anywhere))


def _join(parts: list[tuple[np.ndarray, ...]]) -> Batch:
    """Put the columns of many strips into one batch."""
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    return Batch(*map(torch.from_numpy, columns))
