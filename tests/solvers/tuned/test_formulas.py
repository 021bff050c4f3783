import itertools

import numpy as np
import pytest
from oracles import shuffled

import ddbench
from ddbench.core.graph import Graph

ONLY_CLAUSES = "hybrid-tuned:small=off:sparse=off:sweep=off:diagram=off:ilp=off:symmetry=off"


def graph_of(variables, clauses):
    """The textbook graph, after padding or cutting each clause to three, and its cliques."""
    fresh, waiting, threes = itertools.count(2 * variables, 2), list(clauses), []
    while waiting:
        if len(clause := waiting.pop()) == 3:
            threes.append(clause)
        else:
            x = next(fresh)
            waiting += [[*clause[:2], x], [*(clause[2:] or clause), x + 1]]
    literals = next(fresh)
    edges = [(x, x + 1) for x in range(0, literals, 2)]
    for first, clause in zip(itertools.count(literals, 3), threes):
        for i in range(3):
            edges += [(first + i, first + (i + 1) % 3), (first + i, clause[i] ^ 1)]
    return shuffled(Graph(literals + 3 * len(threes), edges)), literals // 2 + len(threes)


def latin_square(n):
    """Each cell has a symbol, and each row and column has each symbol once."""
    cube, clauses = 2 * np.arange(n**3).reshape(n, n, n), []
    for axis in range(3):
        for line in np.moveaxis(cube, axis, 2).reshape(-1, n).tolist():
            clauses += [line, *([a + 1, b + 1] for a, b in itertools.combinations(line, 2))]
    return clauses


@pytest.mark.parametrize("clashes", [False, True])
def test_a_structured_formula_is_decided_though_presolve_blurs_it(clashes):
    units = [[0], [2]] if clashes else [[0]]  # two symbols in the first cell, or one
    graph, cliques = graph_of(7**3, latin_square(7) + units)
    result = ddbench.solve(graph, ONLY_CLAUSES, time_limit=60)
    assert (result.status, result.objective) == ("optimal", cliques - clashes)
    assert 0 < result.stats["kernel_n"] < graph.n
    assert "conflicts" in result.stats


def test_a_formula_with_many_false_clauses_is_closed_by_its_cores():
    """Each of the ten squares is asked for two symbols in one cell."""
    square = [*latin_square(3), [0], [2]]
    clauses = [[x + 2 * 3**3 * copy for x in clause] for copy in range(10) for clause in square]
    graph, cliques = graph_of(10 * 3**3, clauses)
    result = ddbench.solve(graph, f"{ONLY_CLAUSES}:presolve=off:components=off", time_limit=60)
    assert (result.status, result.objective) == ("optimal", cliques - 10)
    assert result.stats["cores"] >= 9
