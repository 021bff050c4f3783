import json
import random
from pathlib import Path

import networkx as nx
import pytest

import ddbench
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.generators.mutations import MOVES, draw_mutation, mutated
from ddbench.generators.suites import Group, Recipe
from ddbench.instances.manifest import read_manifest

SAMPLES = Path(__file__).parents[1] / "samples"
GRAPH = Recipe(Group("ER", 30, 25), 1).graph()


def after(move, amount):
    graph = nx.empty_graph(30)
    graph.add_edges_from(mutated(GRAPH, f"{move}:{amount}:7").edges.tolist())
    return graph


def test_the_moves_make_the_structure_that_they_are_named_for():
    assert (after("drop", 1).size(), after("add", 1).size()) == (GRAPH.m - 1, GRAPH.m + 1)
    assert nx.transitivity(after("close", 40)) > 0.3 > 0.2 > nx.transitivity(after("open", 30))
    assert nx.is_bipartite(after("bipartite", GRAPH.m))
    assert max(map(len, nx.find_cliques(after("clique", 12)))) >= 12
    assert max(map(len, nx.find_cliques(nx.complement(after("independent", 15))))) >= 15
    assert sorted(map(len, nx.connected_components(after("cut", 15))))[-1] <= 15
    assert len({frozenset(near) for near in after("twins", 10).adj.values()}) == 25
    assert mutated(GRAPH, "even:60:7").degrees.std() < 0.6 * GRAPH.degrees.std()
    turned = after("rotate", 2)
    assert all(turned.has_edge((u + 10) % 30, (v + 10) % 30) for u, v in turned.edges)


@pytest.mark.parametrize("graph", [Graph(0), Graph(1), Graph(5), Graph(2, [(0, 1)]), GRAPH])
def test_any_move_applies_to_any_graph(graph):
    rng = random.Random(1)
    for mutation in [f"{move}:999:1" for move in MOVES] + [draw_mutation(graph, rng)]:
        assert mutated(graph, mutation).n == graph.n


@pytest.mark.parametrize("sample", ["manifest-1", "manifest-2", "manifest-3"])
def test_a_manifest_makes_its_graphs_again(sample, tmp_path):
    listed = {name: x for name, x in read_manifest(SAMPLES / sample).items() if x.seed is not None}
    graphs = ddbench.generate(manifest=SAMPLES / sample / "manifest.jsonl", out=tmp_path)
    assert [graph.hash for graph in graphs] == [entry.hash for entry in listed.values()]
    assert {name: (x.hash, x.order) for name, x in read_manifest(tmp_path).items()} == {
        name: (x.hash, x.order) for name, x in listed.items()
    }
    assert all(ddbench.read_graph(tmp_path / name).hash == x.hash for name, x in listed.items())


def test_the_sample_pins_every_move():
    entries = read_manifest(SAMPLES / "manifest-3").values()
    assert {each.partition(":")[0] for entry in entries for each in entry.mutations} == set(MOVES)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"mutations": ["add:6:100"]}, "another hash"),
        ({"mutations": ["melt:1:1"]}, "upgrade ddbench"),
        ({"parameters": {}}, "does not say how"),
        ({"seed": None}, "no generated graphs"),
    ],
)
def test_a_manifest_that_does_not_give_its_graph_writes_nothing(change, cause, tmp_path):
    line = (SAMPLES / "manifest-3" / "manifest.jsonl").read_text().splitlines()[0]
    (tmp_path / "theirs.jsonl").write_text(json.dumps(json.loads(line) | change))
    with pytest.raises(InputError, match=cause):
        ddbench.generate(manifest=tmp_path / "theirs.jsonl", out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_mutation_voids_a_planted_optimum():
    assert Recipe(Group("SAT", 30), 1, mutations=("drop:9:1",)).optimum("", {}) is None
