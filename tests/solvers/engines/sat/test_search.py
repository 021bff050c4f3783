import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs, optimum, sparse_graphs

from ddbench.solvers.engines.partition import Partition
from ddbench.solvers.engines.sat.encoding import Encoding
from ddbench.solvers.engines.sat.formula import Formula, without_links, without_padding
from ddbench.solvers.engines.sat.search import SatSearch


def solved(formula, work=10**6):
    search = SatSearch(formula, np.zeros(formula.variables, bool))
    while not search.done:
        search.advance(work)
    return search


def formula_of(variables, clauses):
    literals = np.array([literal for clause in clauses for literal in sorted(clause)], np.int64)
    return Formula(variables, literals, np.cumsum([0, *map(len, clauses)]))


def satisfies(values, clauses):
    return all(any(values[x >> 1] != x & 1 for x in clause) for clause in clauses)


def random_clauses(variables, count, sizes, seed):
    rng = np.random.default_rng(seed)
    return [rng.choice(2 * variables, rng.choice(sizes), False).tolist() for _ in range(count)]


@settings(max_examples=300)
@given(st.integers(3, 10), st.integers(0, 60), st.integers(0, 10**6), st.sampled_from([1, 10**6]))
def test_it_agrees_with_a_truth_table(variables, count, seed, work):
    clauses = random_clauses(variables, count, [1, 2, 2, 2, 5] + [3] * 25, seed)
    model = solved(formula_of(variables, clauses), work).model
    table = itertools.product([0, 1], repeat=variables)
    assert (model is not None) == any(satisfies(values, clauses) for values in table)
    assert model is None or satisfies(model, clauses)


@settings(max_examples=300)
@given(st.integers(3, 8), st.integers(1, 24), st.integers(0, 10**6))
def test_simplifying_keeps_a_formula_satisfiable_or_not(variables, count, seed):
    clauses = random_clauses(variables, count, [1, 2, 2, 3, 3], seed)
    clauses = [c for c in clauses if len({x >> 1 for x in c}) == len(c)] or [[0]]
    shorter = without_links(without_padding(without_padding(formula_of(variables, clauses), 3), 2))
    table = itertools.product([0, 1], repeat=variables)
    assert (solved(shorter).model is not None) == any(satisfies(x, clauses) for x in table)


def test_padding_and_links_are_removed():
    unit = [[0, 2 + y, 4 + z] for y in (0, 1) for z in (0, 1)]
    chain = [[6, 8, 10], [11, 12, 14], [15, 16, 18]]
    cycle = [[6, 20, 22], [8, 21, 23]]
    formula = formula_of(12, unit + chain + cycle)
    shorter = without_links(without_padding(without_padding(formula, 3), 2))
    clauses = {tuple(each) for each in np.split(shorter.literals, shorter.starts[1:-1])}
    assert clauses == {(0,), (6, 8, 12, 16, 18)}


@pytest.mark.parametrize("seed", range(6))
def test_a_long_search_that_forgets_clauses_finds_a_planted_model(seed):
    hidden = np.random.default_rng(seed).random(220) < 0.5
    # Satisfied by the opposite values too, so that the signs do not give the model away.
    clauses = random_clauses(220, 1400, [3], seed)
    clauses = [c for c in clauses if satisfies(hidden, [c]) and satisfies(~hidden, [c])]
    assert satisfies(solved(formula_of(220, clauses)).model, clauses)


def test_nine_pigeons_do_not_fit_eight_holes():
    place = 2 * np.arange(72).reshape(9, 8)
    clashes = [[a + 1, b + 1] for hole in place.T for a, b in itertools.combinations(hole, 2)]
    search = solved(formula_of(72, place.tolist() + clashes))
    assert search.model is None
    assert search.conflicts > 5000


@settings(max_examples=500)
@given((graphs(20) | sparse_graphs()).filter(lambda graph: graph.n), st.integers(1, 3))
def test_the_formula_is_satisfiable_when_the_partition_is_as_small_as_the_optimum(graph, slices):
    partition = Partition(graph, 0)
    list(itertools.islice(partition.slices(300), slices))
    encoding = Encoding(graph, partition.clique_of)
    model = solved(encoding.formula).model
    assert (model is not None) == (optimum(graph) == partition.size)
    if model is not None:
        assert len(encoding.solution(model)) == partition.size
        assert graph.is_independent(encoding.solution(model))
