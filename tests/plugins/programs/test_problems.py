"""A program solves its own problem, whichever of the three is asked."""

import itertools
import json
import shutil

import networkx as nx
import pytest

from ddbench import Graph, solve
from ddbench.plugins.specs import create_solver

PATH = Graph(7, [(v, v + 1) for v in range(6)], range(1, 8))

needs_cliquer = pytest.mark.skipif(not shutil.which("cliquer"), reason="cliquer is not installed")


def program(folder, script, keys):
    patterns = "solution = '^x(.*)'\nsize = '^size (.*)'\nbound = '^bound (.*)'\noptimal = '^done'"
    command = json.dumps(["sh", "-c", script, "sh", "{graph}"])
    (folder / "mine.toml").write_text(f"command = {command}\n{keys}\n[patterns]\n{patterns}")
    return str(folder / "mine.toml")


@needs_cliquer
@pytest.mark.parametrize("problem", ["independent-set", "clique", "cover"])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(("n", "density"), [(0, 0), (1, 0), (6, 0), (6, 1), (20, 0.2), (20, 0.6)])
def test_the_real_cliquer_agrees_with_networkx(problem, weighted, n, density):
    network = nx.gnp_random_graph(n, density, seed=n)
    quarters = [(7 * v + 3) % 13 - 2 if weighted else 4 for v in range(n)]
    cliques = network.copy() if problem == "clique" else nx.complement(network)
    nx.set_node_attributes(cliques, {v: max(w, 0) for v, w in enumerate(quarters)}, "weight")
    best = nx.max_weight_clique(cliques)[1]
    expected = (sum(quarters) - best if problem == "cover" else best) / 4
    graph = Graph(n, list(network.edges), weights=[w / 4 for w in quarters] if weighted else None)
    result = solve(graph, "cliquer", problem=problem)
    assert (result.status, result.objective, result.verified) == ("optimal", expected, True)


def test_a_clique_program_gets_a_large_sparse_graph_as_it_is(tmp_path):
    edges = [*itertools.pairwise(range(30_000)), (0, 2)]
    script = 'grep -q "^p edge 30000 30000$" "$1" && echo x 1 2 3'
    spec = program(tmp_path, script, 'problem = "clique"')
    assert solve(Graph(30_000, edges), spec, problem="clique").solution == (0, 1, 2)


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("echo x 1 3 5 7; echo bound 1.5", ("timeout", 4, 2, (1, 3, 5, 7))),
        ("echo size 5; echo size 3; echo done", ("optimal", 3, 3, None)),
        ("echo x 1 3 5 7; echo x 2 4 6; echo bound 3", ("optimal", 3, 3, (2, 4, 6))),
        ("echo x 1 3 5 7; echo done", ("wrong", 4, 4, (1, 3, 5, 7))),
        ("echo x 2 4 6; echo x 2 4", ("wrong", 2, 0, None)),
        ("echo x 2 4 6; printf 'size 1'; exit 1", ("error", 3, 0, (2, 4, 6))),
    ],
)
def test_a_cover_and_its_lower_bound_are_recorded_as_they_are(tmp_path, script, expected):
    result = solve(PATH, program(tmp_path, script, 'problem = "cover"'), problem="cover")
    assert (result.status, result.objective, result.bound, result.solution) == expected


def test_a_stored_file_may_ask_for_the_complement_and_give_a_cover(tmp_path):
    script = 'grep -q "^p edge 7 15$" "$1" && echo x 2 4 6'
    spec = program(tmp_path, script, "complement = true\ncover = true")
    assert solve(PATH, spec).solution == (1, 3, 5, 7)


# As release 30e72a3 stored them, when the files said complement = true or cover = true.
@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("cliquer", "5dd318b4c831"),
        ("kamis", "64992dc2ef1c"),
        ("momc", "8997d27aaba9"),
        ("pace", "fe222ff9171d"),
        ("pace-heuristic", "dcd340e7f222"),
        ("tsm-mwc", "210bccb6ea5b"),
    ],
)
def test_a_shipped_file_keeps_the_digest_of_its_stored_runs(name, digest):
    assert create_solver(name).digests["solver_file"] == digest
