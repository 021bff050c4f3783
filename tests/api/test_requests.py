"""Float weights, targets, pools and forced vertices, against brute force."""

import json
import math
import sys

import networkx as nx
import numpy as np
import pytest
from brute_force import PROBLEMS, WEIGHTS, Case
from commands import assert_refused, in_process
from oracles import networkx_optimum, random_graph, union, weigh
from sharing import warm_workers  # noqa: F401
from weighted_solvers import Heaviest

import ddbench
from ddbench import InputError
from ddbench.solvers.runs import set_run

EACH_KIND = len(PROBLEMS) * len(WEIGHTS)


class OfCovers(Heaviest):
    """A user's solver that minimises."""

    problem = "cover"

    def solve(self, graph, run):
        super().solve(graph, sets := set_run(graph.n, weights=graph.weights))
        run.report_set(cover := sorted({*range(graph.n)} - {*sets.solution}))
        run.report_bound(graph.weight_of(cover))


# How many cases each gets. The ILP takes ten times as long as the others.
SOLVERS = {
    "hybrid-tuned": 4 * EACH_KIND,
    "hybrid-tuned:presolve=off:small=off": 2 * EACH_KIND,
    "clique": EACH_KIND,
    "dd": EACH_KIND,
    "dd-tuned": EACH_KIND,
    "hybrid:classifier=off": 6,
    "ilp": EACH_KIND // 2,
    Heaviest(): EACH_KIND,
    OfCovers(): EACH_KIND,
}
each_solver = pytest.mark.parametrize("solver", SOLVERS, ids=str)


def cases(solver, shift):
    stride = 1 if SOLVERS[solver] >= EACH_KIND else 5
    return (Case(shift + stride * seed) for seed in range(SOLVERS[solver]))


def forced(case):
    """Parts of one solution and of what it leaves out, so that they never contradict."""
    every = sorted(map(sorted, case.solutions()))
    chosen = every[case.rng.integers(len(every))]
    picked = [v for v in case.graph if case.rng.random() < 0.3]
    return {
        "include": [v for v in picked if v in chosen],
        "exclude": [v for v in picked if v not in chosen],
    }


def assert_true_to(case, result, solutions):
    assert result.objective == solutions[frozenset(result.solution)]
    assert case.is_at_least(result.bound, best := case.best(solutions.values()))
    for _, objective, bound in result.trace:
        assert case.is_at_least(result.objective, objective)
        assert case.is_at_least(bound, best)


@each_solver
def test_the_optimum_with_any_weights_and_forced_vertices(solver):
    for case in cases(solver, 0):
        for keywords in ({}, forced(case)):
            result = ddbench.solve(case.graph, solver, **case.keywords, **keywords)
            assert_true_to(case, result, solutions := case.solutions(**keywords))
            if "ilp_stopped" not in result.stats:
                assert result.status == "optimal", result
                assert case.is_close(result.objective, case.best(solutions.values()))
                assert case.is_close(result.objective, result.bound)


@each_solver
def test_a_target_is_reached_or_shown_to_be_out_of_reach(solver):
    for case in cases(solver, 1000):
        solutions = case.solutions(**(keywords := forced(case)))
        best = case.best(solutions.values())
        beyond = best + case.sign * max(abs(best) * 1e-4, 1e-322, 1e-12 * (case.kind == "duals"))
        for target in (best, beyond, float(case.rng.choice(sorted(solutions.values())))):
            result = ddbench.solve(case.graph, solver, target=target, **case.keywords, **keywords)
            assert_true_to(case, result, solutions)
            if target == beyond:
                assert result.status == "unreachable", result
                assert not case.is_at_least(result.bound, target)
            else:
                assert result.status == "reached", result
                assert case.is_at_least(result.objective, target)


def test_a_target_between_two_floats_is_never_called_reached():
    for seed in range(2 * EACH_KIND):
        case = Case(seed)
        target = math.nextafter(case.best(case.solutions().values()), case.sign * math.inf)
        assert ddbench.solve(case.graph, target=target, **case.keywords).status == "unreachable"


@pytest.mark.parametrize("spec", ["hybrid-tuned", "hybrid-tuned:small=off", "clique", "dd-tuned"])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_target_is_shared_out_among_components(spec, threads):
    for seed in range(3):
        parts = [random_graph(n, 0.5, seed) for n in (12, 25, 66 if "hybrid" in spec else 20)]
        graph = union(parts, seed) if seed else weigh(union(parts), "spread")
        components = nx.connected_components(nx.Graph(graph.edges.tolist()))
        best = sum(networkx_optimum(graph.subgraph(sorted(each))) for each in components)
        found, beyond = (
            ddbench.solve(graph, spec, threads=threads, target=best + x) for x in (0, 1)
        )
        assert (found.status, found.objective) == ("reached", best)
        assert (beyond.status, beyond.bound) == ("unreachable", best)


