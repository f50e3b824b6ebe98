from dataclasses import replace

from delineate.report.style import COLOURS


def test_the_view_has_the_findings_and_a_picture_and_names_stay_text(eventful):
    recording = eventful.recording.described("<script>", (), ["<b>a note"])
    html = replace(eventful, recording=recording)._repr_html_()
    assert "Ventricular run; mostly sinus rhythm" in html
    assert "data:image/png;base64,iVBOR" in html
    assert "&lt;script&gt;" in html
    assert "&lt;b&gt;a note" in html
    assert COLOURS["nsr"] not in html
