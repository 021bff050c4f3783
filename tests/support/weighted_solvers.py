"""A solver that takes weights and needs no kernel, for tests of the harness."""

import networkx as nx

from ddbench import Solver


class Heaviest(Solver):
    takes_weights = True

    def solve(self, graph, run):
        weights = graph.weights.tolist() if graph.weighted else [1] * graph.n
        assert all(type(weight) is int and weight > 0 for weight in weights)
        other = nx.complete_graph(graph.n)
        other.remove_edges_from(graph.edges.tolist())
        nx.set_node_attributes(other, dict(enumerate(weights)), "weight")
        vertices, weight = nx.max_weight_clique(other)
        run.report_set(vertices)
        run.report_bound(weight)
