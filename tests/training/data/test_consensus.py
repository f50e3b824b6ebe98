"""The teacher's labels for simultaneous leads, against the simulator's known waves."""

import numpy as np
import pytest

from delineate.datasets.simulation import simulate
from delineate.model import load_model
from delineate.training.data.consensus import Consensus
from delineate.training.data.databases.ptbxl import StatedRecord, type_beats
from delineate.training.data.strips import IS_P, IS_QRS


def consensus_of(rhythm):
    lead = simulate(rhythm, 10)
    signal = lead.recording.signal
    return lead, Consensus.of([signal, -0.6 * signal, 0.8 * signal], load_model())


def test_a_statement_of_sinus_rhythm_requires_p_waves_and_one_of_af_forbids_them():
    lead, consensus = consensus_of("sinus")
    p_peaks = lead.waves.query("wave == 'p'")["peak"].to_numpy()[1:-1]
    required, forbidden = consensus.allow_classes(), consensus.allow_classes()
    consensus.require_p_waves(required)
    consensus.forbid_p_waves(forbidden)
    assert set(required[p_peaks]) == {IS_P}
    assert not (forbidden & IS_P).any()
    assert forbidden.all(), "every sample keeps a class"
    assert set(forbidden[consensus.middles]) == {IS_QRS}


def test_a_complex_in_one_lead_alone_is_outvoted():
    lead = simulate("sinus", 10, heart_rate=45)
    signal, qrs = lead.recording.signal, lead.waves.query("wave == 'qrs'").iloc[3]
    disturbed = signal.copy()
    disturbed[qrs["onset"] + 170 : qrs["offset"] + 170] += signal[qrs["onset"] : qrs["offset"]]
    allowed = Consensus.of([disturbed, signal, -signal, signal], load_model()).allow_classes()
    assert not allowed[qrs["peak"] + 170] & IS_QRS


@pytest.mark.parametrize(("codes", "premature"), [({"SR", "PVC"}, "V"), ({"SR"}, "Q")])
def test_only_a_statement_makes_a_beat_ventricular(codes, premature):
    _, consensus = consensus_of("bigeminy")
    types = type_beats(StatedRecord("record", {}, frozenset(codes), consensus))[1:-1]
    early = np.diff(consensus.middles)[:-1] < 200
    assert set(types[early]) == {premature}
    assert set(types[~early]) == {"N"}
