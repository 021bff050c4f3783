"""The search of any model: against exhaustion, against the plain Algorithm 1, and its limits."""

import itertools
import math
import random

import numpy as np
import pytest
from oracles import random_graph, weigh
from small_models import KINDS, Knapsack, knapsack, variant

import ddbench
from ddbench.core.interface import Run
from ddbench.problems.modelling.paths import prepared
from ddbench.problems.modelling.problem import instance_of
from ddbench.solvers import models
from ddbench.solvers.models.native.mirror import Mirror
from ddbench.solvers.models.search import loop
from ddbench.solvers.models.search.queue import Queue
from ddbench.solvers.models.solver import ModelSolver
from ddbench.solvers.paper.plain.search import branch_and_bound
from ddbench.solvers.registry import for_problem
from ddbench.solvers.tuned.dd import DdTuned
from ddbench.solvers.tuned.solver import HybridTuned

each_kind = pytest.mark.parametrize("kind", KINDS)
in_both_ways = pytest.mark.parametrize(
    "compiled", [False, pytest.param(True, marks=pytest.mark.large)], ids=["python", "compiled"]
)


def run_of(model):
    instance = instance_of(model)
    return Run(instance.problem.goal(instance.data))


def solved(model, **options):
    """Without the harness, whose check of the model takes longer than these searches."""
    run = run_of(model)
    ModelSolver(**options).solve(instance_of(model).data, run)
    return run


@each_kind
@in_both_ways
def test_every_setting_proves_the_optimum_with_valid_bounds(kind, compiled, monkeypatch):
    monkeypatch.setattr(loop, "_SECONDS_BETWEEN_PAUSES", 1e-4)
    monkeypatch.setattr(loop, "_SHARE_FOR_REPORTS", 1)
    (make, cls, size), chance = KINDS[kind], random.Random(1)
    settings = itertools.product([True, False], ["dd", "dd-tuned", "dd-tuned"], ["frontier", "lel"])
    for seed, (prunes, method, cutset) in enumerate(list(settings) * (40 if compiled else 1)):
        n = chance.choice([size, size, chance.randrange(size)]) + compiled * chance.randrange(5)
        model, best = make(n, seed, variant(cls, compiled=compiled, prunes=prunes))
        options = {name: chance.random() < 0.7 for name in ("cache", "local_bounds", "restricted")}
        options |= {"width": chance.randint(1, 4), "memory": chance.choice([2048, 0])}
        run = solved(model, method=method, cutset=cutset, **options)
        assert run.objective == run.bound == best
        assert all(model._sign * bound >= model._sign * best for _, _, bound in run.trace)


