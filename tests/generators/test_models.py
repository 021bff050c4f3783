import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from oracles import networkx_optimum

import ddbench
from ddbench.generators.families import FAMILIES
from ddbench.generators.geometric import filled_sites, hyperbolic_edges, lattice_side
from ddbench.generators.models import MODELS, random_state
from ddbench.generators.suites import Group, Recipe
from ddbench.instances.catalogue import public_suites
from ddbench.instances.manifest import read_manifest
from ddbench.runner.experiments.experiment_file import read_experiment_file

HASHES = {
    "RB-450-01": "0c2720f489bb6a88e675b755a5a30419",
    "SAT-1278-01": "85ce8d852928e2bcd61fc8258ce721af",
    "REG-300-degree3-01": "6a7d5686374b4e3daa3616be7dc5813b",
    "HYP-1000-degree10-01": "b17e41c40b75d4ffda976367680f0ba3",
    "UD-1000-degree10-01": "5169bbf9609e6edfb489a062a9d7c8b5",
    "KING-180-01": "8eba0f7fc875b9f2406140c3e2817bae",
    "CORE-600-01": "20ed45f7e22a8cb416bbde45c466ffd8",
    "1DC-128": "b8fa6966df1239eb68feeaac9f120147",
    "2DC-128": "6b8766cea9d3a4d83326a9b270290804",
    "1TC-128": "2615f276743aa837a1b27d4092e0f2d1",
    "1ET-128": "b599df9591c4e137d8414db75611b056",
    "1ZC-128": "cd1c2e84e7c60b1d31ed7c54e0afdb8f",
}


def one(family, size=None, **settings):
    return ddbench.generate(families=family, sizes=size, count=1, **settings)[0]


def test_each_seed_keeps_its_graph():
    graphs = ddbench.generate(families=[name for name in MODELS if name not in FAMILIES], count=1)
    assert {graph.name: graph.hash for graph in graphs} == HASHES


def test_all_families_still_means_the_papers_ten():
    assert [graph.family for graph in ddbench.generate(sizes=10, count=1)] == list(FAMILIES)


@pytest.mark.parametrize("family", ["RB", "SAT", "REG", "HYP", "UD", "KING", "CORE"])
def test_numbers_and_seeds_give_different_graphs(family):
    graphs = [g for s in (0, 1) for g in ddbench.generate(families=family, sizes=60, seed=s)]
    assert len({graph.hash for graph in graphs}) == len({graph.name for graph in graphs}) == 10


@pytest.mark.parametrize(
    ("family", "settings"),
    [("RB", {}), ("RB", {"tightness": 0.9, "alpha": 1}), ("SAT", {}), ("SAT", {"clause_ratio": 1})],
)
def test_the_planted_optimum_is_the_optimum(family, settings):
    for graph in ddbench.generate(families=family, sizes=[0, 9, 24, 36], count=3, **settings):
        assert graph.optimum == networkx_optimum(graph)


def test_the_planted_optimum_is_in_the_manifest(tmp_path):
    ddbench.generate(families=["rb", "sat", "1dc"], sizes=60, count=1, out=tmp_path)
    optima = {entry.file: entry.optimum for entry in read_manifest(tmp_path).values()}
    assert optima == {"RB-60-01.dimacs": 10, "SAT-60-01.dimacs": 20, "1DC-64.dimacs": 10}


@pytest.mark.parametrize("family", ["RB", "SAT"])
def test_the_cliques_cannot_be_read_off_the_numbering(family):
    graph = one(family)
    consecutive = (graph.edges[:, 1] - graph.edges[:, 0] == 1).sum() / (graph.n - 1)
    assert consecutive < graph.density + 0.1  # unshuffled, it would be over two thirds


def test_model_rb_has_the_shapes_and_densities_of_bhoslib():
    for public in public_suites()["bhoslib"].graphs[:20:5]:
        graph = one("RB", public.n)
        assert (graph.n, graph.optimum) == (public.n, public.optimum)
        assert graph.m == pytest.approx(public.m, rel=0.03)


def test_sloanes_graphs_have_the_hashes_of_the_published_ones():
    for public in public_suites()["sloane"].graphs:
        [graph] = ddbench.generate(families=public.family, sizes=public.n, count=5, seed=3)
        assert (graph.hash, graph.optimum) == (public.hash, public.optimum)


@pytest.mark.parametrize(
    ("n", "asked", "degree"),
    [(300, {}, 3), (21, {"degree": 4}, 4), (21, {"densities": 90}, 18), (6, {"degree": 5}, 5)],
)
def test_regular_graphs_are_regular(n, asked, degree):
    assert one("REG", n, **asked).degrees.tolist() == [degree] * n


@pytest.mark.parametrize("family", ["HYP", "UD"])
@pytest.mark.parametrize(("asked", "degree"), [({}, 10), ({"densities": 30}, 119.7)])
def test_the_mean_degree_is_as_asked(family, asked, degree):
    assert one(family, 400, **asked).degrees.mean() == pytest.approx(degree, rel=0.01)


