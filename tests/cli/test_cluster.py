"""`--scheduler`, with a real scheduler and two workers on loopback."""

import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import Client

from delineate.archive import pools

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def start_dask(tmp_path_factory):
    """Start Dask's own commands, in another folder than the one that the run starts in."""
    folder, processes = tmp_path_factory.mktemp("dask"), []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        processes.append(subprocess.Popen(command, cwd=folder))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_with_a_worker_killed_the_results_equal_a_local_runs(
    cli, write_ecg, read_folder, start_dask
):
    for seed in range(8):
        write_ecg(f"in/{seed % 2}/{seed // 2}.csv", "af" if seed % 3 else "sinus", seed)
    Path("in/bad.edf").write_text("not EDF")
    run = ("analyze", "in", "--json", "--outputs", "json,csv,wfdb", "--out")
    local = cli(*run, "local")

    contact = ("--scheduler-file", Path("scheduler.json").resolve())
    start_dask("scheduler", "--port", 0, *contact)
    wait_until(contact[1].exists)
    doomed, _ = (start_dask("worker", "--no-nanny", "--nthreads", 1, *contact) for _ in range(2))
    with Client(scheduler_file=contact[1]) as client, ThreadPoolExecutor(1) as thread:
        client.wait_for_workers(2, timeout=120)
        doomed.send_signal(signal.SIGSTOP)  # so that it still holds work when it is killed

        def kill_mid_run():
            try:
                wait_until(lambda: any(Path("cluster").rglob("*.json")))
                return sum(map(len, client.processing().values()))
            finally:
                doomed.kill()

        unfinished = thread.submit(kill_mid_run)
        cluster = cli(*run, "cluster", "--scheduler", client.scheduler.address)
        assert unfinished.result() > 0
    assert (cluster.code, cluster.out) == (1, local.out)
    assert read_folder("cluster") == read_folder("local")


def test_an_absent_scheduler_is_one_line(cli, write_ecg, monkeypatch):
    monkeypatch.setattr(pools, "CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        run = cli("analyze", write_ecg("a.csv"), "--scheduler", address)
    assert run.code == 1
    assert run.err.startswith(f"error: No Dask scheduler answers at {address};")
    assert run.err.count("\n") == 1
