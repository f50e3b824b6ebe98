"""A hash that ties corrections to the signal that they were made on."""

import hashlib
from weakref import WeakKeyDictionary

import numpy as np

from delineate.recording import Recording

CHUNK = 1 << 20  # samples read at a time
# Each edit is checked against the recording, and a day takes long to read.
_TAKEN: WeakKeyDictionary[Recording, str] = WeakKeyDictionary()


def take_fingerprint(recording: Recording) -> str:
    """Hash whether each sample rises, falls, stays or is missing.

    That tells recordings and leads apart, yet survives a change of units or of number type.
    """
    if recording not in _TAKEN:
        _TAKEN[recording] = _hash_steps(recording)
    return _TAKEN[recording]


def _hash_steps(recording: Recording) -> str:
    digest = hashlib.sha256()
    for start in range(0, len(recording), CHUNK):
        samples = recording.read(start, start + CHUNK + 1)
        before, after = samples[:-1], samples[1:]
        steps = (after >= before).view(np.uint8) + 2 * (after <= before).view(np.uint8)
        digest.update(steps.tobytes())
    return digest.hexdigest()
