#!/usr/bin/env python
"""Measure speed and memory beside NeuroKit2 and openecg, and print the tables as Markdown.

Needs the `benchmark` extra, Linux or macOS, and an idle machine. Each contender runs in a
process of its own. A child inherits its parent's peak memory, so this one imports little.
"""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from statistics import median

from delineate.datasets.folds import data_root

WORKER = (sys.executable, Path(__file__).with_name("benchmark_worker.py"))
COMMAND = (sys.executable, "-m", "delineate")
THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
HEADINGS = ("Wall (s)", "CPU (s)", "Peak memory (MiB)")
ARCHIVE_RECORDS = 200
MINUTE_S, HOUR_S, DAY_S = 60, 3600, 86_400


@dataclass(frozen=True)
class Cost:
    wall_s: float
    cpu_s: float
    peak_mib: float

    def cells(self) -> list[str]:
        return [f"{self.wall_s:.2f}", f"{self.cpu_s:.2f}", f"{self.peak_mib:.0f}"]


@dataclass(frozen=True)
class Bench:
    """The source of the signals, a scratch folder, and the factor on every length.

    Attributes:
        earlier: A checkout of an earlier release, to measure beside this one.
    """

    record: Path
    archive: Path
    folder: Path
    shrink: int
    earlier: Path | None

    def write(self, seconds: float, kind: str = "ecg", leads: int = 1) -> Path:
        """Make a WFDB record of the source repeated, or of white noise."""
        seconds = round(max(seconds / self.shrink, 10))
        header = self.folder / f"{kind}{seconds}_{leads}.hea"
        if not header.exists():
            run(*WORKER, "write", kind, self.record, seconds, leads, header)
        return header


def run(
    *command: object, one_thread: bool = False, checkout: Path | None = None
) -> tuple[Cost, str]:
    """Run a command to its end; return what it and its children cost, and what it printed."""
    env = {name: value for name, value in os.environ.items() if name not in THREAD_LIMITS}
    env |= dict.fromkeys(THREAD_LIMITS, "1") if one_thread else {}
    env |= {"PYTHONPATH": str(checkout), "PYTHONSAFEPATH": "1"} if checkout else {}
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=out, stderr=err, env=env)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - start
        out.seek(0)
        err.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{err.read()[-2000:]}")
        peak_mib = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Cost(wall_s, usage.ru_utime + usage.ru_stime, peak_mib), out.read()


