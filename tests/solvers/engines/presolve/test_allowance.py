import networkx as nx
import pytest
from ticking import use_ticking_clock

from ddbench.core.deadline import at_most
from ddbench.core.graph import Graph
from ddbench.solvers.engines.presolve.allowance import Allowance


def looks_until_spent(allowance, removed):
    return next(look for look in range(2000) if allowance.is_spent(removed, 100))


@pytest.mark.parametrize(("removed", "share"), [(0, 0.2), (50, 0.6), (100, 1)])
def test_a_round_earns_time_by_removing_vertices(monkeypatch, removed, share):
    use_ticking_clock(monkeypatch)
    with at_most(1000):
        allowance = Allowance()
        assert allowance.begins(Graph(100))
        assert looks_until_spent(allowance, removed) == pytest.approx(1000 * share, abs=3)
        assert not allowance.begins(Graph(100))


@pytest.mark.parametrize(
    ("graph", "share"), [(nx.complete_bipartite_graph(50, 50), 0.5), (nx.caveman_graph(20, 5), 0.2)]
)
def test_the_lp_rule_gets_half_unless_cliques_show_it_to_be_hopeless(monkeypatch, graph, share):
    use_ticking_clock(monkeypatch)
    with at_most(1000):
        (allowance := Allowance()).begins(Graph.from_networkx(graph))
        with allowance.for_the_lp():
            assert looks_until_spent(allowance, 0) == pytest.approx(1000 * share, abs=10)


def test_a_graph_that_could_not_even_be_loaded_in_time_gets_no_round():
    with at_most(1):
        assert not Allowance().begins(Graph(10**7))
    assert Allowance().begins(Graph(10**7))
