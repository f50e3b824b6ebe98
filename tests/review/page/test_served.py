"""A day's work with `delineate review FOLDER --serve`, in Chromium."""

import subprocess
import sys
from contextlib import closing

import pandas as pd
import pypdfium2 as pdfium
import wfdb
from playwright.sync_api import expect

import delineate
from delineate.review.corrections import load_corrections

SINUS = "ward 1/sinus"


def address_of(address, name):
    return address.replace("/?", f"/recording/{name}?")


def read_text(path):
    with closing(pdfium.PdfDocument(path)) as pdf:
        return " ".join(page.get_textpage().get_text_range() for page in pdf)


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


def test_two_tabs_keep_each_others_work_and_are_asked_about_a_conflict(review, serve, folder):
    peaks = delineate.load(folder / f"{SINUS}.json").beats["r_peak"].tolist()
    address = address_of(serve(folder).address, SINUS)
    path = folder / f"{SINUS}.corrections.json"
    first = review(address)
    first.select_stretch(7, 8)
    first.press("x")
    first.wait_until_updated()
    second = review(address)

    first.select_stretch(6.8, 8.2)
    first.page.select_option("#mark-as", "readable")
    first.page.select_option("#rhythm", "AF")
    for reviewer, beat, key in (
        (first, 2, "3"),
        (first, 3, "3"),
        (second, 3, "2"),
        (second, 4, "2"),
    ):
        reviewer.click(peaks[beat])
        reviewer.press(key)
        first.wait_until_updated()
    second.expect("#saving", "Not saved")
    second.page.get_by_role("button", name="Keep both").click()
    expect(second.page.locator("#conflicts fieldset")).to_have_count(1)
    assert load_corrections(path).beat_types == {peaks[2]: "V", peaks[3]: "V"}
    second.page.get_by_label("As saved: V").check()
    second.page.get_by_role("button", name="Merge as chosen").click()
    second.expect("#decisions", "3 beats")
    merged = load_corrections(path)
    assert merged.beat_types == {peaks[2]: "V", peaks[3]: "V", peaks[4]: "S"}
    assert (merged.label, merged.unreadable) == ("AF", ())
    copies = map(load_corrections, sorted((folder / ".delineate").rglob("*.corrections.json")))
    assert [copy.beat_types[peaks[3]] for copy in copies] == ["V", "S"]
    expect(second.page.locator("#unsent")).to_be_empty()
    first.expect("#status", "changed in another tab")


def test_edits_that_never_reached_the_server_are_offered_on_return(review, serve, folder):
    peaks = delineate.load(folder / f"{SINUS}.json").beats["r_peak"].tolist()
    address = address_of(serve(folder).address, SINUS)
    reviewer = review(address)
    reviewer.click(peaks[1])
    reviewer.press("3")
    reviewer.wait_until_updated()
    reviewer.page.route("**/corrections/**", lambda route: route.abort())
    for beat in (2, 3):
        reviewer.click(peaks[beat])
        reviewer.press("3")
    reviewer.expect("#saving", "Not saved")
    page = reviewer.reopen()
    page.get_by_role("button", name="Restore them").click()
    expect(page.locator("#decisions")).to_contain_text("3 beats")
    assert list(load_corrections(folder / f"{SINUS}.corrections.json").beat_types) == peaks[1:4]
    expect(page.locator("#unsent")).to_be_empty()


def test_a_signed_report_holds_the_edits_and_a_later_edit_voids_its_signature(
    review, serve, folder
):
    reviewer = review(address_of(serve(folder).address, "af"))
    page = reviewer.page
    page.select_option("#rhythm", "OTHER")
    reviewer.press("i", "d")
    page.fill("#report-conclusion", "<i>Not</i> AF, 1 of 3.")
    page.click("#report-sign")  # which wants a name
    reviewer.expect("#report-state", "Not signed")
    page.keyboard.type("Kim Adé")
    page.get_by_label("Caption").fill("The start")
    with page.expect_download() as download:
        page.click("#report-sign")
    assert download.value.suggested_filename == "af.report.pdf"
    reviewer.wait_until_updated()
    for path in (download.value.path(), folder / "af.report.pdf"):
        for text in ("Reviewed and corrected by Kim Adé", "<i>Not</i> AF, 1 of 3.", "The start"):
            assert text in read_text(path)
    page.click("#report-close")
    page.select_option("#rhythm", "NSR")
    reviewer.expect("#remark", "signed again")
    reviewer.press("m")
    reviewer.wait_until_updated()
    text = read_text(folder / "af.report.pdf")
    assert ("NOT SIGNED" in text, "Kim" in text) == (True, False)
    assert not list(folder.rglob("*.dat"))


def test_a_stretch_is_named_and_the_heading_and_reasons_follow(review, serve, folder):
    reviewer = review(address_of(serve(folder).address, SINUS))
    reviewer.select_stretch(1, 8)
    reviewer.page.select_option("#mark-as", "paced")
    for part in ("#verdict", "#reasons", "#checklist"):
        reviewer.expect(part, "Paced rhythm")
    reviewer.expect("#remark", "Paced rhythm 0 → 1")
    reviewer.press("c")
    reviewer.page.select_option("#mark-as", "sinus")
    reviewer.wait_until_updated()
    expect(reviewer.page.locator("#verdict")).to_have_text("Sinus rhythm")
    expect(reviewer.page.locator("#reasons")).not_to_contain_text("Paced")


def test_without_its_last_af_a_recording_is_what_the_rest_shows(review, serve, folder):
    reviewer = review(address_of(serve(folder).address, "af"))
    reviewer.click(delineate.load(folder / "af.json").beats["r_peak"][3])
    reviewer.page.click("#af-delete")
    reviewer.wait_until_updated()
    assert read_summary(folder)["label"]["af"] == "NSR"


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
