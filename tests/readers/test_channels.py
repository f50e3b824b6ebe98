import pytest

from delineate import InputError
from delineate.readers.channels import choose_channel


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["I", "II", "III"], 1),
        (["V5", "MLII"], 1),
        (["ECG III", "ECG I", "Resp"], 1),
        (["Lead 1", "Lead 2"], 1),
        (["DI", "DII"], 1),
        (["EEG Fpz-Cz", "Resp II", "EKG"], 2),
        (["ECG1", "ECG2"], 0),
        (["EEG T3-REF", "EEG EKG1-REF"], 1),
        (["ECG_Rate", "ECG_R_Peaks", "ECG_Raw"], 2),
        (["ABP", "PLETH", "V"], 2),
        (["SpO2", "ЭКГ"], 1),
        (["acc_x", "chest strap", "marker"], 1),
    ],
)
def test_the_ecg_is_chosen_and_named(names, expected):
    index, (note,) = choose_channel(names, None)
    assert index == expected
    assert names[expected] in note


@pytest.mark.parametrize(
    ("lead", "expected"),
    [("avr", 3), ("ii", 2), ("Lead I", 1), ("RESP", 0), ("ecg", 1), (3, 3), ("0", 0), ("7", 4)],
)
def test_lead_is_a_name_in_any_case_or_an_index(lead, expected):
    assert choose_channel(["Resp", "ECG I", "MLII", "aVR", "7"], lead) == (expected, [])


@pytest.mark.parametrize("lead", [None, "II", 2, -1, "-1", ""])
def test_an_unclear_or_absent_lead_lists_the_channels(lead):
    with pytest.raises(InputError, match="0: Fp1, 1: 1"):
        choose_channel(["Fp1", "1"], lead)


def test_a_lone_channel_of_another_kind_is_not_taken_for_an_ecg():
    with pytest.raises(InputError, match="0: PPG"):
        choose_channel(["PPG"], None)


def test_names_cannot_control_the_terminal():
    _, (note,) = choose_channel(["Resp", "ECG\x1b[2J\n\u202e"], None)
    assert note.isprintable()
