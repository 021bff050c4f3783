"""Every true answer passes and every invalid list fails, whichever problem a solver has."""

import itertools
import random

import pytest
from oracles import random_graph

from ddbench.core.conditions import Conditions
from ddbench.core.interface import Run
from ddbench.problems import GRAPH_PROBLEMS, problem_named
from ddbench.problems.problem import Instance
from ddbench.runner.attempt import Attempt
from ddbench.runner.scoring import score

pytestmark = pytest.mark.parametrize(
    ("asked", "solved"), list(itertools.product(GRAPH_PROBLEMS, repeat=2))
)


def solutions(problem, graph):
    """By the definition, best first."""
    edges, found = set(map(tuple, graph.edges.tolist())), []
    for flags in itertools.product([False, True], repeat=graph.n):
        inside = [v for v in range(graph.n) if flags[v] != (problem == "cover")]
        pairs = itertools.combinations(inside, 2)
        if all((pair in edges) == (problem == "clique") for pair in pairs):
            found.append([v for v in range(graph.n) if flags[v]])
    return sorted(found, key=graph.weight_of, reverse=problem != "cover")


def cases(asked, solved):
    draw = random.Random(0)
    for seed in range(28):
        graph = random_graph(seed % 7, draw.choice([0, 0.3, 0.6, 1]), seed)
        if seed % 3:
            graph = graph.with_weights([draw.choice([-1.5, 0, 0.1, 0.2, 3]) for _ in graph.labels])
        instance = Instance("g", problem_named(asked), graph)
        yield instance, instance.problem.formulate(graph, solved, seed if seed % 2 else None), draw


def scored(instance, formulation, *, listed=None, size=None, bound=None):
    run = Run(formulation.goal())
    for report, given in (
        (run.report_set, listed),
        (run.report_size, size),
        (run.report_bound, bound),
    ):
        if given is not None:
            report(given)
    attempt = Attempt("mine", has_reported=True, solution=run.solution, trace=run.trace)
    return score(attempt, instance, Conditions(), formulation)


def test_a_true_answer_is_never_wrong(asked, solved):
    for instance, formulation, draw in cases(asked, solved):
        graph, own = instance.data, solutions(solved, formulation.data)
        optimum = graph.unscaled(graph.weight_of(solutions(asked, graph)[0]))
        best = formulation.data.weight_of(own[0])
        for answer in {"listed": own[0]}, {"size": best}:
            result = scored(instance, formulation, bound=best, **answer)
            assert (result.status, result.objective) == ("optimal", optimum)
        result = scored(instance, formulation, listed=draw.choice(own), bound=best)
        assert (result.status == "wrong", result.bound, result.verified) == (False, optimum, True)


def test_an_invalid_list_is_always_wrong(asked, solved):
    for instance, formulation, draw in cases(asked, solved):
        n, valid = formulation.data.n, solutions(solved, formulation.data)
        for _ in range(8 * bool(n)):
            listed = [draw.randint(-1, n) for _ in range(draw.randint(0, n + 1))]
            result = scored(instance, formulation, listed=listed)
            assert (result.status == "wrong") == (sorted(listed) not in valid), listed
