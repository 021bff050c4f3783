import json
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import networkx as nx
import psutil
import pytest
from commands import DDBENCH, in_process
from misbehaving import (
    FIRST_VERTICES,
    from_a_cell,
    install,
    is_running,
    noted,
    stored,
    wait_until,
    write_cycles,
    write_solver_file,
)
from mock_slurm import write_certificates
from oracles import random_graph, shuffled, weigh
from sharing import warm_workers  # noqa: F401
from small_models import Knapsack, knapsack, variant
from weighted_solvers import Heaviest

import ddbench
from ddbench.core.errors import InputError
from ddbench.plugins.specs import create_solver
from ddbench.runner.cluster.remote_worker import Cores
from ddbench.runner.cluster.workers import ClusterWorkers
from ddbench.solvers.parallel import tasks

dask = pytest.importorskip("dask")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    env = install(tmp_path)
    with start_cluster(tmp_path, env, 2) as (address, workers):
        yield address, workers, env


@contextmanager
def start_cluster(tmp_path, env, workers):
    """A real scheduler and its workers, in a folder where no graph file is."""
    started, home = [], tmp_path / "cluster"
    home.mkdir()

    def start(role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, *LOOPBACK]
        started.append(subprocess.Popen(command, cwd=home, env=env, stderr=subprocess.DEVNULL))
        return started[-1]

    try:
        file = home / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", home]
        yield address, [start("worker", address, *options) for _ in range(workers)]
    finally:
        for process in started:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_each_run_is_recorded_once_though_a_worker_dies_and_none_outlives_the_runner(
    cluster, tmp_path
):
    address, workers, env = cluster
    notes = write_cycles(tmp_path / "graphs", [5, 6, 8]).parent / "notes"
    notes.mkdir()

    def line(spec):
        arguments = ["graphs", "--solvers", f"{spec}:notes={notes}", "--scheduler", address]
        return ["run", *arguments, "--seeds", "2", "--time-limit", "600"]

    def start(spec):
        return subprocess.Popen([*DDBENCH, *line(spec)], cwd=tmp_path, env=env)

    def busy(worker):
        below = psutil.Process(worker.pid).children(recursive=True)
        return {child.pid for child in below} & set(noted(notes))

    runner = start("actor:pause=1")
    wait_until(lambda: any(map(busy, workers)))
    victim = next(worker for worker in workers if busy(worker))
    victim.kill()
    assert runner.wait(120) == 0
    records = stored(tmp_path / "results")
    assert len({(r["instance"], r["seed"]) for r in records}) == len(records) == 6
    assert {record["status"] for record in records} == {"optimal"}
    assert len(noted(notes)) == 7
    assert in_process(*line("actor:pause=1"), cwd=tmp_path, env=env).returncode == 0
    assert len(noted(notes)) == 7

    runner = start("actor:act=hang")
    wait_until(lambda: len(noted(notes)) == 8)
    runner.kill()
    runner.wait()
    wait_until(lambda: not any(map(is_running, noted(notes))), 60)
    assert stored(tmp_path / "results") == records


def test_the_runs_on_a_worker_never_have_more_threads_than_it_has_cores():
    cores, running, loads = Cores(4), [], []

    def run(threads):
        with cores.held(threads):
            running.append(threads)
            loads.append(list(running))
            time.sleep(0.01)
            running.remove(threads)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(run, [3, 3, 1, 2, 9, 2, 1, 4]))
    assert all(sum(load) <= 4 or load == [9] for load in loads)
    with cores.held(3), cores.held(1):  # which fit together
        assert len(loads) == 8


