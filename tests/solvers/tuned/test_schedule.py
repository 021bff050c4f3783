from collections import Counter
from itertools import combinations, islice, product
from types import SimpleNamespace

import networkx as nx

from ddbench.core.graph import Graph
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned import provers, schedule
from ddbench.solvers.tuned.piece import Piece, Settings
from ddbench.solvers.tuned.schedule import Row, take_turns


def test_engines_get_turns_by_their_start_their_stride_and_their_option():
    turns = []

    def engine(name, factor=1):
        return lambda piece: (turns.append(name) or factor for _ in range(10**6))

    table = [
        Row(engine("plain")),
        Row(engine("late"), start=lambda piece: 50),
        Row(engine("slow"), option="on", stride=10),
        Row(engine("stalled", factor=100), longest=4),
        Row(engine("unfit"), when=lambda piece: False),
        Row(engine("switched off"), option="off"),
    ]
    piece = Piece(Graph(1), set_run(1), Settings(frozenset({"on"})))
    list(islice(take_turns(table, piece), 186))  # a hundred rounds, and the start of the late one
    assert Counter(turns) == {"plain": 100, "late": 50, "slow": 10, "stalled": 25}


def test_every_piece_has_a_search_that_can_close_it_and_no_engine_twice():
    limits = schedule.SMALL, schedule.LARGE, schedule.VAST, 16_384, schedule.MOST_FOR_THE_ILP
    sizes = [limit + past for limit in limits for past in (0, 1)]
    for n, degree, weighted in product(sizes, (3, 7.5, 10, 12, 20, 24, 100), (False, True)):
        graph = SimpleNamespace(n=n, mean_degree=degree, density=degree / n, weighted=weighted)
        piece = SimpleNamespace(graph=graph, usual_degree=degree, uses=lambda option: True)
        engines = [row.engine for row in schedule.HYBRID if row.when(piece)]
        reducing = {provers.branch_and_reduce, provers.branch_and_reduce_alone} & {*engines}
        assert len(engines) == len({*engines})
        assert len(reducing) <= 1
        assert reducing or provers.clique_search in engines
        assert n <= 16_384 or provers.clique_search not in engines


def test_a_large_clique_does_not_change_the_engines_of_a_thin_graph():
    def engines(edges):
        piece = Piece(Graph(1500, edges), set_run(1500), Settings(frozenset({"sparse"})))
        return [row for row in schedule.HYBRID if row.when(piece)]

    thin = list(nx.random_regular_graph(6, 1500, seed=0).edges)
    assert engines([*thin, *combinations(range(400), 2)]) == engines(thin)
