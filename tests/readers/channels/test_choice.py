import pytest

from delineate import InputError
from delineate.readers.channels.choice import ChannelChoice
from delineate.readers.channels.names import Channel


def choose_channel(names, lead, ecgs=()):
    """Choose among names, or pairs of name and unit. `ecgs` are those that look like one."""
    channels = [Channel(*name) if isinstance(name, tuple) else Channel(name) for name in names]
    choice = ChannelChoice(channels, lead)
    indices, notes = choice.settle(lambda index: index in ecgs)
    return indices if choice.is_several else indices[0], notes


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


@pytest.mark.parametrize(
    "others",
    [
        ["Leg II"],
        ["Arm II"],
        ["EMG I", "EMG II"],
        ["D1", "D2"],
        ["D1", "D2", "D3", "D4"],
        ["V1", "V2", "V10"],
        ["I", "V"],
        ["ECG Impedance"],
        ["ECG-Z"],
        ["ECG amplitude"],
        ["ECG derived breathing"],
        ["ECG Pulse"],
        [("ECG 1", "kOhm")],
        [("ECG II", "bpm")],
        [("ECG II", "mV", 1)],
    ],
)
def test_a_lookalike_loses_to_the_ecg_even_if_beats_show_in_it(others):
    names = [*others, ("EKG", "uV", 256)]
    assert choose_channel(names, None, ecgs=range(len(names)))[0] == len(others)
    assert choose_channel(names, "all")[0] == [len(others)]


def test_signals_decide_between_doubtful_names():
    assert choose_channel(["ECG dZ", "ECG Brust"], None, ecgs=[1])[0] == 1
    assert choose_channel(["D1", "D2", "D3"], None, ecgs=[0, 1, 2])[0] == 1
    with pytest.raises(InputError, match="choose one with --lead"):
        choose_channel(["D1", "D2", "D3"], None)


def test_a_named_lead_is_not_found_in_a_lookalike():
    assert choose_channel(["Leg II", "Arm II", "ECG II"], "II")[0] == 2
    assert choose_channel(["ECG Impedance", "ECG 1"], "ecg")[0] == 1
    with pytest.raises(InputError, match="no lead II"):
        choose_channel(["D1", "D2", "D3", "D4", "Leg II"], "II")


def test_all_takes_named_leads_and_unnamed_ones_that_have_beats():
    indices, (note,) = choose_channel(["V1", "Resp", "x", "y", "II"], "all", ecgs=[1, 2])
    assert indices == [4, 0, 2]
    assert "Resp, y" in note


@pytest.mark.parametrize("lead", [["v1", "II"], ("V1", 0), "V1,II", " 1, 0"])
def test_a_list_of_leads_keeps_its_order(lead):
    assert choose_channel(["II", "V1", "V1-II"], lead) == ([1, 0], [])


def test_a_channel_may_have_a_comma_in_its_name():
    assert choose_channel(["RSP, X", "ECG, X"], "ECG, X") == (1, [])


@pytest.mark.parametrize(
    ("lead", "message"), [([], "empty"), (["II", "MLII"], "twice"), (["II", "V9"], "no lead V9")]
)
def test_a_wrong_list_of_leads(lead, message):
    with pytest.raises(InputError, match=message):
        choose_channel(["II", "V1"], lead)


def test_the_only_named_ecg_is_read_whatever_its_unit_or_rate():
    assert choose_channel(["Resp", ("ECG", "%")], None)[0] == 1
    assert choose_channel([("Fp1", "uV", 256), ("ECG", "mV", 32)], None)[0] == 1


def test_d3_beside_a_chest_lead_is_a_limb_lead():
    assert choose_channel(["D3", "V4"], None)[0] == 0


def test_all_leaves_out_a_sleep_study_although_the_heart_shows_in_it():
    names = ["C3-A2", "Fp1", "O2-M1", "LOC", "RAT", "ECG"]
    assert choose_channel(names, "all", ecgs=range(6))[0] == [5]


def series(letters, count):
    return [f"{letters}{number}" for number in range(1, count + 1)]


@pytest.mark.parametrize("ecg", ["ECG", "EKG1", "EEG EKG-REF", "ECG I"])
@pytest.mark.parametrize(
    "contacts",
    [
        series("V", 7),
        series("EEG V", 6),
        series("D", 3) + series("V", 7),
        series("D", 8) + series("V", 7),
        series("CM", 5),
        ["V1-V2", "V2-V3"],
    ],
)
def test_a_channel_named_ecg_is_preferred_to_depth_electrodes(contacts, ecg):
    last = len(contacts)
    assert choose_channel([*contacts, ecg], None, ecgs=[last])[0] == last
    assert choose_channel([*contacts, ecg], "all", ecgs=[last])[0] == [last]


def test_depth_electrodes_alone_are_no_chest_leads():
    with pytest.raises(InputError, match="No channel is named as an ECG"):
        choose_channel(series("V", 7) + series("H", 7), None)