@each_kind
@in_both_ways
def test_without_pruning_and_dominance_dd_explores_the_nodes_of_the_plain_algorithm(kind, compiled):
    (make, cls, size), total = KINDS[kind], 0
    for seed in range(40 if compiled else 4):
        bare = variant(cls, compiled=compiled, prunes=False, dominates=ddbench.Model.dominates)
        model, _ = make(size, seed, bare)
        width, cutset = 1 + seed % 3, ["frontier", "lel"][seed // 2 % 2]
        nodes = len(branch_and_bound(prepared(model), width, cutset == "frontier").bounds)
        assert solved(model, width=width, cutset=cutset).stats["dd_nodes"] == nodes
        total += nodes
    assert total > 8


@pytest.mark.parametrize(
    ("n", "density", "width"),
    [
        (26, 0.3, 3),
        *(
            pytest.param(*each, marks=pytest.mark.large)
            for each in [(64, 0.2, 128), (150, 0.5, 32)]
        ),
    ],
)
@pytest.mark.parametrize("cutset", ["frontier", "lel"])
def test_the_independent_set_model_explores_the_nodes_of_dd(n, density, width, cutset):
    for graph in (plain := random_graph(n, density, seed=n), weigh(plain, "ties")):
        theirs = ddbench.solve(graph, f"dd:width={width}:cutset={cutset}")
        ours = solved(
            variant(models.IndependentSet, compiled=n > 30)(graph), width=width, cutset=cutset
        )
        assert (ours.objective, ours.stats["dd_nodes"]) == (
            theirs.objective,
            theirs.stats["dd_nodes"],
        )
        assert ours.stats["dd_nodes"] > 10


def test_a_model_of_five_methods_is_compiled_and_solved():
    model, best = knapsack(40, seed=1, cls=Knapsack)
    result = ddbench.solve(model, solver="dd:width=2000")
    assert (result.status, result.objective, result.verified) == ("optimal", best, True)
    assert model.profit @ result.solution == best
    assert model.weight @ result.solution <= model.capacity
    assert "compiled" not in result.stats


def test_a_search_that_outgrows_its_memory_stays_exact():
    model, best = knapsack(16, seed=1, cls=Knapsack)
    result = ddbench.solve(model, "dd:width=4:memory=0.001")
    assert (result.objective, result.stats["memory_fallback"]) == (best, "depth-first")


def hard_knapsack():
    weight = np.random.default_rng(0).integers(10**8, 10**9, 300)
    return Knapsack(weight + 10**8, weight, int(weight.sum()) // 2)


def test_a_time_limit_leaves_a_solution_and_a_bound():
    result = ddbench.solve(hard_knapsack(), "dd", time_limit=0.3, start=[0] * 300)
    assert (result.status, result.verified) == ("timeout", True)
    assert result.objective < result.bound


def test_an_interrupt_reaches_the_caller_from_inside_a_diagram():
    def interrupt(progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ddbench.solve(hard_knapsack(), "dd", on_progress=interrupt)


def test_open_nodes_share_their_paths():
    model = prepared(hard_knapsack())
    run = run_of(model)
    search = loop.Search(model, run, ModelSolver(width=32), memory=2**31)

    def stop_when_large():
        if search.queue.open > 20_000:
            raise loop.FinishedError
        search.diagram.effort = 1000

    search.diagram._on_pause = stop_when_large
    with pytest.raises(loop.FinishedError):
        Mirror(search, 1).compiled()()
    assert search.paths.size < 2 * search.queue.open


def test_a_subclass_may_choose_the_node_order_and_a_time_for_the_ilp():
    model, best = knapsack(10, seed=3, cls=variant(models.Knapsack, compiled=False))
    calls = []

    class DeepestFirst(Queue):
        def priority(self, bound, value, depth):
            return depth, bound

    class Dive(loop.Search):
        queue_class = DeepestFirst

        def wants_ilp(self):
            self.ilp_seconds = self.depth / 100
            return self.explored > 1

    class Diver(ModelSolver):
        search_class = Dive

        def solve_sub_ilp(self, model, run, node, seconds):
            calls.append(seconds == node.depth / 100)
            return math.inf

    Diver(width=1).solve(instance_of(model).data, run := run_of(model))
    assert run.objective == run.bound == best
    assert sum(calls) == run.stats["dd_nodes"] - 1 > 2


def test_the_cache_and_local_bounds_are_for_the_tuned_solvers_of_which_one_is_the_default():
    model, _ = knapsack(10, seed=1, cls=variant(Knapsack, compiled=False))
    specs = "dd:width=3", "dd-tuned:width=3:cutset=frontier"
    paper, tuned = (ddbench.solve(model, spec).stats["dd_nodes"] for spec in specs)
    assert len(branch_and_bound(prepared(model), 3).bounds) == paper > 2 * tuned
    assert for_problem(HybridTuned(), "max-model").method == "dd-tuned"
    assert ddbench.solve(model).solver == "hybrid-tuned"


def test_an_option_keeps_its_value_on_a_model_even_if_that_is_its_default():
    solver = for_problem(DdTuned(cache=False), "knapsack")
    assert (solver.width, solver.cutset, solver.cache) == (DdTuned.width, DdTuned.cutset, False)
