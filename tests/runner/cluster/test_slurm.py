import os
import re
import signal
import socket
import stat
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec

import networkx as nx
import psutil
import pytest
from commands import assert_refused
from commands import in_process as command
from misbehaving import (
    from_a_cell,
    install,
    is_running,
    noted,
    stored,
    wait_until,
    write_cycles,
)
from mock_slurm import LOOPBACK_INTERFACE, MockSlurm, write_certificates
from oracles import random_graph
from sharing import warm_workers  # noqa: F401
from weighted_solvers import Heaviest

import ddbench
from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.runner.cluster import slurm_jobs, tls
from ddbench.runner.cluster.slurm import Slurm
from ddbench.runner.cluster.slurm_request import parse_time

# Not importorskip: importing it would take over Ctrl-C for every test.
pytestmark = pytest.mark.skipif(not find_spec("dask_jobqueue"), reason="needs the cluster extra")

ON_SLURM = {"slurm": True, "slurm_interface": LOOPBACK_INTERFACE, "memory_limit": 500}

# It waits for a file, and cannot run in the process that defined it, as if that had no licence.
GATED = """
import os, time

class Gated(ddbench.Solver):
    name = "gated"

    def check_available(self):
        assert os.getpid() != RUNNER

    def solve(self, graph, run):
        (FOLDER / str(os.getpid())).touch()
        while not (FOLDER / f"open-{graph.n}").exists() and not run.finished:
            time.sleep(0.02)
        run.report_set(range(graph.n))
"""


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    monkeypatch.setattr(slurm_jobs, "SECONDS_BEFORE_RETRY", (0.0,))
    monkeypatch.setattr(slurm_jobs, "SECONDS_BETWEEN_POLLS", (0.0, 0.0))
    monkeypatch.setattr("ddbench.runner.cluster.scheduler._SECONDS_BETWEEN_COUNTS", 0.1)
    return MockSlurm(tmp_path / "bin", monkeypatch)


@pytest.mark.slow
def test_a_cluster_turns_strangers_away_and_keeps_its_records_when_jobs_fail(
    slurm, tmp_path, caplog
):
    from distributed import Client, Security

    slurm.plan("refuse run crash")
    out, handler = tmp_path / "résultats d'été", signal.getsignal(signal.SIGINT)
    (out / "slurm" / f".keys-{socket.gethostname()}-{2**31 - 1}-stale").mkdir(parents=True)
    (tmp_path / "open-1").touch()
    solver = from_a_cell(GATED, "Gated", FOLDER=tmp_path, RUNNER=psutil.Process().pid)()
    graphs = [nx.empty_graph(1), nx.empty_graph(2)]
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(ddbench.run, graphs, solver, time_limit=200, out=out, **ON_SLURM)
        try:
            wait_until(lambda: (stored(out) and len(noted(tmp_path)) == 2) or running.done())
            script = (slurm.folder / "2.sh").read_text()
            [scheduler] = re.findall(r"\w+://[\d.:]+", script)
            assert scheduler.startswith("tls://127.0.0.1:")
            listening = [
                connection.laddr
                for process in (psutil.Process(), psutil.Process(*slurm.pids))
                for connection in process.net_connections()
                if connection.status == psutil.CONN_LISTEN
            ]
            assert {address.ip for address in listening} == {"127.0.0.1"}

            # The stranger trusts the scheduler, so it is the scheduler that refuses.
            [keys] = (out / "slurm").glob(".keys-*")
            stranger = Security.temporary()
            stranger.tls_ca_file = str(keys / "ca_file.pem")
            for address, security in [(scheduler, stranger), (f"tcp{scheduler[3:]}", None)]:
                with pytest.raises(OSError, match=r"ALERT|closed|connect"):
                    Client(address, security=security, timeout=1, set_as_default=False)
            assert "CERTIFICATE_VERIFY_FAILED" in caplog.text

            assert {stat.S_IMODE(p.stat().st_mode) for p in keys.iterdir()} == {0o600}
            assert stat.S_IMODE(keys.stat().st_mode) == 0o700
            secret = (keys / "key.pem").read_text().splitlines()[1]
            assert secret not in script + (out / "slurm" / "2.log").read_text()
        finally:
            for pid in slurm.pids:
                psutil.Process(pid).kill()
        with pytest.raises(InputError, match="no module named dask"):
            running.result()
    assert [(record["n"], record["status"]) for record in stored(out)] == [(1, "optimal")]
    assert not keys.exists()
    assert signal.getsignal(signal.SIGINT) == handler
    wait_until(lambda: not any(map(is_running, noted(tmp_path))), 30)


@pytest.mark.slow
@pytest.mark.usefixtures("warm_workers")
def test_the_users_own_certificates_are_used_and_jobs_last_only_while_there_is_work(
    slurm, tmp_path, monkeypatch
):
    import dask

    slurm.plan("run wait")
    monkeypatch.setenv("PYTHONPATH", install(tmp_path)["PYTHONPATH"])
    with dask.config.set(write_certificates(tmp_path)):
        graphs = [nx.path_graph(3), ddbench.Graph(2, [(0, 1)], weights=[1, 2.5])]
        runs = ddbench.run(graphs, Heaviest(), jobs=2, out=tmp_path / "out", **ON_SLURM)
        again = ddbench.run(graphs, Heaviest(), jobs=2, out=tmp_path / "out", **ON_SLURM)
    assert sorted(runs.objective) == sorted(again.objective) == [2, 2.5]
    assert f"--tls-key '{tmp_path}/my key.pem'" in (slurm.folder / "1.sh").read_text()
    assert (slurm.calls("sbatch"), slurm.alive) == (2, [])
    wait_until(lambda: not slurm.pids, 30)


