"""A day's work with `delineate review FOLDER --serve`, in Chromium."""

import subprocess
import sys

import pandas as pd
import wfdb
from playwright.sync_api import expect

import delineate
from delineate.review.corrections import load_corrections

SINUS = "ward 1/sinus"


def address_of(address, name):
    return address.replace("/?", f"/recording/{name}?")


def read_summary(folder):
    return pd.read_csv(folder / "summary.csv", index_col="name")


def test_each_edit_reaches_the_tables_and_the_work_list(review, serve, folder):
    beats = delineate.load(folder / f"{SINUS}.json").beats
    reviewer = review(address_of(serve(folder).address, "af"))
    page = reviewer.page
    page.select_option("#rhythm", "NSR")
    reviewer.wait_until_updated()
    expect(page.locator("#figures")).not_to_contain_text("AF")
    reviewer.expect("#model-title", "The model: Atrial fibrillation")
    reviewer.press("m", ">")  # leaving waits for the save
    reviewer.expect("#name", "sinus")

    reviewer.click(beats["r_peak"][3])
    reviewer.press("Delete")
    reviewer.click(beats["r_peak"][6])
    reviewer.press("3")
    reviewer.wait_until_updated()
    after = delineate.load(folder / f"{SINUS}.json").beats
    assert (len(after), after["beat_type"][5]) == (len(beats) - 1, "V")
    assert wfdb.rdann(str(folder / SINUS), "waves").symbol.count("N") == len(after)
    summary = read_summary(folder)
    assert (summary["n_beats"][SINUS], summary["label"]["af"]) == (len(after), "NSR")
    assert summary["reviewed_at"].notna().to_dict() == {"af": True, SINUS: False}

    reviewer.press("Control+z", "Control+z")
    reviewer.wait_until_updated()
    assert read_summary(folder)["corrected"].to_dict() == {"af": True, SINUS: False}
    assert not (folder / f"{SINUS}.hea").exists()
    reviewer.press("w")
    expect(page.locator("td:first-child")).to_have_text([SINUS, "af"])
    expect(page.locator("tr[data-state=reviewed] time")).to_have_count(1)


def test_two_tabs_cannot_overwrite_each_other_unseen(review, serve, folder):
    beats = delineate.load(folder / f"{SINUS}.json").beats
    address = address_of(serve(folder).address, SINUS)
    first, second = review(address), review(address)
    for reviewer, beat in ((first, 2), (second, 4)):
        reviewer.click(beats["r_peak"][beat])
        reviewer.press("3")
        first.wait_until_updated()
    second.expect("#saving", "Not saved")
    path = folder / f"{SINUS}.corrections.json"
    assert list(load_corrections(path).beat_types) == [beats["r_peak"][2]]
    second.page.get_by_role("button", name="Keep both").click()
    second.expect("#decisions", "2 beats")
    assert sorted(load_corrections(path).beat_types) == beats["r_peak"][[2, 4]].tolist()
    first.expect("#status", "changed in another tab")


def test_a_killed_server_loses_no_saved_edit_nor_its_undo(review, serve, folder):
    beats = delineate.load(folder / f"{SINUS}.json").beats
    command = [sys.executable, "-m", "delineate", "review", folder, "--serve", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            reviewer = review(address_of(process.stdout.readline().strip(), SINUS))
            reviewer.click(beats["r_peak"][3])
            reviewer.press("Delete")
            expect(reviewer.page.locator("#saving")).to_contain_text("Saved")
        finally:
            process.kill()
    reviewer.press("m")
    reviewer.expect("#saving", "Not saved")

    again = review(address_of(serve(folder).address, SINUS))
    again.wait_until_updated()
    assert read_summary(folder)["n_beats"][SINUS] == len(beats) - 1
    again.press("Control+z")
    again.wait_until_updated()
    assert read_summary(folder)["n_beats"][SINUS] == len(beats)
