"""What the harness costs: a run's overhead, 200,000 records, start-up, Ctrl-C and the hard limit.

    python benchmarks/harness.py [overhead] [records] [start-up] [first-minute] [stopping]

Run it on a quiet machine. Each line gives wall time, CPU time and the target for the wall time.
"""

import dataclasses
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import networkx as nx

from ddbench.records.store import read_results

DDBENCH = [sys.executable, "-m", "ddbench"]
RUNS, RECORDS = 1000, 200_000


def ddbench(line, folder):
    """Wall and CPU seconds of a command, with all its processes."""
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    finished = subprocess.run([*DDBENCH, *line.split()], cwd=folder, capture_output=True, text=True)
    wall, after = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
    if finished.returncode:
        sys.exit(f"ddbench {line} failed:\n{finished.stderr}")
    return wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def show(title, wall, cpu=None, target=None, unit="s"):
    used = "" if cpu is None else f"{cpu:8.2f} {unit} CPU"
    verdict = f"under {target} {unit}: {'met' if wall < target else 'MISSED'}" if target else ""
    print(f"{title:44}{wall:8.2f} {unit:2} {used:16} {verdict}", flush=True)


def generate(folder, n, count):
    ddbench(f"generate --families ER --sizes {n} --densities 20 --count {count} --out g", folder)
    return min((folder / "g").glob("ER-*"))


def overhead(folder):
    """Everything but the solves themselves, start-up and reading the graphs included."""
    ddbench(f"solve {generate(folder, 20, RUNS)} --solver dd", folder)
    wall, cpu = ddbench("run g --solvers dd", folder)
    results = read_results([folder / "results"])
    wall -= sum(result.wall_time for result in results)
    cpu -= sum(result.cpu_time for result in results)
    each = 1000 / len(results)
    show(f"overhead of each of {len(results):,} runs", wall * each, cpu * each, 30, "ms")


def records(folder):
    generate(folder, 60, 100)
    ddbench("run g --solvers dd", folder)
    results = read_results([folder / "results"])
    seeds = RECORDS // len(results)
    with (folder / "results" / "runs.jsonl").open("w") as file:
        for result in results:
            for seed in range(seeds):
                print(dataclasses.replace(result, seed=seed).to_json(), file=file)
    show(f"resuming {RECORDS:,} records", *ddbench(f"run g --solvers dd --seeds {seeds}", folder))
    wall, cpu = time.perf_counter(), time.process_time()
    count = len(read_results([folder / "results"]))
    show(f"reading {count:,} records", time.perf_counter() - wall, time.process_time() - cpu)


def start_up(folder):
    def show_warm(title, line, target):
        ddbench(line, folder)
        show(title, *sorted(ddbench(line, folder) for _ in range(5))[2], target)

    show_warm("--help", "--help", 0.4)
    graph = generate(folder, 40, 1)
    for solver, target in [("hybrid-tuned", 1), ("dd", 2), ("ilp", 2)]:
        show_warm(f"warm solve with {solver}", f"solve {graph} --solver {solver}", target)
    for n in (100, 250):
        nx.write_gml(nx.random_regular_graph(3, n, seed=0), folder / "cubic.gml")
        show_warm(f"warm solve of a cubic graph of {n} vertices", "solve cubic.gml", 1)


def first_minute(folder):
    def show_cold(title, lines, target=None):
        with mock.patch.dict(os.environ, DDBENCH_CACHE_DIR=tempfile.mkdtemp(dir=folder)):
            times = [ddbench(line, folder) for line in lines]
        show(f"{title}, empty cache", *map(sum, zip(*times, strict=True)), target)

    nx.write_gml(nx.karate_club_graph(), folder / "karate.gml")
    show_cold("the karate club", ["solve karate.gml"], 3)
    show_cold("the demo", ["generate", "run --solvers ilp,dd,hybrid", "report"], 90)
    show_cold("compile", ["compile"])


def stopping(folder):
    graph = generate(folder, 400, 1)
    solving = subprocess.Popen(
        [*DDBENCH, "solve", graph, "--solver", "ilp"], stdout=subprocess.PIPE
    )
    time.sleep(8)
    started = time.perf_counter()
    solving.send_signal(signal.SIGINT)
    assert b"interrupted" in solving.communicate()[0]
    show("Ctrl-C inside HiGHS", time.perf_counter() - started, target=1)

    (folder / "deaf.toml").write_text(
        "command = ['sh', '-c', 'trap \"\" TERM; sleep 60', '{graph}']\npatterns.size = '(x)'"
    )
    ddbench("run g --solvers deaf.toml --time-limit 2", folder)
    [result] = read_results([folder / "results"])
    show("overrun of a solver that ignores its limit", result.wall_time - 2, target=2)


if __name__ == "__main__":
    jobs = overhead, records, start_up, first_minute, stopping
    parts = {job.__name__.replace("_", "-"): job for job in jobs}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