def test_a_unit_disk_graph_joins_exactly_the_points_within_one_distance():
    graphs = ddbench.generate(families="UD", sizes=80, count=1)
    points = random_state(Recipe(Group("UD", 80), 1).seed).random_sample((80, 2))
    edges = {tuple(edge) for edge in graphs[0].edges.tolist()}
    radius = max(math.dist(points[u], points[v]) for u, v in edges)
    assert edges == {p for p in combinations(range(80), 2) if math.dist(*points[[*p]]) <= radius}


@pytest.mark.parametrize("limit", [0.5, 3, 9])
def test_the_search_by_rings_finds_every_hyperbolic_edge(limit):
    rng = np.random.default_rng(1)
    r, angles = limit * np.sqrt(rng.random(300)), 2 * np.pi * rng.random(300)
    cosines = np.cos(angles[:, None] - angles)
    cosh = np.outer(np.cosh(r), np.cosh(r)) - np.outer(np.sinh(r), np.sinh(r)) * cosines
    expected = np.argwhere(np.triu(cosh <= np.cosh(limit), 1)).tolist()
    assert sorted(map(sorted, hyperbolic_edges(r, angles, limit).tolist())) == expected


def test_a_lower_exponent_gives_larger_hubs():
    hubs = [one("HYP", 2000, exponent=exponent).degrees.max() for exponent in (2.2, 8)]
    assert hubs[0] > 5 * hubs[1]


def test_a_full_lattice_is_the_kings_graph():
    board = nx.strong_product(nx.path_graph(7), nx.path_graph(7))
    edges = [(7 * a + b, 7 * c + d) for (a, b), (c, d) in board.edges]
    assert one("KING", sides=7, filling=1).hash == ddbench.Graph(49, edges).hash


def test_the_neutral_atom_benchmark_is_asked_for_by_its_side():
    graph = one("KING", sides=70)
    assert (graph.name, graph.n, graph.hash) == ("KING-3920-01", 3920, one("KING", 3920).hash)
    assert graph.m == pytest.approx(0.8**2 * 2 * 69 * 139, rel=0.02)
    for filling in (0.3, 0.8, 1):
        sides = range(3, 200)
        assert [lattice_side(filled_sites(side, filling), filling) for side in sides] == [*sides]


def test_a_size_that_a_family_lacks_becomes_the_nearest(caplog):
    graphs = ddbench.generate(families=["RB", "SAT", "REG", "1ZC"], sizes=101, count=1)
    assert [graph.group for graph in graphs] == ["RB-104", "SAT-102", "REG-102-degree3", "1ZC-128"]
    assert [graph.n for graph in graphs] == [104, 102, 102, 128]
    assert "RB has no graph of 101 vertices, so it gets 104" in caplog.text


def test_a_density_applies_only_where_it_makes_sense():
    graphs = ddbench.generate(families=["ER", "UD", "1DC", "KING"], sizes=16, densities=[10, 20])
    groups = ["ER-16-10", "ER-16-20", "UD-16-10", "UD-16-20", "1DC-16", "KING-16"]
    assert list(dict.fromkeys(graph.group for graph in graphs)) == groups
    assert (len(graphs), graphs[20].name, graphs[21].name) == (26, "1DC-16", "KING-16-01")


@pytest.mark.parametrize("family", MODELS)
def test_the_smallest_graphs_can_be_built(family):
    graphs = ddbench.generate(families=family, sizes=[0, 1, 2, 3], densities=[0, 50, 100], count=1)
    assert [graph.n for graph in graphs] == [int(graph.group.split("-")[1]) for graph in graphs]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"families": "KING", "filling": 80}, "a share, such as 0.8"),
        ({"families": "ER", "sides": 7}, "--sides is for king's graphs"),
        ({"families": "REG", "degree": 2.5}, "a whole number"),
        ({"families": "UD", "sizes": 8}, "cannot have a degree of 10"),
        ({"families": "2DC", "sizes": 2**20}, "limit of 100,000,000 edges"),
        ({"families": "RB", "sizes": 10**6}, "limit of 100,000,000 edges"),
        ({"families": "KINGS"}, "did you mean 'KING'"),
        ({"suite": "dimacs"}, "ddbench fetch dimacs"),
    ],
)
def test_bad_requests_are_refused(arguments, cause):
    with pytest.raises(ddbench.InputError, match=cause):
        ddbench.generate(**arguments)


def test_an_experiment_file_asks_for_the_same_graphs(tmp_path):
    text = '[generate]\nfamilies = ["king", "REG"]\nsizes = 20\nsides = 5\nfilling = 0.6\n'
    (tmp_path / "study.toml").write_text(text)
    [suite] = read_experiment_file(tmp_path / "study.toml").suites
    graphs = ddbench.generate(families=["KING", "REG"], sizes=20, sides=5, filling=0.6)
    assert [(r.name, r.graph().hash) for r in suite] == [(g.name, g.hash) for g in graphs]