@pytest.mark.slow
def test_a_solve_is_spread_over_the_workers_and_outlives_one(cluster, tmp_path, monkeypatch):
    (address, workers, _), settled, settle = cluster, [], ClusterWorkers._settle

    def kill_a_worker_midway(*arguments):
        settled.append(settle(*arguments))
        if len(settled) == 1:
            workers[0].kill()

    monkeypatch.setattr(ClusterWorkers, "_settle", kill_a_worker_midway)
    monkeypatch.setattr("ddbench.runner.cluster.workers.TURNS_AT_HOME", 1)
    monkeypatch.setattr(tasks, "_SHORTEST", 0.03)
    cases = [
        ("hybrid-tuned", random_graph(240, 0.2, 0), 2),
        ("dd-tuned", weigh(random_graph(160, 0.15, 0), "spread"), 1),
        ("hybrid-tuned:diagram=off", shuffled(nx.random_regular_graph(4, 190, 0)), 1),
    ]
    for number, (spec, graph, threads) in enumerate(cases):
        result = ddbench.solve(graph, spec, scheduler=address, checkpoint=tmp_path / str(number))
        best = ddbench.solve(graph, spec).objective
        assert (result.status, result.objective, result.threads) == ("optimal", best, threads)
        assert all(low <= best <= high for _, low, high in result.trace)
        assert 0 < result.stats["worker_cpu_time"] < result.cpu_time
    assert workers[0].poll() is not None

    def lose_the_scheduler(*_):
        [scheduler] = [
            p
            for p in psutil.Process().children()
            if str(tmp_path / "cluster/scheduler.json") in p.cmdline()
        ]
        scheduler.kill()
        monkeypatch.setattr(ClusterWorkers, "_settle", settle)

    monkeypatch.setattr(ClusterWorkers, "_settle", lose_the_scheduler)
    with dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        result = ddbench.solve(random_graph(500, 0.1, 0), "clique", scheduler=address)
    assert (result.status, result.verified) == ("error", True)
    assert "lost the Dask scheduler" in result.message
    assert 0 < result.objective < result.bound < 500


@pytest.mark.slow
@pytest.mark.usefixtures("warm_workers")
def test_users_solvers_run_over_tls_and_a_changed_one_is_new(tmp_path):
    settings = write_certificates(tmp_path)
    env = install(tmp_path) | {"DASK_CONFIG": str(tmp_path / "dask.yaml")}
    graph = nx.relabel_nodes(nx.path_graph(3), dict(enumerate([object(), (1, 2), "c"])))
    with start_cluster(tmp_path, env, 1) as (address, _):
        assert address.startswith("tls://127.0.0.1:")

        def run(solver, out):
            return ddbench.run(graph, solver, scheduler=address, out=tmp_path / out)

        with pytest.raises(InputError, match=r"distributed\.comm\.tls\.client\.cert"):
            run(from_a_cell(FIRST_VERTICES, "Mine")(), "refused")
        with dask.config.set(settings):
            for vertex in (0, 1):
                solver = from_a_cell(FIRST_VERTICES, "Mine", VERTICES=(vertex,))()
                assert run(solver, str(vertex)).solution.tolist() == [(list(graph)[vertex],)]
            heavy = ddbench.Graph(3, [(0, 1), (1, 2)], "abc", weights=[-1, 2**61 + 1, 2**60])
            [row] = ddbench.run(
                heavy, Heaviest(), scheduler=address, out=tmp_path / "w"
            ).itertuples()
            assert (row.status, row.objective, row.solution) == ("optimal", 2**61 + 1, ("b",))
            project = tmp_path / "project"
            project.mkdir()
            (project / "mine.py").write_text(f"import ddbench\nfrom more import *{FIRST_VERTICES}")
            (project / "more.py").write_text("VERTICES = [2]")
            solver = create_solver(f"{project}/mine.py:Mine")
            shutil.rmtree(project)  # the workers cannot see the files
            assert run(solver, "file").solution.tolist() == [("c",)]
            small = write_solver_file(tmp_path / "small.toml", "sh", "-c", "echo set 1")
            small.write_text(f"max_vertices = 2\n{small.read_text()}")
            assert "at most 2 vertices" in run(small, "small").message[0]
            with pytest.raises(InputError, match="on the cluster, solver absent: no executable"):
                run(write_solver_file(tmp_path / "absent.toml", "no-such-program"), "absent")
            changing = write_solver_file(tmp_path / "changing.toml", "sh", "{folder}/find.sh")
            for vertices in ("1", "1 3"):  # only the cluster can tell that the program has changed
                (tmp_path / "find.sh").write_text(f"echo set {vertices}")
                assert list(run(changing, "changing").objective) == [len(vertices.split())]


@pytest.mark.slow
def test_workers_get_a_model_with_its_code(cluster, tmp_path):
    model, best = knapsack(8, 1, variant(Knapsack, compiled=False))
    runs = ddbench.run(model, "dd", out=tmp_path / "results", scheduler=cluster[0])
    assert (runs.status[0], runs.objective[0]) == ("optimal", best)