def time_call(
    mode: str, contender: str, header: Path, checkout: Path | None = None
) -> tuple[Cost, int]:
    """Time the call alone, after a warm-up. The memory is the whole process's."""
    one_thread = "one thread" in contender
    cost, printed = run(*WORKER, mode, contender, header, one_thread=one_thread, checkout=checkout)
    wall_s, cpu_s, beats = json.loads(printed.splitlines()[-1])
    return replace(cost, wall_s=wall_s, cpu_s=cpu_s), beats


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [headings, ["---", *["---:"] * (len(headings) - 1)], *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def measure_speed(bench: Bench) -> Iterator[str]:
    header = bench.write(30 * MINUTE_S)
    peers = ("neurokit2 prominence", "neurokit2 dwt", "openecg")
    names = ("delineate", "delineate, one thread", *peers)
    results = {name: time_call("array", name, header) for name in names}
    for name in names[:2] if bench.earlier else ():
        results[f"{name}, earlier release"] = time_call("array", name, header, bench.earlier)
    ratio = {name: cost.wall_s / results[names[0]][0].wall_s for name, (cost, _) in results.items()}
    rows = [[n, *c.cells(), f"{beats:,}", f"{ratio[n]:.2f}"] for n, (c, beats) in results.items()]
    yield table(["30 minutes", *HEADINGS, "Beats", "Wall against ours"], rows)


def measure_start(bench: Bench) -> Iterator[str]:
    commands = {
        "`delineate analyze STRIP --json`": (*COMMAND, "analyze", bench.write(30), "--json"),
        '`python -c "import neurokit2"`': (sys.executable, "-c", "import neurokit2"),
        "`delineate --help`": (*COMMAND, "--help"),
    }
    count = 6 if bench.shrink == 1 else 2
    # In turns, so that a drift of the machine hits all alike. The first turn fills the caches.
    turns = [[run(*command)[0] for command in commands.values()] for _ in range(count)][1:]
    costs = [
        Cost(*(median(vars(cost)[field] for cost in column) for field in vars(column[0])))
        for column in zip(*turns, strict=True)
    ]
    rows = [[name, *cost.cells()] for name, cost in zip(commands, costs, strict=True)]
    yield table(["From a cold start", *HEADINGS], rows)


def measure_length(bench: Bench) -> Iterator[str]:
    cases = {
        "30 minutes": (30 * MINUTE_S, "ecg"),
        "24 hours": (DAY_S, "ecg"),
        "7 days": (7 * DAY_S, "ecg"),
        "2 hours": (2 * HOUR_S, "ecg"),
        "2 hours of white noise": (2 * HOUR_S, "noise"),
    }
    costs = {n: time_call("file", "delineate", bench.write(*case))[0] for n, case in cases.items()}
    name = "24 hours, the command with every output"
    cases[name] = cases["24 hours"]
    costs[name] = run(*COMMAND, "analyze", bench.write(DAY_S), "--out", bench.folder / "day")[0]
    pace = {n: cost.wall_s * bench.shrink * HOUR_S / cases[n][0] for n, cost in costs.items()}
    rows = [[n, *cost.cells(), f"{pace[n]:.2f}"] for n, cost in costs.items()]
    yield table(["From a file", *HEADINGS, "Wall (s) an hour"], rows)


def measure_day(bench: Bench) -> Iterator[str]:
    one_lead, three_leads = bench.write(DAY_S), bench.write(DAY_S, leads=3)
    one, _ = time_call("file", "delineate", one_lead)
    three, _ = time_call("file", "delineate, all leads", three_leads)
    costs = {"One lead": one, "Three leads together": three}
    if bench.earlier:
        earlier, _ = time_call("file", "delineate", one_lead, bench.earlier)
        costs["One lead, earlier release"] = earlier
    yield table(["24 hours", *HEADINGS], [[name, *cost.cells()] for name, cost in costs.items()])


def measure_leads(bench: Bench) -> Iterator[str]:
    header = bench.write(10, leads=12)
    names = ("delineate, all leads", "delineate, all leads, one thread", "delineate, each lead")
    costs = [time_call("file", name, header)[0] for name in names]
    rows = [
        [name, f"{1000 * cost.wall_s:.0f}", f"{1000 * cost.cpu_s:.0f}"]
        for name, cost in zip(names, costs, strict=True)
    ]
    yield table(["10 s of twelve leads", "Wall (ms)", "CPU (ms)"], rows)


def measure_archive(bench: Bench) -> Iterator[str]:
    headers = sorted(bench.archive.resolve().rglob("*.hea"))[: ARCHIVE_RECORDS // bench.shrink]
    records = bench.folder / "RECORDS"
    records.write_text("".join(f"{header}\n" for header in headers))
    cases = {
        "Default outputs": ((), None),
        "`--outputs json,csv`": (("--outputs", "json,csv"), None),
    }
    runs: dict[str, tuple[tuple[str, ...], Path | None]] = dict(cases)
    for name, (options, _) in cases.items() if bench.earlier else ():
        runs[f"{name}, earlier release"] = options, bench.earlier
    rows = []
    for index, (name, (options, checkout)) in enumerate(runs.items()):
        command = (*COMMAND, "analyze", records, "--out", bench.folder / f"archive{index}")
        cost, _ = run(*command, *options, "--jobs", 0, checkout=checkout)
        rows.append([name, *cost.cells(), f"{len(headers) / cost.wall_s:.1f}"])
    yield table([f"{len(headers)} records, `--jobs 0`", *HEADINGS, "Records a second"], rows)


PARTS = {
    "speed": measure_speed,
    "start": measure_start,
    "day": measure_day,
    "leads": measure_leads,
    "length": measure_length,
    "archive": measure_archive,
}


def describe_machine(packages: Sequence[str]) -> str:
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    versions = ", ".join(f"{package} {version(package)}" for package in packages)
    return (
        f"{os.cpu_count()} cores of {named[1] if named else platform.machine()}, "
        f"{platform.system()}, Python {platform.python_version()}, {versions}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default: all")
    add("--record", type=Path, default=data_root() / "mitdb/100.hea", help="the ECG to repeat")
    add("--archive", type=Path, default=data_root() / "cinc2017", help="a folder of WFDB records")
    add("--earlier", type=Path, metavar="DIR", help="a checkout of an earlier release, to compare")
    add("--shrink", type=int, default=1, metavar="N", help="use 1/N of each length, to try it out")
    arguments = parser.parse_args()
    parts = arguments.parts or list(PARTS)
    if not set(parts) <= set(PARTS) or arguments.shrink < 1:
        parser.error(f"the parts are {', '.join(PARTS)}, and --shrink is at least 1")
    for path in {arguments.archive if part == "archive" else arguments.record for part in parts}:
        if not path.exists():
            parser.error(f"{path} is missing; run `delineate download mitdb cinc2017`")
    peers = ["neurokit2", "openecg"] if {"speed", "start"} & set(parts) else []
    try:
        print(describe_machine(["ecg-delineate", "onnxruntime", *peers]))
    except PackageNotFoundError as error:
        parser.error(f'{error.name} is missing; run pip install ".[benchmark]"')
    if arguments.shrink > 1:
        print(f"\nA trial at 1/{arguments.shrink} of each length: the figures mean nothing.")
    with tempfile.TemporaryDirectory() as folder:
        earlier = arguments.earlier and arguments.earlier.resolve()
        bench = Bench(arguments.record, arguments.archive, Path(folder), arguments.shrink, earlier)
        for part in parts:
            for block in PARTS[part](bench):
                print(f"\n{block}", flush=True)


if __name__ == "__main__":
    main()
