import re
from collections import defaultdict

import pytest
from oracles import networkx_optimum
from public_graphs import hamming

from ddbench.instances import catalogue
from ddbench.instances.catalogue import identify, public_graphs, public_suites
from ddbench.instances.folders import stem


def test_the_suites_have_their_sizes():
    sizes = {name: len(suite.graphs) for name, suite in public_suites().items()}
    assert sizes == {
        "dimacs": 78,
        "bhoslib": 41,
        "pace2019": 200,
        "sloane": 23,
        "networks": 9,
        "weighted": 243,
        "weighted-sparse": 47,
    }
    assert len({graph.name for graph in public_graphs()}) == len(public_graphs()) == 641


def test_every_file_is_pinned_and_every_value_has_a_source(tmp_path):
    for graph in public_graphs():
        assert stem(tmp_path / graph.file_name) == graph.name
        assert graph.optimum is None or graph.best is None
        assert bool(catalogue.source_of(graph)) == bool(graph.optimum or graph.best)
        assert graph.clique_hash or not graph.complement
        if graph.suite != "sloane" or graph.repository:
            assert re.fullmatch("[0-9a-f]{40}", catalogue.repository(graph.repository).commit)
            assert re.fullmatch("[0-9a-f]{64}", graph.sha256)


def test_a_graph_with_two_names_has_one_value():
    values = defaultdict(set)
    for graph in public_graphs():
        values[graph.hash].add((graph.optimum, graph.best))
    assert len(values) < len(public_graphs())
    assert all(len(found) == 1 for found in values.values())


@pytest.mark.parametrize("distance", [2, 4])
def test_a_graph_built_from_its_definition_is_recognised(distance):
    cliques = hamming(6, distance)
    public = identify("independent-set", cliques.complement().hash)
    assert public.name == f"hamming6-{distance}"
    assert public.optimum == networkx_optimum(cliques.complement())
    assert identify("independent-set", cliques.hash) is None
    assert identify("clique", cliques.hash) == public
