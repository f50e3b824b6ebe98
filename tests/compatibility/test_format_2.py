"""Files stored by release 1.1. They are never regenerated."""

from pathlib import Path

import delineate
from delineate.model import load_model
from delineate.training.export import load_weights
from delineate.training.network import CnnBiLstm

STORED = Path(__file__).with_name("format_2")
RECORDING = Path(__file__).with_name("format_1") / "simulated.csv"


def test_the_model_folder_types_beats():
    result = delineate.analyze(delineate.read(RECORDING), model=STORED / "model")
    assert (result.model_id, result.rhythm.label, result.notes) == ("cba4704235b9", "NSR", ())
    assert "".join(result.beats["beat_type"]) == "N" * 12


def test_the_model_folder_can_be_fine_tuned_with_its_extra_outputs():
    model = load_model(STORED / "model")
    sizes = {key: value for key, value in model.manifest["network"].items() if key != "_target_"}
    network = CnnBiLstm(**sizes)
    network.extra.beat_types.weight.data.zero_()  # a seeded start could equal the stored weights
    before = network.extra.beat_types.weight.clone()
    load_weights(network, model)
    assert not network.extra.beat_types.weight.equal(before)


def test_a_result_of_several_leads_opens_whole(open_whole):
    result = open_whole(STORED / "result.json")
    assert [event.kind for event in result.rhythm.events] == ["bigeminy"]
    assert list(result.leads_used) == ["I", "II"]
    assert set(result.beats["beat_type"]) == {"N", "V"}
