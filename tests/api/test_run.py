import importlib.util
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import psutil
import pytest
from misbehaving import (
    FIRST_VERTICES,
    Actor,
    from_a_cell,
    noted,
    stored,
    wait_until,
    write_solver_file,
)
from sharing import warm_workers  # noqa: F401

import ddbench
from ddbench import InputError


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("warm_workers")
def test_sets_come_back_in_the_callers_own_labels_also_when_resumed(tmp_path):
    locks = [threading.Lock() for _ in range(3)]  # hashable, but neither JSON nor pickle takes them
    graphs = {
        "grid": nx.grid_2d_graph(3, 3),
        "locks": nx.path_graph(locks),
        "twin": nx.path_graph("xyz"),
        "floats": nx.path_graph([1.0, 2.0, 3.0]),
        "matrix": np.array([[0, 1, 1], [1, 0, 0], [1, 0, 0]]),
    }
    wanted = {
        "grid": ((0, 0), (0, 2), (1, 1), (2, 0), (2, 2)),
        "locks": (locks[0], locks[2]),
        "twin": ("x", "z"),
        "floats": (1.0, 3.0),
        "matrix": (1, 2),
    }
    for _ in range(2):
        runs = ddbench.run(graphs, Actor(notes=str(tmp_path)), shuffle=True, jobs=2)
        assert dict(zip(runs.instance, runs.solution, strict=True)) == wanted
    assert len(noted(tmp_path)) == 3
    on_disk = ddbench.load_results("results").set_index("instance")
    assert on_disk.solution["locks"] == (str(locks[0]), str(locks[2]))
    assert list(runs.columns) == list(ddbench.load_results("results").columns)


@pytest.mark.usefixtures("warm_workers")
def test_failures_are_rows_and_warnings_and_the_limits_are_hard(caplog):
    solvers = [Actor(act) for act in ("segfault", "invalid", "hang", "hoard_in_child")]
    runs = ddbench.run(nx.path_graph(3), solvers[:3], time_limit=0.2)
    assert list(runs.status) == ["error", "wrong", "timeout"]
    assert "SIGSEGV" in caplog.text
    assert "WRONG ANSWER" in caplog.text
    assert list(ddbench.run(nx.path_graph(3), solvers[3], memory_limit=60).status) == ["memout"]


def test_a_script_needs_no_main_guard_and_resumes_in_silence(tmp_path):
    script = f"""import ddbench
VERTICES = frozenset({{0}})
{FIRST_VERTICES}
    def unused(self, word):
        return word in {{"a", "b", "c", "d"}}

print(ddbench.run(ddbench.Graph(2, [(0, 1)], "ab"), Mine()).solution[0])
"""
    (tmp_path / "script.py").write_text(script)
    for _ in range(2):
        finished = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
        assert (finished.stdout, finished.stderr) == ("('a',)\n", "")
    assert len(stored("results")) == 1


@pytest.mark.usefixtures("warm_workers")
def test_a_class_from_a_module_that_cannot_be_imported_is_sent_whole(tmp_path, monkeypatch):
    (tmp_path / "file.py").write_text(f"import ddbench\nVERTICES = [1]\n{FIRST_VERTICES}")
    spec = importlib.util.spec_from_file_location("loaded_by_path", tmp_path / "file.py")
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, spec.name, module)
    spec.loader.exec_module(module)
    assert ddbench.run(nx.path_graph(3), module.Mine()).solution[0] == (1,)


CACHING = """
CACHE = {}

@dataclass(frozen=True)
class Caching(ddbench.Solver):
    name = "caching"
    k: int = 0

    def warm_up(self, graph):
        CACHE[self.k] = CACHE.get(self.k, 0) + 1

    def solve(self, graph, run):
        run.stats.update(warm_ups=CACHE.get(self.k, 0), cached="csr" in vars(graph))
"""


@pytest.mark.usefixtures("warm_workers")
def test_what_warm_up_prepared_lasts_and_what_the_graph_cached_does_not():
    cls, graph = from_a_cell(CACHING, "Caching"), ddbench.Graph(2, [(0, 1)])
    graph.neighbours(0)
    runs = ddbench.run(graph, [cls(1), cls(2)], seeds=3)
    assert list(runs.stats) == [{"warm_ups": 1, "cached": False}] * 6


@pytest.mark.usefixtures("warm_workers")
def test_a_redefined_class_runs_its_new_code_and_its_old_runs_are_redone(caplog):
    old, same, new = (
        from_a_cell(code, "Mine")()
        for code in (
            FIRST_VERTICES,
            f"\n# a comment\n{FIRST_VERTICES}",
            FIRST_VERTICES.replace("VERTICES", "[0, 2]"),
        )
    )
    graph = nx.path_graph(3)
    assert [ddbench.run(graph, solver).objective[0] for solver in (old, same)] == [1, 1]
    assert caplog.text == ""
    assert list(ddbench.run(graph, new, seeds=2).objective) == [2, 2]
    with pytest.raises(InputError, match="two different solvers are named 'mine'"):
        ddbench.run(graph, [old, new])


