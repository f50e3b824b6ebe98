"""The examples of the README and the docs run, and their links lead somewhere."""

import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest

from delineate.datasets.fetching.physionet import SOURCES

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *ROOT.glob("checkpoints/*.md")]
FENCE = re.compile(r"^(<!-- not run: [^\n]+ -->\n)?```(\w*)\n(.*?)^```$", re.M | re.S)
DATABASE = re.compile("|".join([*SOURCES, "(?<=data/)samples"]))
# These would reach the network, or run the tests from within the tests.
UNSAFE = re.compile(r"\b(delineate download|pip install|git clone|make (test|demo|lint|install))\b")


def find_examples(text):
    return [
        (language, code)
        for excused, language, code in FENCE.findall(text)
        if language in ("sh", "python") and not excused
    ]


def find_anchors(page):
    headings = re.findall(r"^#+ (.+)$", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def name_page(page):
    return page.relative_to(ROOT).as_posix()


def test_only_the_excused_block_is_left_out():
    text = (
        "<!-- not run: slow -->\n```sh\na\n```\n```sh\nb\n```\n<!-- not run: x -->\n```sh\nc\n```"
    )
    assert find_examples(f"{text}\n```text\nd\n```\n```python\ne\n```") == [
        ("sh", "b\n"),
        ("python", "e\n"),
    ]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if find_examples(page.read_text("utf-8"))], ids=name_page
)
def test_the_examples_run_in_order(page, tmp_path, monkeypatch, database):
    examples = find_examples(page.read_text("utf-8"))
    for _, code in examples:
        assert not UNSAFE.search(code), f"put <!-- not run: REASON --> above:\n{code}"
    (tmp_path / "data").mkdir()
    for name in {name for _, code in examples for name in DATABASE.findall(code)}:
        (tmp_path / "data" / name).symlink_to(database(name))
    for folder in ("examples", "scripts", "checkpoints"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    monkeypatch.setenv("BROWSER", "true")

    names = {"__name__": "__main__"}
    for language, code in examples:
        if language == "python":
            exec(compile(code, name_page(page), "exec"), names)
        else:
            script = ["bash", "-euo", "pipefail", "-c", code.replace(".venv/bin/", "")]
            run = subprocess.run(script, capture_output=True, text=True, timeout=600)
            assert run.returncode == 0, f"{code}\n{run.stdout}\n{run.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=name_page)
def test_the_links_lead_somewhere(page):
    text = FENCE.sub("", page.read_text("utf-8"))
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", text):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in find_anchors(target)):
            broken.append(link)
    assert not broken
