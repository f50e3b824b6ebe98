import struct

import pytest
from numpy.testing import assert_allclose

from delineate import InputError, read


def block(tag, content):
    data = tag + struct.pack("<I", len(content)) + content
    return data + struct.pack("<I", sum(data))


@pytest.fixture
def atc(microvolts):
    steps = (2 * microvolts).astype("<i2")
    blocks = [
        block(b"ecg2", steps.tobytes()),
        block(b"avg2", bytes(20)),
        block(b"ecg ", (-steps).tobytes()),
        block(b"fmt ", struct.pack("<BHH3x", 1, 300, 500)),
    ]
    return b"ALIVE\0\0\0\4\0\0\0" + b"".join(blocks)


def test_blocks_in_any_order(write, atc, millivolts):
    recording = read(write(atc, "a.atc"))
    assert (recording.fs, recording.lead, recording.units) == (300, "II", "mV")
    assert_allclose(recording.signal, millivolts)
    assert_allclose(read(write(atc, "a.atc"), "i").signal, -millivolts)


def test_damage_is_found(write, atc):
    with pytest.raises(InputError, match="cut short"):
        read(write(atc[:500], "a.atc"))
    with pytest.raises(InputError, match="checksum"):
        read(write(atc[:500] + bytes([atc[500] ^ 1]) + atc[501:], "a.atc"))
