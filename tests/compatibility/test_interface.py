"""The released interface: any change shows as a difference from interface.txt."""

import dataclasses
import inspect
import json
from pathlib import Path

import typer
from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

import delineate
from delineate import baselines
from delineate.bundled import CONF
from delineate.cli import app, main
from delineate.datasets.simulation import simulate
from delineate.methods import METHODS
from delineate.model import load_model


def describe_call(name, function):
    yield name
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        default = "" if each.default is each.empty else f"={each.default!r}"
        yield f"{name}({'*' if each.kind == each.KEYWORD_ONLY else place}: {each.name}{default})"


def describe_object(name, value):
    fields = [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    for member in {*fields, *dir(value)}:
        if not member.startswith("_"):
            found = getattr(value, member, None)
            yield from (
                describe_call(f"{name}.{member}", found)
                if callable(found)
                else [f"{name}.{member}"]
            )


def describe_keys(name, value):
    yield name
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from describe_keys(f"{name}.{key}", inner)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        yield from describe_keys(f"{name}[]", value[0])


def describe_python():
    result = delineate.analyze(simulate("af").recording)
    rhythm = result.rhythm
    for name in delineate.__all__:
        yield f"python {name}"
    for name in ("read", "analyze", "fit_calibration", "Recording", "ReportScale", "Calibration"):
        yield from describe_call(f"python {name}", getattr(delineate, name))
    yield from (f"python baselines.{name}" for name in baselines.__all__)
    for name in ("load_baseline", "plot_recurrence"):
        yield from describe_call(f"python baselines.{name}", getattr(baselines, name))
    fit = delineate.fit_calibration([600, 700, 800, 900, 950], [610, 705, 815, 905, 960])
    parts = (rhythm, rhythm.episodes[0], rhythm.findings[0], fit, fit.calibration)
    for value in (result, result.recording, baselines.load_baseline("srqa"), *parts):
        yield from describe_object(f"python {type(value).__name__}", value)
    yield from (f"python Label.{label}" for label in delineate.Label)
    yield from (f"method {method}" for method in METHODS)
    for table in ("waves", "beats"):
        yield from (f"column {table}.{name}" for name in getattr(result, table))


def describe_commands():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        yield from (f"command {name} {flag}" for each in command.params for flag in each.opts)


def describe_configs():
    for path in CONF.glob("*/*.yaml"):
        yield f"option {path.parent.name}={path.stem}"
    with initialize_config_dir(str(CONF), version_base="1.3"):
        yield from describe_keys("config evaluate", OmegaConf.to_container(compose("evaluate")))
        for path in CONF.glob("experiment/*.yaml"):
            config = compose("train", [f"experiment={path.stem}"])
            yield from describe_keys("config train", OmegaConf.to_container(config))


def describe_files(folder):
    examples = str(Path(__file__).parents[2] / "examples")
    try:
        main(["analyze", examples, "--out", str(folder), "--outputs", "json"])
    except SystemExit as stop:
        if stop.code:
            raise
    yield from describe_keys("json result", json.loads((folder / "simulated_af.json").read_text()))
    header = (folder / "summary.csv").read_text("utf-8-sig").splitlines()[0]
    yield from (f"column summary.{name}" for name in header.split(","))
    yield from describe_keys("json model", load_model().manifest)
    yield from describe_keys("json rules", load_model().rules)


def describe(folder):
    parts = (describe_python(), describe_commands(), describe_configs(), describe_files(folder))
    return {line for part in parts for line in part}


def test_the_interface_is_as_released(tmp_path):
    released = set(Path(__file__).with_name("interface.txt").read_text().splitlines())
    current = describe(tmp_path)
    assert not released - current, "these were released, and must keep working"
    assert not current - released, "these are new: add them to interface.txt"
