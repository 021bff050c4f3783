"""Files that other programs write are read as the graph that was saved, or refused."""

import ast
import re
from pathlib import Path

import networkx as nx
import pytest
from graph_files import advised
from other_writers import COUNTED_EDGES, EDGES, IN_ORDER, NAMED, NUMBERED_EDGES

import ddbench.formats
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.hints import Hints
from ddbench.formats.reading import GraphFile

WRITERS = EDGES | NUMBERED_EDGES | COUNTED_EDGES | NAMED | IN_ORDER
PETERSEN = nx.petersen_graph()
FROM_ONE = nx.relabel_nodes(nx.gnp_random_graph(60, 0.12, seed=2), lambda v: v + 1)
WITH_ISOLATED = nx.disjoint_union_all([nx.wheel_graph(6), nx.empty_graph(1), nx.cycle_graph(5)])
GRID = nx.grid_2d_graph(3, 3)
AWKWARD = [
    nx.path_graph(6),
    nx.star_graph(5),
    nx.complete_graph(4),
    nx.relabel_nodes(nx.cycle_graph(6), lambda v: v + 1),
    nx.relabel_nodes(nx.random_labeled_tree(12, seed=1), lambda v: v + 1),
]
WORDS = [nx.florentine_families_graph(), GRID, nx.Graph(nx.davis_southern_women_graph().edges)]


def saved(kind, graph, folder):
    WRITERS[kind](graph, folder / "graph.txt")
    return folder / "graph.txt"


def is_same(kind, read, graph):
    """Compare by the labels, or by the order of the vertices if the file has no labels."""
    if kind in IN_ORDER:
        return read.hash == Graph.from_networkx(graph).hash

    def named(labels, edges):
        return sorted(map(str, labels)), {frozenset(map(str, edge)) for edge in edges}

    edges = ([read.labels[v] for v in edge] for edge in read.edges.tolist())
    return named(read.labels, edges) == named(graph, graph.edges)


@pytest.mark.parametrize("kind", WRITERS)
def test_ordinary_graphs_are_read_without_a_flag(tmp_path, kind):
    graphs = [PETERSEN] if kind == "pandas, no index" else [PETERSEN, FROM_ONE]
    if kind not in EDGES | NUMBERED_EDGES:
        graphs.append(WITH_ISOLATED)
    for graph in graphs:
        assert is_same(kind, GraphFile(saved(kind, graph, tmp_path)).read().graph, graph)


@pytest.mark.parametrize(
    "kind", [k for k in EDGES | NAMED if re.match("networkx (edges|adj)|printed|node-link", k)]
)
@pytest.mark.parametrize("graph", [GRID, nx.line_graph(PETERSEN), nx.hypercube_graph(3)])
def test_tuples_are_vertices(tmp_path, kind, graph):
    assert is_same(kind, GraphFile(saved(kind, graph, tmp_path)).read().graph, graph)


def check_advice(path, is_right):
    """A refusal advises no flag at all, or flags that read the file, one of them rightly."""
    with pytest.raises(InputError) as caught:
        GraphFile(path).read()
    readings = [GraphFile(path, Hints(format)).read() for format in advised(str(caught.value))]
    assert not any(reading.doubtful for reading in readings)
    assert not readings or any(is_right(reading.graph) for reading in readings), caught.value


@pytest.mark.parametrize("kind", WRITERS)
def test_an_awkward_graph_is_read_rightly_or_refused_with_sound_advice(tmp_path, kind):
    for graph in AWKWARD + (WORDS if kind in EDGES | NAMED and "igraph" not in kind else []):
        path = saved(kind, graph, tmp_path)
        try:
            read = GraphFile(path).read().graph
        except InputError:
            check_advice(path, lambda read, graph=graph: is_same(kind, read, graph))
        else:
            assert (read.n, read.m) == (len(graph), graph.number_of_edges())
            assert sorted(read.degrees) == sorted(degree for _, degree in graph.degree)


@pytest.mark.parametrize(
    "text",
    [
        "0 1 0 1\n1 0 1 0\n0 1 0 1\n",
        "0\n1 0\n0 1 0\n1 0 1 0\n",
        "0 0 0 1 1 2\n1 4 5 2 6 3\n",
        "(0, 1)\n(0, 4\n(1, 2)\n(4, 2)\n",
        "0, 1)\n0, 4)\n1, 2)\n",
        "0: 1 5 2 7\n1: 0 5 2 9\n2: 0 7 1 9\n",
        "0 1,4,5\n1 2,6\n1 3,7\n",
        "New York Boston\nBoston San Jose\nSan Jose Los Angeles\n",
        "a 1 2\na 2 3\na 3 4\n",
        "4 3 7\n1 2\n2 3\n3 4\n1 4\n",
        "1 2\n2 3\nthe end\n3 4\n",
        "% bip unweighted\n1 1\n1 2\n2 1\n",
        "4 7\n1 2\n1 3\n2 3\n1 4\n2 4\n",
        "1. 0 1\n2. 0 4\n3. 1 2\n",
        "0: 0 1\n1: 0 4\n2: 1 2\n3: 2 4\n4: 3 4\n",
        "<0,1>\n<1,2>\n<0,2>\n",
        "source=0 target=1\nsource=0 target=2\nsource=1 target=2\n",
        ',0\n0,"(0, 1)"\n1,"(1, 2)"\n2,"(0, 2)"\n',
        '{"0": {"0": 1, "1": 1, "2": 2}, "1": {"0": 2, "1": 3, "2": 3}}',
        "1 a\n2 b\n3 c\n#\n1 2\n2 3\n1 3\n",
        "[1] 1--2 1--5 1--6\n[4] 2--3 2--7 3--4\n",
    ],
)
def test_a_file_that_no_format_fits_is_refused_without_a_flag(tmp_path, text):
    (tmp_path / "graph.txt").write_text(text)
    check_advice(tmp_path / "graph.txt", lambda _: False)


def test_no_error_message_names_a_format_flag_except_through_the_checked_advice():
    sources = Path(ddbench.formats.__file__).parent.rglob("*.py")
    nodes = (node for file in sources for node in ast.walk(ast.parse(file.read_text())))
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    errors = [ast.unparse(call) for call in calls if ast.unparse(call.func).endswith("Error")]
    assert len(errors) > 50
    assert [error for error in errors if "--format" in error] == []


@pytest.mark.parametrize("kind", [*NAMED, *IN_ORDER, "printed list", "n in words", "twin-width"])
def test_a_file_that_is_cut_short_is_not_read_in_silence(tmp_path, kind):
    path = saved(kind, FROM_ONE, tmp_path)
    data = path.read_bytes()
    middle = len(data) * 2 // 3
    path.write_bytes(data[: data.rfind(b"\n", 0, middle) + 1 or middle])
    try:
        reading = GraphFile(path).read()
    except InputError:
        return
    assert reading.remarks or "Pajek" in kind  # Pajek does not count its edges
