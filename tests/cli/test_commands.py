"""What the commands share: help, extras, and handing over to Hydra."""

import subprocess
import sys

import pytest

from delineate.analysis import METHODS
from delineate.cli import extras
from delineate.saving.outputs import OUTPUTS, PLOT_FORMATS


@pytest.mark.parametrize(
    ("arguments", "extra"),
    [("train", "train"), ("evaluate", "train"), ("analyze a --scheduler 127.0.0.1:1", "cluster")],
)
def test_a_missing_extra_says_how_to_install_it(cli, monkeypatch, arguments, extra):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    run = cli(*arguments.split())
    assert run.code == 1
    assert f'pip install ".[{extra}]"' in run.err


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "delineate", "analyze", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "rich", "requests"}


def test_help_names_every_choice(cli):
    text = cli("analyze", "--help").out
    assert [name for name in (*METHODS, *OUTPUTS, *PLOT_FORMATS) if name not in text] == []


@pytest.mark.parametrize(
    ("command", "package"), [("train", "training"), ("evaluate", "evaluation")]
)
def test_hydra_gets_its_arguments_untouched(cli, monkeypatch, command, package):
    calls, arguments = [], ["--multirun", "seed=1,2", "+a=[b, c]", "-m", "--cfg", "job", "--help"]
    monkeypatch.setattr(f"delineate.{package}.command.main", lambda argv, **_: calls.append(argv))
    assert cli(command, *arguments).code == 0
    assert calls == [arguments]