def test_ctrl_c_while_jobs_wait_in_the_queue_cancels_them(slurm, tmp_path, caplog):
    def interrupt():
        wait_until(lambda: len(slurm.alive) == 2)
        os.kill(os.getpid(), signal.SIGINT)

    slurm.plan("wait")
    with ThreadPoolExecutor(1) as thread:
        thread.submit(interrupt)
        with pytest.raises(KeyboardInterrupt):
            ddbench.run(nx.path_graph(3), Heaviest(), seeds=2, jobs=9, out=tmp_path, **ON_SLURM)
    assert (slurm.calls("sbatch"), slurm.alive) == (2, [])
    assert "interrupted: finished runs are in" in caplog.text
    assert not list(tmp_path.glob("slurm/.keys-*"))


def test_the_keys_of_a_runner_that_is_still_going_are_left_alone(tmp_path):
    security = tls.cluster_security()
    with tls.worker_arguments(security, tmp_path), tls.worker_arguments(security, tmp_path):
        assert len(list(tmp_path.glob("*/key.pem"))) == 2


def test_tls_settings_that_cannot_work_are_named(tmp_path, caplog):
    import dask

    settings = write_certificates(tmp_path)
    with dask.config.set(settings | {"distributed.comm.tls.worker": {"cert": None, "key": None}}):
        assert "PRIVATE KEY" in tls.cluster_security().tls_worker_key
    assert "lack distributed.comm.tls.worker.cert" in caplog.text
    (tmp_path / "my key.pem").unlink()
    with dask.config.set(settings), pytest.raises(InputError, match=r"scheduler\.key"):
        tls.cluster_security()


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("5", 300), ("5:07", 307), ("2:00:01", 7201), ("1-2", 93600), ("1-0:3", 86580)],
)
def test_times_are_read_as_sbatch_reads_them(text, seconds):
    assert parse_time(text) == seconds


@pytest.mark.parametrize(
    ("job", "words"),
    [
        ({"time": "2:00:00"}, "at least 02:06:12"),
        ({"time": "soon"}, "a time such as"),
        ({"memory": 4000}, "at least 5024"),
        ({"option": ("--mem=1G",)}, "--slurm-memory"),
        ({"option": ("--qos=a\nb",)}, "takes one like"),
        ({"option": ("--comment=it's",)}, "closing quotation"),
        ({"option": ("--array=1-4",)}, "leave out"),
        ({"interface": "nothing0"}, "no network interface"),
    ],
)
def test_a_job_that_cannot_hold_a_run_is_refused(tmp_path, job, words):
    with pytest.raises(InputError, match=words):
        Slurm(Conditions(0, 7200, 4000), tmp_path, 1, **job)


def test_a_dry_run_shows_the_job_script(tmp_path):
    line = ["run", write_cycles(tmp_path, [5]), "--solvers", "dd", "--slurm", "--dry-run"]
    assert_refused(command(*line, cwd=tmp_path), "--memory-limit")
    options = ["--memory-limit", "3000", "--slurm-time", "1-0", "--slurm-option=--partition=long"]
    script = command(*line, *options, cwd=tmp_path).stdout.splitlines()
    wanted = {"sbatch", "--time=24:00:00", "--mem=4024M", "--cpus-per-task=1", "--partition=long"}
    assert wanted <= set(script[-1].split())


@pytest.mark.slow
def test_a_solve_submits_its_jobs_and_cancels_them(slurm, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = random_graph(230, 0.2, 0)
    result = ddbench.solve(graph, "clique", slurm=True, jobs=2, slurm_interface=LOOPBACK_INTERFACE)
    assert (result.status, result.objective) == ("optimal", ddbench.solve(graph).objective)
    assert result.stats["worker_cpu_time"] > 0
    wait_until(lambda: not slurm.alive)


@pytest.mark.slow
def test_tuning_keeps_one_job_through_all_its_rounds(slurm, tmp_path):
    graphs = [random_graph(12, 0.3, seed) for seed in range(4)]
    grid = {"n_ilp": 6, "p_ilp": 50, "min_n_ilp": 0}
    assert ddbench.tune(graphs, out=tmp_path / "out", **grid, **ON_SLURM).spec is not None
    assert len({record["instance"] for record in stored(tmp_path / "out")}) == 4
    assert len(list(slurm.folder.glob("[0-9]*.sh"))) == 1


def test_a_job_has_a_core_for_each_thread(tmp_path):
    plan = ddbench.run(
        nx.path_graph(3), "clique", threads=4, dry_run=True, out=tmp_path, **ON_SLURM
    )
    assert "--cpus-per-task=4" in plan.attrs["job_script"]
    assert "--nthreads 1" in plan.attrs["job_script"]
