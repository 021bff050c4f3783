import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kernel_diagrams import compile_diagram
from oracles import graphs, optimum, random_graph

from ddbench.solvers.engines.diagram.diagram import ROOT, TERMINAL, Rules
from ddbench.solvers.engines.diagram.width import select
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import kernel

rules = st.builds(
    Rules,
    width=st.sampled_from([1, 2, 3, 5, 16]),
    frontier=st.booleans(),
    min_order=st.booleans(),
    exact_first=st.booleans(),
    cover=st.just(False),
    propagate=st.booleans(),
)
many = settings(max_examples=200)


def solutions(diagram, node=ROOT):
    here = diagram.nodes[node]
    if not here.state:
        return [frozenset()]
    vertex = diagram.order[here.layer]
    return solutions(diagram, here.zero) + [s | {vertex} for s in solutions(diagram, here.one)]


@given(graphs(10).filter(lambda graph: graph.n))
def test_an_exact_diagram_has_one_path_for_each_independent_set(graph):
    paths = solutions(compile_diagram(graph, Rules(width=10**6), relaxed=True))
    subsets = ([v for v in range(graph.n) if mask >> v & 1] for mask in range(2**graph.n))
    assert sorted(map(sorted, paths)) == sorted(filter(graph.is_independent, subsets))


@many
@given(graphs(), rules)
def test_the_optimum_lies_between_the_restricted_and_the_relaxed_diagram(graph, rules):
    restricted = compile_diagram(graph, rules, relaxed=False)
    relaxed = compile_diagram(graph, rules, relaxed=True)
    assert graph.is_independent(restricted.best_path)
    assert len(restricted.best_path) == restricted.nodes[TERMINAL].value
    assert len(restricted.best_path) <= optimum(graph) <= relaxed.nodes[TERMINAL].value


@many
@given(graphs(), rules, st.booleans())
def test_the_cutset_loses_no_optimum_and_its_local_bounds_hold(graph, rules, cover):
    diagram = compile_diagram(graph, rules._replace(cover=cover), relaxed=True)
    reached = [len(diagram.best_path)]
    for entry in diagram.cutset:
        state = diagram.nodes[entry.node].state
        assert all(graph.is_independent([*entry.path, v]) for v in state)
        assert len(state) < graph.n
        reached.append(len(entry.path) + optimum(graph, state))
        assert reached[-1] <= (max(entry.bound, reached[0]) if cover else entry.bound)
    assert max(reached) == optimum(graph)


@given(graphs(), rules, st.booleans())
def test_no_layer_is_wider_than_the_width(graph, rules, relaxed):
    diagram = compile_diagram(graph, rules, relaxed)
    layers = [node.layer for node in diagram.nodes.values() if node.zero is not None]
    assert np.bincount(layers, minlength=1).max() <= rules.width


@pytest.mark.parametrize("seed", range(5))
def test_min_picks_the_vertex_in_the_fewest_waiting_states(seed):
    graph = random_graph(30, 0.2, seed)
    diagram = compile_diagram(graph, Rules(width=10**6), relaxed=True)
    waiting = {frozenset(range(graph.n))}
    for vertex in diagram.order:
        counts = np.bincount([v for state in waiting for v in state])
        assert counts[vertex] == counts[counts > 0].min()
        closed = {vertex, *graph.neighbours(vertex).tolist()}
        waiting = {s - {vertex} for s in waiting} | {s - closed for s in waiting if vertex in s}
    assert waiting == {frozenset()}


@given(graphs(), st.integers(2, 5))
def test_merging_keeps_the_longest_paths(graph, width):
    nodes = compile_diagram(graph, Rules(width=width), relaxed=True).nodes
    for merged in {node.merged_into for node in nodes.values()} - {None}:
        parts = [node for node in nodes.values() if node.merged_into == merged]
        layer = [n for n in nodes.values() if n.layer == parts[0].layer and n.zero is not None]
        assert set(nodes[merged].state) == {v for part in parts for v in part.state}
        assert max(part.value for part in parts) == min(node.value for node in layer)


@kernel
def key_at(keys, size, place):
    return select(keys, size, place)


@given(st.lists(st.integers(0, 2**63 - 1) | st.integers(0, 2), min_size=1), st.data())
def test_selection_agrees_with_sorting(values, data):
    place = data.draw(st.integers(0, len(values) - 1))
    assert key_at(Ints.of(values, np.int64), len(values), place) == sorted(values)[-1 - place]
