"""False claims of a solver that runs alone, with no other run or known optimum to refute them."""

import json
from dataclasses import dataclass

import misbehaving
import networkx as nx
import pytest
from commands import in_process as command
from misbehaving import stored
from sharing import warm_workers  # noqa: F401

import ddbench
from ddbench.instances.known import UNCONFIRMED, Known, review
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance
from ddbench.records.audit import audit
from ddbench.records.result import Result
from ddbench.runner.challenge import Challenger

pytestmark = pytest.mark.usefixtures("warm_workers")

NETWORK = nx.gnp_random_graph(60, 0.15, seed=4)
GRAPH = ddbench.Graph.from_networkx(NETWORK)
INSTANCE = Instance("g", IndependentSet(), GRAPH)
OPTIMUM = nx.max_weight_clique(nx.complement(NETWORK), weight=None)[1]


@dataclass(frozen=True)
class Claims(ddbench.Solver):
    size: int = 0  # to claim as the optimum with no set, or 0 to call a greedy set optimal

    def solve(self, graph, run):
        if self.size:
            run.report_size(self.size)
        else:
            run.report_set(nx.maximal_independent_set(NETWORK, seed=1))
        run.report_bound(run.objective)


CASES = {Claims(): "wrong", Claims(59): "wrong", Claims(OPTIMUM): "optimal"}


@pytest.mark.parametrize("solver", CASES, ids=str)
def test_solve_tests_the_claim(solver):
    result = ddbench.solve(GRAPH, solver)
    assert (result.status, result.challenge) == (CASES[solver], (OPTIMUM, OPTIMUM))


class Namesake(Claims):
    name = "clique"


def test_a_built_in_name_spares_no_claim_in_a_worker():
    assert ddbench.solve(GRAPH, Namesake(), memory_limit=2000).status == "wrong"


def test_the_solve_command_tests_the_claim(tmp_path):
    ddbench.write_graph(GRAPH, tmp_path / "g.dimacs")
    solver = f"{misbehaving.__file__}:Actor:act=boast"
    finished = command("solve", tmp_path / "g.dimacs", "--solver", solver)
    assert finished.returncode == 1
    assert f"own search proved a bound of {OPTIMUM}" in finished.stderr


def test_run_tests_new_claims_and_those_that_an_earlier_release_stored(tmp_path):
    for solver, status in CASES.items():
        assert list(ddbench.run(GRAPH, solver, out=tmp_path).status) == [status]
    unchecked = [r | {"status": "optimal", "challenge": None} for r in stored(tmp_path)]
    (tmp_path / "runs.jsonl").write_text("".join(f"{json.dumps(r)}\n" for r in unchecked))
    ddbench.run(GRAPH, list(CASES), out=tmp_path)
    assert [r["status"] for r in stored(tmp_path)] == list(CASES.values())
    assert [r["started"] for r in stored(tmp_path)] == [r["started"] for r in unchecked]


def record(solver, objective, bound, verified=True):
    status = "optimal" if objective == bound else "timeout"
    facts = {"instance": "g", "instance_hash": "h", "n": 90, "m": 9, "cpu_time": 1, "wall_time": 1}
    answer = {"objective": objective, "bound": bound, "solution": None, "verified": verified}
    return Result(**facts, **answer, solver=solver, status=status)


def test_a_graph_is_challenged_once_and_only_for_a_claim():
    calls = []
    challenge = Challenger(lambda *_: calls.append(1) or record("ours", 20, 30), {})
    assert challenge(record("heuristic", 10, 90), lambda: INSTANCE).challenge is None
    answers = [(10, 19), (10, 20), (30, 90, False), (31, 90, False)]
    statuses = [challenge(record("mine", *answer), lambda: INSTANCE).status for answer in answers]
    assert (statuses, calls) == (["wrong", "timeout", "timeout", "wrong"], [1])


def test_an_optimum_with_no_set_is_solved_only_once_it_is_confirmed():
    [claim] = review([record("mine", 25, 25, verified=False)]).results
    assert (claim.status, claim.message) == ("timeout", UNCONFIRMED)
    assert review([claim, record("other", 24, 90)]).results[0].status == "timeout"
    assert review([claim, record("other", 25, 90)]).results[0].status == "optimal"
    for proven, status in ((True, "optimal"), (False, "timeout")):
        assert review([claim], {"h": [Known(25, proven, "a paper")]}).results[0].status == status


def test_a_bound_that_a_known_optimum_refutes_convicts_nobody():
    runs = audit([record("false", 15, 15), record("right", 22, 22, verified=False)])
    assert [run.status for run in review(runs).results] == ["optimal", "wrong"]
    known = {"h": [Known(22, True, "a paper")]}
    assert [run.status for run in review(runs, known).results] == ["wrong", "optimal"]
