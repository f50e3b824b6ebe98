import json
from pathlib import Path

import numpy as np
import pytest


def test_a_slow_clock_is_measured_saved_and_corrected(cli, write_ecg):
    reference = write_ecg("reference.csv", "af", duration_s=30)
    table = np.loadtxt(reference, delimiter=",", skiprows=1)[800:] * (0.95, 1)
    np.savetxt("device.csv", table, "%.5f", ",", header="time (s),ECG", comments="")

    run = cli("calibrate", "device.csv", reference, "--out", "line.json")
    assert run.code == 0
    assert "R²" in run.out
    fit = json.loads(Path("line.json").read_text())
    assert fit["slope"] == pytest.approx(1 / 0.95, abs=0.01)
    assert fit["rmse_after_ms"] < fit["rmse_before_ms"] / 5

    plain = json.loads(cli("analyze", "device.csv", "--json").out)
    corrected = json.loads(cli("analyze", "device.csv", "--json", "--calibration", "line.json").out)
    assert corrected["heart_rate"] == pytest.approx(0.95 * plain["heart_rate"], rel=0.005)


def test_tables_of_equal_length_pair_row_by_row_and_inputs_are_safe(cli, tmp_path):
    device, reference = tmp_path / "a.csv", tmp_path / "b.csv"
    device.write_text("rr_ms\n600\n700\n800\n900\n1000\n")
    reference.write_text("beat;rr_ms\n1;670,5\n2;780,5\n3;890,5\n4;1000,5\n5;1110,5\n")
    fit = json.loads(cli("calibrate", device, reference, device, reference, "--json").out)
    assert (fit["pairs"], fit["slope"], fit["intercept_ms"]) == pytest.approx((10, 1.1, 10.5))

    assert "no partner" in cli("calibrate", device).err
    assert cli("calibrate", device, reference, "--out", device).code == 1
    assert device.read_text().startswith("rr_ms")
