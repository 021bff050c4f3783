import networkx as nx
import numpy as np
import pytest

from ddbench import InputError, generate
from ddbench.generators.families import FAMILIES, Settings, generate_graph, highest_density


def edge_counts(graph):
    """The edges in the first half, in the second, and between them."""
    ends_in_first = (graph.edges < graph.n // 2).sum(axis=1)
    return tuple(int(np.sum(ends_in_first == ends)) for ends in (2, 0, 1))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("density", [10, 30])
def test_the_density_is_reached(family, density):
    graph = generate_graph(family, 121, density, seed=1)
    assert graph.n == 121
    assert 100 * graph.density == pytest.approx(density, abs=1.5)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_seed_decides_the_graph(family):
    first, again, other = (generate_graph(family, 40, 25, seed).hash for seed in (3, 3, 4))
    assert first == again != other


@pytest.mark.parametrize("family", FAMILIES)
def test_tiny_sizes_and_extreme_densities_work(family):
    for n in range(7):
        assert generate_graph(family, n, 0, seed=0).m == 0
        assert generate_graph(family, n, 100, seed=0).n == n


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_builds_the_densest_graph_it_can(family):
    reached = 100 * generate_graph(family, 60, 100, seed=0).density
    assert highest_density(family, 60) - 2 <= reached <= highest_density(family, 60) + 1e-9


def test_ring_degree_and_attachments_follow_their_formulas():
    assert generate_graph("WS", 250, 30, seed=0).m == 250 * 37
    assert generate_graph("BA", 250, 30, seed=0).m == 46 * (250 - 46)


def test_mixed_halves_share_the_edges_and_one_percent_are_links():
    assert edge_counts(generate_graph("WSBA", 250, 14, seed=0)) == (2125, 2100, 156)
    er, ba, links = edge_counts(generate_graph("ERBA", 250, 20, seed=0))
    assert (er / ba, links) == (pytest.approx(1.85, abs=0.1), 156)


def test_what_a_half_cannot_hold_goes_to_the_links():
    graph = generate_graph("BAHK", 100, 70, seed=0)
    ba, _, links = edge_counts(graph)
    assert (ba, links) == (25 * 25, round(0.7 * 4950) - 2 * 25 * 25)


def test_each_setting_has_its_effect():
    ring = generate_graph("WS", 50, 20, 0, Settings(rewiring=0))
    assert set(ring.degrees) == {10}
    loose, tight = (generate_graph("HK", 200, 3, 0, Settings(triad=p)) for p in (0, 1))
    clustering = [nx.transitivity(nx.Graph(graph.edges.tolist())) for graph in (loose, tight)]
    assert clustering[1] > 2 * clustering[0]
    assert edge_counts(generate_graph("WSBA", 100, 20, 0, Settings(link_fraction=0.05)))[2] == 125
    er, ws, _ = edge_counts(generate_graph("ERWS", 200, 20, 0, Settings(er_ratio=1)))
    assert er / ws == pytest.approx(1, abs=0.1)


def test_the_second_part_can_be_small():
    graph = generate_graph("ERWS", 250, 20, 0, Settings(er_ratio=1, second_size=50))
    first, second = graph.subgraph(range(200)), graph.subgraph(range(200, 250))
    assert graph.m - first.m - second.m == 200 * 50 // 100
    assert [first.density, second.density] == pytest.approx([0.29, 0.29], abs=0.02)
    with pytest.raises(InputError, match="second part of 50"):
        generate(families="ERWS", sizes=50, second_size=50)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("XY", 10, 20), "unknown family"),
        (("ER", -1, 20), "size"),
        (("ER", 10, 150), "density"),
        (("ER", 10, float("nan")), "densities"),
        (("ER", 10**6, 20), "over the limit"),
    ],
)
def test_bad_parameters_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        generate(families=arguments[0], sizes=arguments[1], densities=arguments[2])