@pytest.mark.parametrize(
    ("spec", "n", "counter"),
    [
        ("hybrid-tuned", 128, "nodes"),
        ("clique", 128, "nodes"),
        ("dd-tuned", 128, "dd_nodes"),
        ("dd", 80, "dd_nodes"),
    ],
)
def test_a_target_prunes_from_the_start(spec, n, counter):
    graph = weigh(random_graph(n, 0.2, 1), "spread")
    whole = ddbench.solve(graph, spec)
    pruned = ddbench.solve(graph, spec, target=whole.objective * 1.15)
    assert pruned.status == "unreachable"
    assert 0 < pruned.stats[counter] < whole.stats[counter] / 2


def test_a_solver_that_never_looks_is_stopped_at_the_first_solution_that_good():
    class Endless(ddbench.Solver):
        def solve(self, graph, run):
            for size in range(graph.n):
                run.report_set(range(size))
            raise AssertionError

    result = ddbench.solve(nx.empty_graph(9), Endless(), target=3.5)
    assert (result.status, result.objective) == ("reached", 4)


def test_the_ilp_stops_at_its_target_without_a_proof():
    graph = random_graph(90, 0.3, 0)
    greedy = ddbench.solve(graph, "ilp", target=1).objective
    result = ddbench.solve(graph, "ilp", target=greedy + 1)
    assert result.status == "reached"
    assert result.bound > result.objective + 1


def test_a_start_that_meets_the_target_is_the_answer():
    result = ddbench.solve(nx.path_graph(5), start=[1, 3], target=2)
    assert (result.status, result.solution) == ("reached", (1, 3))


def test_a_heuristic_that_misses_its_target_proves_nothing_and_is_none_the_worse():
    graph, spec = random_graph(200, 0.1, 0), "local-search:patience=2"
    free = ddbench.solve(graph, spec)
    aimed = ddbench.solve(graph, spec, target=free.objective + 5)
    assert (aimed.status, aimed.objective) == ("timeout", free.objective)


@pytest.mark.parametrize("solver", ["hybrid-tuned", "local-search:patience=1", OfCovers()], ids=str)
def test_a_pool_has_distinct_solutions_that_meet_the_target_with_the_best_first(solver):
    for seed in range(EACH_KIND):
        case, count = Case(seed), seed % 7 + 1
        solutions = case.solutions(**(keywords := forced(case)))
        target = None if seed % 2 else float(np.median(sorted(solutions.values())))
        keywords |= case.keywords
        result = ddbench.solve(case.graph, solver, pool=count, target=target, **keywords)
        values = [solutions[frozenset(each)] for each in result.pool]
        assert 1 <= len(set(result.pool)) == len(result.pool) <= count
        assert values == sorted(values, reverse=case.sign > 0)
        assert (result.pool[0], values[0]) == (result.solution, result.objective)
        assert target is None or case.is_at_least(values[-1], target)


def test_a_large_pool_has_every_maximal_set():
    for seed in range(18):
        case = Case(seed, most=12, kinds=("none", "uniform", "whole"))
        pool, every = ddbench.solve(case.graph, pool=200, **case.keywords).pool, case.solutions()
        useless = {v for v, weight in case.exact.items() if weight <= 0}
        wanted = {s for s in every if s & useless == (useless if case.sign < 0 else set())}
        assert set(map(frozenset, pool)) >= {s for s in wanted if case.is_maximal(s, wanted)}


def test_a_pool_is_nearly_the_best_there_is():
    hits = 0
    for seed in range(10):
        graph, weights = nx.gnp_random_graph(30, 0.5, seed), np.random.default_rng(seed).random(30)
        best = sorted(nx.find_cliques(graph), key=lambda clique: -weights[clique].sum())[:10]
        pool = ddbench.solve(graph, problem="clique", weights=weights, pool=10).pool
        hits += len({*map(frozenset, pool)} & {*map(frozenset, best)})
    assert hits >= 85


def test_a_pool_is_empty_if_nothing_meets_the_target():
    assert ddbench.solve(nx.cycle_graph(5), target=3, pool=4).pool == ()


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"include": "a", "exclude": ["c", "a"]}, "include and exclude both hold 'a'"),
        ({"include": ["a", "b"]}, "no set can include .*'a' and 'b' are adjacent"),
        ({"include": {"a", "c"}, "problem": "clique"}, "'a' and 'c' are not adjacent"),
        ({"exclude": ["b", "c"], "problem": "cover"}, "exclude .* between 'b' and 'c'"),
        ({"exclude": ["z"]}, "exclude holds 'z', which is not a vertex"),
        ({"include": [True]}, "include holds True, which is not a vertex"),
        ({"include": ["b"], "start": ["a"]}, "start lacks 'b', which is in include"),
        ({"exclude": ["a"], "start": ["a"]}, "start holds 'a', which is in exclude"),
        ({"pool": 0}, "pool must be at least 1"),
        ({"target": math.nan}, "target must be a number"),
        ({"target": math.inf}, "target must be a finite number"),
        ({"target": 1, "problem": "max-cut"}, "--target is only for"),
    ],
)
def test_a_contradiction_is_named(keywords, cause):
    with pytest.raises(InputError, match=cause):
        ddbench.solve(nx.path_graph(["a", "b", "c", 1]), **keywords)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_largest_and_the_least_floats_are_weights(problem):
    weights = [sys.float_info.max, 5e-324, -sys.float_info.max, 1 / 3]
    result = ddbench.solve(nx.path_graph(4), weights=weights, problem=problem)
    best = weights[2 if problem == "cover" else 0]
    assert (result.status, result.objective, result.bound) == ("optimal", best, best)
    assert json.loads(result.to_json())["objective"] == best


