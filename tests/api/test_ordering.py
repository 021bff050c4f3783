"""The searches on the real runner, with windows and rivals that no timing can upset."""

import time
from dataclasses import dataclass

import networkx as nx
import pytest
from commands import in_process
from sharing import warm_workers  # noqa: F401

import ddbench
from ddbench.generators.favouring import FavourSearch
from ddbench.instances.manifest import read_manifest
from ddbench.runner.experiments.lab import RunningLab

pytestmark = pytest.mark.usefixtures("warm_workers")

WIDE = (1e-6, 100)  # every run of a small graph falls in this window


@dataclass(frozen=True)
class Hopeless(ddbench.Solver):
    """A heuristic that never reaches the optimum."""

    def solve(self, graph, run):
        run.report_set([0])


@dataclass(frozen=True)
class Crashing(ddbench.Solver):
    def solve(self, graph, run):
        raise RuntimeError("no")


def test_the_command_finds_graphs_and_then_has_nothing_left_to_run(tmp_path):
    flags = "--hard-for clique --seconds 0.000001:100 --families ER,SAT --sizes 21 --count 2"
    first = in_process("generate", *flags.split(), "--out", tmp_path)
    assert (first.returncode, "Wrote 4 graphs" in first.stdout) == (0, True), first.stderr
    [records] = tmp_path.glob(".search/*/runs.jsonl")
    runs, stored = ddbench.load_results(records), records.read_bytes()
    assert runs["shuffled"].all()
    for name, entry in read_manifest(tmp_path).items():
        own = runs[runs["instance_hash"] == ddbench.read_graph(tmp_path / name).hash]
        assert entry.order["seconds"] == pytest.approx(list(own["cpu_time"]), abs=1e-4)
        assert own["seed"].nunique() >= 2
        assert set(own["objective"]) == {entry.optimum}
    keywords = {"families": ["ER", "SAT"], "sizes": [21], "count": 2, "out": tmp_path}
    again = ddbench.generate(hard_for="clique", seconds=WIDE, **keywords)
    assert (len(again), again.written, again.missing, records.read_bytes()) == (4, 0, {}, stored)


def test_an_interrupt_keeps_the_graphs_that_were_found(tmp_path, monkeypatch):
    run = RunningLab.run

    def until_one_is_written(lab, trials):
        if list(tmp_path.glob("*.dimacs")):
            raise KeyboardInterrupt
        run(lab, trials)

    keywords = {"hard_for": "clique", "seconds": WIDE, "families": "ER", "sizes": 20, "count": 2}
    with monkeypatch.context() as patched:
        patched.setattr(RunningLab, "run", until_one_is_written)
        with pytest.raises(KeyboardInterrupt):
            ddbench.generate(out=tmp_path, **keywords)
    assert len(read_manifest(tmp_path)) == 1
    assert ddbench.generate(out=tmp_path, **keywords).written == 1


def test_a_users_heuristic_loses_by_a_lower_bound(tmp_path, monkeypatch):
    monkeypatch.setattr(FavourSearch, "_has_time", lambda search, _: len(search.lab.tried) < 4)
    keywords = {"families": "ER", "sizes": 16, "count": 1, "time_limit": 50, "budget": 1000}
    graphs = ddbench.generate(favour="clique", over=Hopeless(), out=tmp_path, **keywords)
    [(name, order)] = graphs.orders.items()
    assert (order["is_lower_bound"], order["seconds"]["hopeless"]) == (True, [50] * 3)
    [remade] = ddbench.generate(manifest=tmp_path)
    assert (remade.name, remade.hash) == (name, graphs[0].hash)
    assert remade.optimum == ddbench.solve(remade, "clique").objective
    keywords["time_limit"] = 90
    longer = ddbench.generate(favour="clique", over=Hopeless(), out=tmp_path, **keywords)
    assert longer.orders[name]["seconds"]["hopeless"] == [90] * 3
    assert read_manifest(tmp_path)[f"{name}.dimacs"].order["margin"] > order["margin"]


@dataclass(frozen=True)
class Tireless(ddbench.Solver):
    """It finds the optimum at once, and on all but the test of its kind goes on to the limit."""

    def solve(self, graph, run):
        run.report_set(nx.max_weight_clique(nx.Graph(graph.complement().edges.tolist()), None)[0])
        time.sleep(run.remaining * (graph.n == 12))


def test_a_heuristic_is_stopped_at_the_optimum(tmp_path):
    keywords = {"families": "SAT", "sizes": 12, "count": 1, "out": tmp_path}
    assert len(ddbench.generate(hard_for=Tireless(), seconds=WIDE, **keywords)) == 1
    runs = ddbench.load_results(*tmp_path.glob(".search/*"))
    assert list(runs["message"][runs["n"] == 12]) == ["stopped at the optimum"] * 6


def test_a_solver_that_crashes_ends_the_search_with_its_reason():
    graphs = ddbench.generate(hard_for=Crashing(), families="ER", count=1)
    assert (len(graphs), graphs.missing) == (0, {"ER": "0 of 1, as runs failed"})
    assert graphs.failed_runs > 0


def test_a_spent_budget_is_named():
    graphs = ddbench.generate(hard_for="clique", families="ER", budget=1e-6)
    assert (len(graphs), "the budget ran out" in graphs.missing["ER"]) == (0, True)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--hard-for dd --seconds 10:1", "two rising times"),
        ("--hard-for dd --seconds 5", "two rising times"),
        ("--hard-for dd --time-limit 5", "end of the window"),
        ("--hard-for dd --budget 0", "--budget"),
        ("--hard-for dd --suite demo", "--suite does not apply"),
        ("--hard-for dd --favour ilp", "--favour does not apply"),
        ("--hard-for dd --problem knapsack", "leave out --problem"),
        ("--hard-for nothing", "unknown solver"),
        ("--hard-for dd --families XY", "unknown family"),
        ("--favour dd", "--over"),
        ("--favour dd --over dd", "other solvers"),
        ("--favour dd --over ilp --seconds 1:2", "--seconds does not apply"),
        ("--over dd", "without --hard-for or --favour"),
        ("--jobs 2", "without --hard-for or --favour"),
        ("--manifest m.jsonl", "does not exist"),
        ("--manifest m.jsonl --count 2", "with --manifest"),
    ],
)
def test_a_bad_order_is_refused_before_anything_is_written(flags, cause, tmp_path):
    finished = in_process("generate", *flags.split(), "--out", tmp_path / "out")
    assert (finished.returncode, cause in finished.stderr) == (2, True), finished.stderr
    assert not (tmp_path / "out").exists()
