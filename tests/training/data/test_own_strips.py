import numpy as np
import pytest
from omegaconf import OmegaConf

from delineate import InputError
from delineate.preprocess.settings import BEAT_TYPES
from delineate.training.data.own_strips import split_folder, split_records
from delineate.training.data.strips import IS_ISO, IS_P, IS_QRS, IS_T, NO_TYPE


def settings(folder, **more):
    defaults = {"val_folder": None, "extension": "waves", "lead": None, "teacher": None}
    return OmegaConf.create({"folder": str(folder), **defaults, **more})


def test_beats_alone_cannot_teach_waves(write_marked, tmp_path, capsys):
    write_marked(tmp_path, "a")
    write_marked(tmp_path, "b", beats_only=True)
    with pytest.raises(InputError, match=r"b\.waves marks beats, but no wave"):
        split_folder(settings(tmp_path))
    assert "Training on 1 record with 0 P, 0 QRS, 0 T waves" in capsys.readouterr().err


def test_beats_teach_their_types_when_asked(write_marked, tmp_path):
    for name in "ab":
        write_marked(tmp_path, name, beats_only=True, types="NVF/")
    (strip,), _ = split_folder(settings(tmp_path, beat_types=True))
    taught = {BEAT_TYPES[index] for index in strip.beat_types if index != NO_TYPE}
    assert taught == {"N", "V", "paced"}
    assert {IS_P, IS_QRS, IS_T} <= set(strip.allowed)  # from the teacher


def test_beats_of_one_type_teach_nothing(write_marked, tmp_path):
    write_marked(tmp_path, "a", beats_only=True)
    with pytest.raises(InputError, match="no two types"):
        split_folder(settings(tmp_path, beat_types=True))


def test_a_wave_that_is_never_marked_is_not_taught_as_absent(write_marked, tmp_path):
    write_marked(tmp_path, "a", keep=lambda waves: waves["wave"] == "qrs")
    (strip,), _ = split_folder(settings(tmp_path))
    assert IS_ISO not in strip.allowed
    assert IS_ISO | IS_P | IS_T in strip.allowed


def test_the_end_of_a_single_record_is_held_out(write_marked, tmp_path):
    lead = write_marked(tmp_path, "a")
    (train,), (held_out,) = split_records(settings(tmp_path))
    assert len(train.waves) + len(held_out.waves) == len(lead.waves)
    assert 0.15 < len(held_out.waves) / len(lead.waves) < 0.25
    samples = np.arange(len(lead.recording))
    assert not (train.covers(samples) & held_out.covers(samples)).any()