def test_a_large_whole_target_is_not_rounded():
    graph = ddbench.Graph(1, weights=[2**60])
    assert ddbench.solve(graph, target=2**60 + 1).status == "unreachable"


def test_a_false_proof_that_a_target_is_out_of_reach_is_wrong():
    class Lazy(ddbench.Solver):
        def solve(self, graph, run):
            run.report_bound(run.objective)

    for keywords in ({}, {"include": [0]}):
        assert ddbench.solve(nx.cycle_graph(8), Lazy(), target=4, **keywords).status == "wrong"


def test_a_checkpoint_is_for_one_target_and_one_set_of_forced_vertices(tmp_path):
    graph, file = random_graph(60, 0.2, 0), tmp_path / "state"
    keywords = {"weights": np.random.default_rng(0).random(60), "checkpoint": file}
    for _ in range(2):
        assert ddbench.solve(graph, target=20, include=[1], **keywords).status == "unreachable"
    for other in ({}, {"target": 20}, {"target": 5, "include": [1]}):
        with pytest.raises(InputError, match="same problem, target, forced vertices"):
            ddbench.solve(graph, **other, **keywords)


def test_such_runs_are_never_reported_as_optima_of_the_graph(tmp_path):
    graph = nx.star_graph(4)
    asked = [{}, {"include": [0]}, {"target": 2}, {"target": 9}, {"pool": 2}]
    results = [ddbench.solve(graph, **keywords) for keywords in asked]
    (file := tmp_path / "runs.jsonl").write_text("".join(f"{r.to_json()}\n" for r in results))
    runs = ddbench.load_results(file)
    assert sorted(runs["status"]) == ["optimal", "optimal", "optimal", "reached", "unreachable"]
    assert runs["instance"].nunique() == runs["instance_hash"].nunique() == 2
    report = ddbench.make_report(runs)
    solved = report.tables["summary"].to_frame().iloc[:4, :2].to_numpy()
    assert not report.contradictions
    assert {name for name, count in solved if count} == {
        "hybrid-tuned",
        "hybrid-tuned (with a pool)",
    }


@pytest.mark.usefixtures("warm_workers")
def test_the_command_line(tmp_path):
    (tmp_path / "g.csv").write_text('source,target\n"Lee, Ann",bob\nbob,cy\ncy,di\ndi,ed\n')
    (tmp_path / "w.json").write_text(
        json.dumps({"Lee, Ann": 1 / 3, "bob": 1 / 7, "cy": 1e-30, "di": 2 / 3, "ed": -1 / 9})
    )

    def solved(*flags):
        return in_process("solve", "g.csv", "--weights", "w.json", *flags, cwd=tmp_path)

    record = json.loads(solved("--exclude", '"Lee, Ann"', "--exclude", "cy,ed", "--json").stdout)
    assert (record["solution"], record["objective"]) == (["bob", "di"], 1 / 7 + 2 / 3)
    lines = solved("--target", "0.5", "--pool", "3").stdout.splitlines()
    assert "status reached" in lines
    assert lines[-2:] == ['pool   "Lee, Ann" di', "pool   bob di"]
    assert_refused(solved("--include", "bob,cy"), "'bob' and 'cy' are adjacent")
    assert_refused(solved("--target", "much"), "--target must be a number")


@pytest.mark.slow
@pytest.mark.usefixtures("warm_workers")
@pytest.mark.parametrize("problem", ["independent-set", "cover"])
def test_an_experiment_on_floats_is_resumed_reported_and_checked(problem, tmp_path):
    cases = {kind: Case(2, 12, kinds=[kind]) for kind in ("uniform", "signed", "mixed", "huge")}
    graphs = {
        kind: ddbench.Graph.from_networkx(case.graph).with_weights(case.weights)
        for kind, case in cases.items()
    }
    keywords = {"solvers": ["clique", Heaviest()], "problem": problem, "out": tmp_path}
    runs = ddbench.run(graphs, **keywords)
    assert list(runs["status"]) == ["optimal"] * 8
    assert ddbench.run(graphs, **keywords, dry_run=True).empty
    # Another program would add the same weights up in an order of its own.
    known = {"uniform": math.nextafter(runs.set_index("instance").objective["uniform"].max(), 0)}
    report = ddbench.make_report(tmp_path, known=known, out=tmp_path / "report")
    assert not report.contradictions
