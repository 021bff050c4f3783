import importlib
import sys
from pathlib import Path

import pytest
from by_keywords import as_instance

from ddbench.core.interface import Solver
from ddbench.plugins.specs import create_solver


class Greedy(Solver):
    """Passes off the first maximal set as optimal."""

    name = "greedy"

    def solve(self, graph, run):
        chosen = []
        for v in range(graph.n):
            chosen += [v] * graph.is_independent([*chosen, v])
        run.report_set(chosen)
        run.report_bound(len(chosen))


@pytest.fixture
def differential(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    module = importlib.import_module("differential")
    monkeypatch.setattr(module.logging, "disable", lambda level: None)
    return module


@pytest.fixture
def campaign(differential, monkeypatch, tmp_path):
    def run(solver, *options):
        solvers = ["--solvers", solver, "--fast-solvers", solver, "--sparse-solvers", solver]
        ledger = str(tmp_path / "ledger.jsonl")
        monkeypatch.setattr(sys, "argv", ["", ledger, "--count", "10", *solvers, *options])
        return differential.main()

    monkeypatch.setattr(
        differential, "create_solver", lambda s: Greedy() if s == "greedy" else create_solver(s)
    )
    return run


def test_shards_resume_and_run_each_case_once(campaign, tmp_path, capsys):
    assert campaign("ilp", "--shard", "2/2") == 0
    with (tmp_path / "ledger.jsonl").open("a") as ledger:
        ledger.write('{"key": "torn')
    assert campaign("ilp") == 0
    assert "agree on 10 small" in capsys.readouterr().out
    assert (tmp_path / "ledger.jsonl").read_text().count('"case"') == 10


def test_the_sparse_engines_agree(differential, monkeypatch, tmp_path):
    ledger = str(tmp_path / "ledger.jsonl")
    options = ["--count", "72", "--shard", "12/12", "--solvers", "ilp", "--fast-solvers", "ilp"]
    monkeypatch.setattr(sys, "argv", ["", ledger, *options])
    assert differential.main() == 0


def test_a_wrong_optimum_ends_the_campaign_with_its_graph(campaign, differential, tmp_path, capsys):
    assert campaign("greedy") == 1
    (file,) = tmp_path.glob("case-0-*.dimacs")
    number = int(file.stem.split("-")[-1])
    assert as_instance(file).data.hash == differential.make_case(0, number).graph.hash
    assert f"--case {number}" in capsys.readouterr().out
