"""The server, over HTTP on loopback."""

import json
import re
import shutil
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import pytest

import delineate
from delineate.archive.corrected import ReviewedFolder
from delineate.review.corrections.wave_rows import list_rows
from delineate.review.server.app import open_server

SINUS = "ward%201/sinus"
FORMAT_1 = Path(__file__).parents[2] / "compatibility" / "format_1"


def ask(server, path, method="GET", body=None, query="", token=None, **headers):
    address = urlsplit(server.address)
    token = address.query if token is None else token
    connection = HTTPConnection(address.hostname, address.port)
    try:
        connection.request(method, f"{path}?{token}{query}", body and json.dumps(body), headers)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def open_data(server, key):
    status, page = ask(server, f"/recording/{key}")
    assert status == 200, re.search(r'id="notice".*', page)
    return json.loads(re.search(r'id="data">([^<]*)<', page)[1])


def make_corrections(server, folder, **fields):
    waves = list_rows(delineate.load(folder / "ward 1/sinus.json").waves)
    return open_data(server, SINUS)["corrections"] | {"waves": waves} | fields


def save(server, document, revision="none", **headers):
    return ask(server, f"/corrections/{SINUS}", "PUT", document, f"&revision={revision}", **headers)


def test_only_its_own_pages_with_the_token_are_answered(serve, folder):
    server = serve(folder)
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{32}", server.address)
    assert server.http.socket.getsockname()[0] == "127.0.0.1"
    own = f"127.0.0.1:{server.http.port}"
    document = make_corrections(server, folder)
    refused = [
        {"token": ""},
        {"token": "token=wrong"},
        {"token": "token=%C3%A9"},
        {"Host": f"example.test:{server.http.port}"},
        {"Origin": "http://example.test"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ]
    for fault in refused:
        for path in ("/", "/recording/af", "/state/af", "/report/af", "/merge/af", "/nothing"):
            assert ask(server, path, **fault)[0] == 403
        assert save(server, document, **fault)[0] == 403
    assert not list(folder.rglob("*.corrections.json"))
    assert save(server, document, Origin=f"http://{own}")[0] == 200


def test_nothing_but_the_folders_results_is_served_or_written(serve, folder, tmp_path):
    for ending in ("json", "html"):
        shutil.copy(folder / f"af.{ending}", tmp_path / f"outside.{ending}")
        (folder / f"linked.{ending}").symlink_to(tmp_path / f"outside.{ending}")
    server = serve(folder)
    for path in (
        "/summary.csv",
        "/af.html",
        "/recording/../outside",
        "/recording/%2e%2e%2foutside",
    ):
        assert ask(server, path)[0] == 404
    status, page = ask(server, "/recording/linked")
    assert (status, "leads out of" in page, 'id="data"' in page) == (409, True, False)
    document = open_data(server, "af")["corrections"] | {"waves": []}
    assert ask(server, "/corrections/../outside", "PUT", document, "&revision=none")[0] == 404
    assert not list(tmp_path.rglob("*.corrections.json"))


def test_damaged_foreign_and_stale_corrections_are_refused(serve, folder):
    server = serve(folder)
    document = make_corrections(server, folder)
    foreign = document | {"recording": open_data(server, "af")["corrections"]["recording"]}
    for wrong in ([1], document | {"waves": [["u", 1, 2, 3, 1]]}, foreign):
        assert save(server, wrong)[0] == 400
    status, answer = save(server, document | {"rhythm": {"label": "OTHER"}})
    assert (status, save(server, document)[0]) == (200, 409)
    assert "OTHER" in (folder / "ward 1/sinus.corrections.json").read_text()
    assert save(server, document, json.loads(answer)["revision"])[0] == 200


def test_outputs_that_a_crash_left_behind_catch_up_at_the_start(serve, folder):
    document = make_corrections(serve(folder), folder, rhythm={"label": "OTHER"})
    (folder / "ward 1/sinus.corrections.json").write_text(json.dumps(document))
    serve(folder).session.updater.finish()
    summary = pd.read_csv(folder / "summary.csv", index_col="name")
    assert summary["label"].to_dict() == {"af": "AF", "ward 1/sinus": "OTHER"}


def test_a_moved_recording_loses_no_edit_and_is_found_where_the_user_says(serve, tmp_path):
    path = Path(shutil.copy(FORMAT_1 / "simulated.csv", tmp_path / "sinus.csv"))
    out = tmp_path / "deep" / "out"
    result = delineate.analyze(delineate.read(path))
    result.save(out, "json,html")
    server = serve(out)
    document = open_data(server, "sinus")["corrections"] | {"waves": list_rows(result.waves)[3:]}
    assert ask(server, "/corrections/sinus", "PUT", document, "&revision=none")[0] == 200
    server.session.updater.finish()
    assert "--recordings" in json.loads(ask(server, "/state/sinus")[1])["error"]
    serve(out, search=[tmp_path]).session.updater.finish()
    assert delineate.load(out / "sinus.json").to_dict()["n_beats"] == len(result.beats) - 1


def test_a_corrected_result_of_format_1_opens_with_its_corrections(serve, tmp_path):
    shutil.copy(FORMAT_1 / "simulated.csv", tmp_path)
    out = tmp_path / "corrected"
    out.mkdir()
    waves = json.loads((FORMAT_1 / "corrections.json").read_text())["waves"]
    columns = ["wave", "onset", "peak", "offset", "confidence"]
    pd.DataFrame(waves, columns=columns).to_csv(out / "simulated.waves.csv", index=False)
    stored = json.loads((FORMAT_1 / "result.json").read_text())
    stored["settings"] |= {"corrected": True, "overruled": "NSR"}
    stored["rhythm"]["label"] = "OTHER"
    (out / "simulated.json").write_text(json.dumps(stored))
    data = open_data(serve(out), "simulated")
    assert data["corrections"]["rhythm"]["label"] == "OTHER"
    assert data["waves"]["initials"] == "".join(row[0][0] for row in waves)


def test_a_port_in_use_is_a_clear_error(serve, folder):
    with pytest.raises(delineate.InputError, match="leave --port out"):
        open_server(ReviewedFolder(folder), serve(folder).http.port)


@pytest.mark.parametrize("training_data", [False, True])
def test_the_signal_is_copied_only_for_training(serve, folder, training_data):
    server = serve(folder, training_data=training_data)
    save(server, make_corrections(server, folder, rhythm={"label": "OTHER"}))
    server.session.updater.finish()
    assert (folder / "ward 1/sinus.dat").exists() == training_data