def test_it_runs_in_any_thread_and_leaves_no_process():
    before = set(psutil.Process().children(recursive=True))
    with ThreadPoolExecutor(1) as thread:
        runs = thread.submit(ddbench.run, nx.cycle_graph(5), Actor(), complement=True).result()
    assert (runs.status[0], runs.complement[0]) == ("optimal", True)
    assert set(psutil.Process().children(recursive=True)) <= before


def test_an_interrupt_keeps_the_finished_runs_and_no_handler_was_installed(tmp_path):
    def interrupt():
        wait_until(lambda: len(noted(tmp_path)) == 2)
        handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
        os.kill(os.getpid(), signal.SIGINT)
        return handlers

    solvers = [Actor(act, notes=str(tmp_path)) for act in ("solve", "hang")]
    with ThreadPoolExecutor(1) as thread:
        handlers = thread.submit(interrupt)
        with pytest.raises(KeyboardInterrupt):
            ddbench.run(nx.path_graph(3), solvers, time_limit=600)
    assert handlers.result() == [signal.default_int_handler, signal.SIG_DFL]
    assert [record["status"] for record in stored("results")] == ["optimal"]
    to_do = ddbench.run(nx.path_graph(3), solvers, time_limit=600, dry_run=True)
    assert list(to_do.solver) == [solvers[1].spec]


@pytest.mark.usefixtures("warm_workers")
def test_arguments_win_over_an_experiment_file_and_a_dry_run_writes_nothing():
    study = Path(__file__).parents[1] / "samples" / "experiment-v1.toml"
    to_do = ddbench.run(study, dry_run=True, out="out", jobs=2)
    assert (len(to_do), to_do.attrs["worst_case_hours"], os.listdir()) == (8, 8, [])  # noqa: PTH208
    runs = ddbench.run(study, Actor(), shuffle=False, seeds=np.int64(1), out="out")
    assert set(zip(runs.time_limit, runs.shuffled, runs.seed, strict=True)) == {(7200, False, 0)}


@pytest.mark.usefixtures("warm_workers")
def test_a_false_optimum_that_an_earlier_release_stored_is_found_on_resuming(tmp_path):
    program = write_solver_file(tmp_path / "lines.toml", "sh", "-c", "echo set 1")
    ddbench.run(nx.path_graph(3), program)
    file = tmp_path / "results" / "runs.jsonl"
    false = file.read_text().replace('"timeout"', '"optimal"').replace('"bound":3', '"bound":1')
    file.write_text(false)
    assert list(ddbench.run(nx.path_graph(3), program).status) == ["wrong"]
    assert list(ddbench.load_results(file).status) == ["wrong"]


def own(body="", base="ddbench.Solver", **variables):
    code = f"class Own({base}):\n    {body}\n    def solve(self, graph, run): VERTICES"
    return from_a_cell(code, "Own", **variables)


WITH_STATE = own("name = 'own'\n    def __init__(self, k): self.k = k")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"solvers": own("name = 'own'", VERTICES=threading.Lock())()}, "own cannot be sent.*lock"),
        ({"solvers": own("name = 'dd'")()}, "built-in solver 'dd'"),
        ({"solvers": [WITH_STATE(1), WITH_STATE(2)]}, "two different solvers"),
        ({"solvers": Actor}, r"Actor\(\)"),
        ({"solvers": [print]}, "must be a spec"),
        ({"solvers": []}, "no solver"),
        ({"time_limit": "10"}, "time_limit must be a number"),
        ({"seeds": [0, 1]}, "seeds must be a whole number"),
        ({"jobs": 1.5}, "jobs must be a whole number"),
        ({"out": 3}, "out must be a path"),
        ({"slurm_time": "1:00:00"}, "need --slurm"),
        ({"graphs": 7}, "not a graph"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(arguments, words, tmp_path):
    with pytest.raises(InputError, match=words):
        ddbench.run(**{"graphs": nx.path_graph(3), "solvers": Actor(), **arguments})
    assert not any(tmp_path.iterdir())


def test_a_foreign_record_file_is_refused_before_graphs_are_generated(tmp_path):
    (tmp_path / "runs.jsonl").write_text("my notes\n")
    with pytest.raises(InputError, match="refusing to replace"):
        ddbench.run(Path(__file__).parents[1] / "samples" / "experiment-v1.toml", out=".")
    assert [file.name for file in tmp_path.iterdir()] == ["runs.jsonl"]
