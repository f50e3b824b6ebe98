import json

import numpy as np
import pytest

from delineate import InputError, read


@pytest.mark.parametrize(
    "dump",
    [
        lambda packets: json.dumps({"data": [{"ecg": packet} for packet in packets]}, indent=1),
        lambda packets: "\n".join(json.dumps({"Body": packet}) for packet in packets),
    ],
)
def test_a_lost_packet_is_a_gap(write, microvolts, dump):
    packets = [
        {"Samples": microvolts[i : i + 16].tolist(), "Timestamp": 41_547 + i * 1000 // 128}
        for i in range(0, len(microvolts), 16)
    ]
    del packets[20]
    recording = read(write(dump(packets), "a.json"))
    assert recording.fs == 128
    assert np.flatnonzero(recording.signal != microvolts).tolist() == list(range(320, 336))


def test_other_json_is_refused(write):
    with pytest.raises(InputError, match="no Movesense packets"):
        read(write('{"rhythm": {"label": "AF"}}', "a.json"))


def test_a_null_at_the_start_of_a_packet_is_one_missing_sample(write):
    packets = [{"Samples": [None, 2, 3, 4], "Timestamp": 16 * i} for i in range(20)]
    assert np.isnan(read(write(json.dumps(packets), "a.json")).signal).tolist() == [1, 0, 0, 0] * 20
