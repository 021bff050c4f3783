import shutil

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import graphs, optimum, random_graph, weighted

import ddbench

GRAPH = random_graph(14, 0.3, seed=1)


@given(graphs(14) | weighted(graphs(14)), st.integers(1, 4), st.sampled_from(["min", "input"]))
def test_the_three_kinds_enclose_the_optimum(graph, width, order):
    exact, relaxed, restricted = (
        ddbench.diagram(graph, kind, width, order=order)
        for kind in ("exact", "relaxed", "restricted")
    )
    assert restricted.bound <= exact.bound == optimum(graph) <= relaxed.bound
    assert graph.weight_of(exact.solution) == exact.bound
    assert exact.exact
    assert all(graph.is_independent(each.solution) for each in (exact, relaxed, restricted))
    assert all(len(layer.nodes) <= width for layer in relaxed.layers + restricted.layers)


@given(graphs(14) | weighted(graphs(14)), st.integers(1, 4), st.sampled_from(["frontier", "lel"]))
def test_an_optimal_set_passes_through_the_cutset(graph, width, cutset):
    relaxed = ddbench.diagram(graph, "relaxed", width, cutset=cutset)
    through = [node.value + optimum(graph, node.state) for node in relaxed.cutset]
    assert max([graph.weight_of(relaxed.solution), *through]) == optimum(graph)


def test_it_is_in_the_callers_labels_and_order():
    graph = nx.path_graph("abc")
    exact = ddbench.diagram(graph, "exact", order="input")
    assert [layer.vertex for layer in exact.layers] == ["a", "b", "c"]
    assert exact.solution == {"a", "c"}


def test_weights_are_shown_as_given_and_useless_vertices_are_left_out():
    weights = {"a": 0.1, "b": 0.25, "c": 0.2, "d": -1, "e": 0}
    exact = ddbench.diagram(nx.path_graph("abcde"), "exact", order="input", weights=weights)
    assert (exact.bound, exact.solution) == (0.3, {"a", "c"})
    assert [layer.vertex for layer in exact.layers] == ["a", "b", "c"]
    dot = exact.to_dot()
    assert r"vertex b\nweight 0.25" in dot
    assert "of length 0.30." in dot
    assert dot.count('style=solid, color="#0072B2"') == 2


def test_a_drawing_marks_zero_arcs_merges_the_cutset_and_one_longest_path():
    relaxed = ddbench.diagram(GRAPH, width=2)
    dot = relaxed.to_dot()
    assert dot.count("style=dashed") == sum(len(layer.nodes) for layer in relaxed.layers)
    assert dot.count("style=dotted") > 0
    assert dot.count("peripheries=2") == len(relaxed.cutset) > 0
    assert dot.count('style=solid, color="#0072B2"') == relaxed.bound


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_a_notebook_shows_a_picture_or_else_a_table():
    assert "<svg" in ddbench.diagram(GRAPH)._repr_html_()
    too_large = ddbench.diagram(nx.path_graph([f"<v{i}>" for i in range(70)]))._repr_html_()
    assert "<table" in too_large
    assert "&lt;v0&gt;" in too_large


@pytest.mark.parametrize(
    "argument", [{"kind": "loose"}, {"width": 0}, {"cutset": 1}, {"order": ""}]
)
def test_a_bad_argument_is_named(argument):
    with pytest.raises(ddbench.InputError, match=next(iter(argument))):
        ddbench.diagram(GRAPH, **argument)


def test_a_diagram_of_float_weights_is_in_their_units():
    drawn = ddbench.diagram(ddbench.Graph(3, [(0, 1)], weights=[1 / 3, 1 / 7, 2 / 3]), "exact")
    assert drawn.bound == 1 / 3 + 2 / 3
    assert "0.333" in drawn.to_dot()
