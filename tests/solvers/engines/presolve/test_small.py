import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import WEIGHT_KINDS, graphs, networkx_optimum, optimum, random_graph, union, weigh

import ddbench
from ddbench.core.graph import Graph
from ddbench.solvers.engines.presolve.small import without_small_components
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned.solver import HybridTuned


@given(st.lists(graphs(12), min_size=1, max_size=3), st.sampled_from([None, *WEIGHT_KINDS]))
def test_all_small_components_are_solved(parts, kind):
    graph = union(parts) if kind is None else weigh(union(parts), kind)
    reduction = without_small_components(graph)
    chosen = reduction.lift([])
    assert reduction.graph.n == 0
    assert graph.is_independent(chosen)
    assert graph.weight_of(chosen) == reduction.offset == optimum(graph)


@pytest.mark.parametrize("kind", ["unit", "spread"])
@pytest.mark.parametrize("n", [63, 64])
def test_a_component_may_fill_its_word(n, kind):
    graph = weigh(random_graph(n, 0.5, n), kind)
    assert without_small_components(graph).offset == networkx_optimum(graph)


def test_larger_and_harder_components_are_left_whole():
    pentagons = nx.disjoint_union_all([nx.cycle_graph(5)] * 12)  # cliques bound each badly
    nx.add_path(pentagons, range(0, 60, 5))
    hard = Graph.from_networkx(pentagons)
    graph = union([random_graph(65, 0.5, 0), Graph(3, [(0, 1), (1, 2)]), hard])
    reduction = without_small_components(graph)
    assert (reduction.graph.n, reduction.offset) == (65 + 60, 2)
    run = set_run(reduction.graph.n)
    HybridTuned().solve(reduction.graph, run)
    chosen = reduction.lift(run.solution)
    assert graph.is_independent(chosen)
    assert len(chosen) == networkx_optimum(random_graph(65, 0.5, 0)) + 2 + 24


def test_many_pieces_need_no_search_of_their_own():
    edges = np.array(nx.petersen_graph().edges) + 10 * np.arange(5000)[:, None, None]
    result = ddbench.solve(Graph(50_000, edges.reshape(-1, 2)))
    assert (result.status, result.objective, result.stats["kernel_n"]) == ("optimal", 20_000, 0)
