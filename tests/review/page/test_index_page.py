"""The index as a file, in Chromium."""

from playwright.sync_api import expect

from delineate.report.files.result_json import summarise
from delineate.review.index import IndexRow, write_index

MARKUP = "<!--<script></script><img src=x>&amp;$data\"'"


def test_index_sorts_filters_and_links(open_page, sinus, tmp_path):
    def row(name, label, probability, rate, files=()):
        summary = summarise(sinus) | {"heart_rate": rate}
        summary["rhythm"] |= {"label": label, "af_probability": probability, "needs_review": False}
        return IndexRow(name, summary, files=files)

    [linked] = sinus.save(tmp_path / "a #1", ["html"], name="50% é?")
    rows = [
        row("sure", "NSR", 0.01, 100),
        row("unsure", "NSR", 0.2, 55),
        IndexRow(MARKUP, error=MARKUP),
        row("noise", "UNREADABLE", None, None),
        row("odd", "OTHER", 0.4, 70),
        row("af", "AF", 0.9, 120, ["a #1/50% é?.json", "a #1/50% é?.html"]),
    ]
    page = open_page(write_index(tmp_path, rows))
    names = page.locator("tr:visible td:first-child")
    expect(names).to_have_text(["af", "odd", "noise", MARKUP, "unsure", "sure"])
    expect(page.locator("img")).to_have_count(0)
    for order in (["unsure", "odd", "sure", "af"], ["af", "sure", "odd", "unsure"]):
        page.get_by_role("button", name="Heart rate").click()
        expect(names).to_have_text([*order, "noise", MARKUP])
    page.get_by_role("button", name="NSR").click()
    expect(names).to_have_text(["sure", "unsure"])
    page.get_by_role("button", name="NSR").click()
    page.get_by_role("button", name="Needs review").click()
    expect(names).to_have_text(["af", "odd", "noise"])
    page.get_by_role("link", name="af").click()
    expect(page).to_have_url(linked.as_uri())


def test_a_reviewed_work_list_fits_the_window(eventful, open_page, tmp_path):
    summary = eventful.to_dict()
    summary["settings"] = {"corrected": True, "reviewed_at": "2026-01-02T03:04:05Z"}
    summary["rhythm"]["label"] = "UNREADABLE"
    summary["recording"]["duration_s"] = 1806
    page = open_page(write_index(tmp_path, [IndexRow("203", summary)]))
    for width in (400, 1101, 1280, 1366, 1501):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
