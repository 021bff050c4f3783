import dataclasses
import functools

import pytest
from misbehaving import Actor, is_running, noted

from ddbench.core.conditions import Conditions
from ddbench.core.graph import Graph
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance
from ddbench.runner.attempt import INTERRUPTED
from ddbench.runner.local.worker import Worker
from ddbench.runner.packing import pack_solvers

PATH = Instance("path", IndependentSet(), Graph(7, [(v, v + 1) for v in range(6)], "abcdefg"))


@functools.cache
def packed(solver):
    return pack_solvers({solver.spec: solver})[solver.spec]


@pytest.fixture(scope="module")
def act():
    with Worker() as worker:

        def run(act, instance=PATH, notes="", stop=lambda: False, warming=0, **conditions):
            solver = packed(Actor(act, notes=str(notes), warming=warming))
            return worker.run(solver, instance, Conditions(**conditions), stop)

        yield run


def test_an_answer_comes_back_checked_and_in_the_graphs_labels(act):
    result = act("solve")
    assert (result.status, result.solution, result.verified) == ("optimal", tuple("aceg"), True)
    assert [point[1:] for point in result.trace] == [(1, 7), (4, 7), (4, 4)]
    assert result.log is None


def test_a_solver_that_hangs_is_killed_with_its_daemon_and_keeps_its_reports(act, tmp_path):
    result = act("daemonise", notes=tmp_path, time_limit=1)
    assert (result.status, result.solution, result.stats) == ("timeout", ("a",), {"nodes": 7})
    assert result.message == "killed: it did not stop at the time limit"
    assert "hello from the solver" in result.log
    assert len(noted(tmp_path)) == 2
    assert not any(map(is_running, noted(tmp_path)))


def test_a_solver_that_keeps_its_limit_times_out_quietly(act):
    result = act("wait", time_limit=0.05)
    assert (result.status, result.objective, result.bound) == ("timeout", 1, 7)


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ("raise", "KeyError: 'no such thing'"),
        ("segfault", "killed by SIGSEGV"),
        ("exit", "exited with code 0"),
        ("lose_parent", "worker process died"),
        ("unlicensed", "the licence allows 1,000 rows"),
    ],
)
def test_a_crash_costs_one_record_that_keeps_the_incumbent_and_the_log(act, how, cause):
    result = act(how)
    assert (result.status, result.solution) == ("error", ("a",))
    assert cause in result.message
    assert "hello from the solver" in result.log
    assert act("solve").status == "optimal"


def test_a_crash_while_warming_up_costs_one_record(act):
    result = act("crash_warming")
    assert result.status == "error"
    assert "warm_up" in result.log
    assert act("solve").status == "optimal"


def test_a_flood_of_output_leaves_only_its_end(act):
    log = act("flood").log
    assert len(log) < 10_000
    assert "the last words" in log


def test_peak_memory_belongs_to_one_run(act):
    assert 145 < act("hoard").peak_memory_mb < 200
    assert act("solve").peak_memory_mb < 50


@pytest.mark.parametrize("how", ["hoard", "hoard_in_child"])
def test_the_memory_limit_covers_child_processes(act, how):
    result = act(how, memory_limit=100, time_limit=60)
    assert result.status == "memout"
    assert result.objective >= 1


def test_a_child_that_is_left_running_is_ended_and_its_cpu_time_counts(act, tmp_path):
    result = act("burn_in_child", notes=tmp_path)
    assert result.status == "optimal"
    assert result.cpu_time >= 0.2
    assert not any(map(is_running, noted(tmp_path)))


def test_warming_up_happens_once_off_the_clock_and_outside_the_limits(act, tmp_path):
    for _ in range(2):
        result = act("compile", notes=tmp_path, warming=1.5, time_limit=0.4, memory_limit=80)
        assert result.status == "optimal"
    assert len(list(tmp_path.glob("warm-*"))) == 1


def test_numpy_runs_on_one_thread_and_odd_stats_become_text(act):
    result = act("count_threads")
    assert result.stats == {"nodes": 7, "threads": 1, "odd": "nan"}


def test_an_invalid_set_is_wrong_and_is_not_shown(act):
    result = act("invalid")
    assert (result.status, result.solution, result.verified) == ("wrong", None, False)


def test_answers_are_checked_against_a_known_optimum(act):
    known = dataclasses.replace(PATH, optimum=4)
    statuses = [act(how, known).status for how in ("solve", "understate", "boast")]
    assert statuses == ["optimal", "wrong", "wrong"]


def test_shuffling_depends_on_the_seed_and_is_undone_in_the_record(act):
    results = [act("show_edges", seed=seed, shuffled=True) for seed in (0, 0, 1)]
    seen = [result.stats["edges"] for result in results]
    assert seen[0] == seen[1] != seen[2] != str(PATH.data.edges.tolist())
    assert {(r.solution, r.instance_hash) for r in results} == {(tuple("aceg"), PATH.data.hash)}


def test_a_stopped_run_is_no_time_out(act, tmp_path):
    result = act("hang", notes=tmp_path, stop=lambda: bool(noted(tmp_path)))
    assert (result.status, result.message) == ("error", INTERRUPTED)
    assert not any(map(is_running, noted(tmp_path)))
