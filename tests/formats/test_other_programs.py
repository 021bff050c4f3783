"""Files that other programs write are read as the graph that was saved, or refused with advice."""

import ast
import re
from pathlib import Path

import networkx as nx
import pytest
from other_writers import ALL, EDGES, IN_ORDER, NAMED, NUMBERED_EDGES
from round_trips import FAULTS, WRITERS, drawn, outcome

import ddbench.formats
from ddbench.core.errors import InputError
from ddbench.formats.reading import GraphFile

pytestmark = pytest.mark.usefixtures("intact_files")

PETERSEN = nx.petersen_graph()
FROM_ONE = nx.relabel_nodes(nx.gnp_random_graph(60, 0.12, seed=2), lambda v: v + 1)
WITH_ISOLATED = nx.disjoint_union_all([nx.wheel_graph(6), nx.empty_graph(1), nx.cycle_graph(5)])
WITH_TUPLES = re.compile("networkx (edges|adjlist|multiline)|printed|node-link")
REFUSED = ("lists with degrees", "lists with end marks")


def outcomes(names, count, folder):
    for name in names:
        for seed in range(count):
            graph, words = drawn(WRITERS[name], f"{name} {seed}")
            yield outcome(WRITERS[name], graph, folder / "graph.txt"), f"{name}: {words}"


def test_no_writer_gives_another_graph_or_gets_wrong_advice(tmp_path):
    assert [found for found in outcomes(WRITERS, 1, tmp_path) if found[0] in FAULTS] == []


def test_default_spellings_need_no_flag(tmp_path):
    names = [name for name, writer in WRITERS.items() if writer.is_default]
    found = [kind for kind, _ in outcomes(names, 4, tmp_path)]
    assert found.count("read") > 0.95 * len(found)
    assert not set(found) & set(FAULTS)


@pytest.mark.parametrize("kind", ALL)
def test_ordinary_graphs_are_read_without_a_flag(tmp_path, kind):
    graphs = [PETERSEN] if kind == "pandas, no index" else [PETERSEN, FROM_ONE]
    for graph in graphs + [WITH_ISOLATED] * (kind not in EDGES | NUMBERED_EDGES):
        expected = "refused" if kind in REFUSED else "read"
        assert outcome(WRITERS[kind], graph, tmp_path / "graph.txt") == expected


@pytest.mark.parametrize("kind", list(filter(WITH_TUPLES.match, EDGES | NAMED)))
def test_tuples_are_vertices(tmp_path, kind):
    for graph in nx.grid_2d_graph(3, 3), nx.line_graph(PETERSEN), nx.hypercube_graph(3):
        assert outcome(WRITERS[kind], graph, tmp_path / "graph.txt") == "read"


def test_no_error_message_names_a_format_flag_except_through_the_checked_advice():
    sources = Path(ddbench.formats.__file__).parent.rglob("*.py")
    nodes = (node for file in sources for node in ast.walk(ast.parse(file.read_text())))
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    errors = [ast.unparse(call) for call in calls if ast.unparse(call.func).endswith("Error")]
    assert len(errors) > 50
    assert [error for error in errors if "--format" in error] == []


@pytest.mark.parametrize("kind", [*NAMED, *IN_ORDER, "printed list", "n in words", "twin-width"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, kind):
    ALL[kind](FROM_ONE, path := tmp_path / "graph.txt")
    data = path.read_bytes()
    middle = len(data) * 2 // 3
    path.write_bytes(data[: data.rfind(b"\n", 0, middle) + 1 or middle])
    if "Pajek" not in kind:  # which does not count its edges
        with pytest.raises(InputError):
            GraphFile(path).read()
