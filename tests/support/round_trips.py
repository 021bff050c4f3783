"""Draw graphs, save them as other programs do, and see what is read."""

import random
import re
from functools import partial
from typing import NamedTuple

import networkx as nx
import other_writers
import table_writers as tables

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.problems import NotAGraphError
from ddbench.formats.reading import GraphFile
from ddbench.formats.registry import Hints

SHAPES = {
    "star": lambda n, seed: nx.star_graph(n - 1),
    "path": lambda n, seed: nx.path_graph(n),
    "cycle": lambda n, seed: nx.cycle_graph(n),
    "tree": lambda n, seed: nx.random_labeled_tree(n, seed=seed),
    "regular": lambda n, seed: nx.random_regular_graph(3, n + n % 2, seed),
    "bipartite": lambda n, seed: nx.complete_bipartite_graph(n // 3 + 1, n - n // 3),
    "sparse": lambda n, seed: nx.gnm_random_graph(n, n + 1, seed),
    "random": lambda n, seed: nx.gnm_random_graph(n, 2 * n, seed),
    "dense": lambda n, seed: nx.gnm_random_graph(n, n * (n - 1) * 2 // 5, seed),
    "complete": lambda n, seed: nx.complete_graph(n),
}
LABELS = {
    "from 0": lambda v: v,
    "from 1": lambda v: v + 1,
    "with gaps": lambda v: 7 * v + 10 + v % 3,
    "names": lambda v: "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[v % 26] + "ana" * (v // 26),
    "numbered names": lambda v: f"v{v}",
    "names with spaces": lambda v: f"{['San', 'New', 'Port'][v % 3]} {chr(65 + v % 26)}o{'s' * v}",
}
WEIGHTS = {
    "no weights": None,
    "whole weights": lambda rng: rng.randint(1, 40),
    "fractions": lambda rng: rng.randint(1, 999) / 8,
}
# The worst is another graph. Wrong advice and a graph file that is passed over come close.
FAULTS = ("another graph", "wrong advice", "taken for no graph")


class Writer(NamedTuple):
    write: object
    lists_edges: bool  # so isolated vertices are lost
    labels: tuple[str, ...]  # the kinds that it can write
    keeps_labels: bool
    is_default: bool


def _table_writer(frame, saver):
    is_matrix = frame in tables.MATRICES
    needs_numbers = saver.startswith(tables.NUMBERS_ONLY) and not is_matrix
    labels = list(LABELS)[: 3 if needs_numbers else 5 if saver == "to_string" else 6]

    def write(graph, path):
        tables.SAVERS[saver](tables.FRAMES[frame](graph), path)

    is_default = frame in tables.DEFAULT_FRAMES and saver in tables.DEFAULT_SAVERS
    return Writer(write, frame in tables.EDGE_FRAMES, labels, not is_matrix, is_default)


def _other_writer(name, write):
    lists_edges = name in other_writers.EDGES | other_writers.NUMBERED_EDGES
    kinds = 2 if name in other_writers.COUNTED_EDGES else 5
    kinds = 3 if name in other_writers.NUMBERED_EDGES else kinds
    keeps_labels = name not in other_writers.IN_ORDER | other_writers.COUNTED_EDGES
    is_default = name in other_writers.DEFAULTS
    return Writer(write, lists_edges, list(LABELS)[:kinds], keeps_labels, is_default)


WRITERS = {
    f"{f}: {s}": _table_writer(f, s)
    for f in tables.FRAMES
    for s in tables.SAVERS
    if tables.go_together(f, s)
}
WRITERS |= {name: _other_writer(name, write) for name, write in other_writers.ALL.items()}


def drawn(writer, seed):
    """A graph that this writer can save, and words for it."""
    rng = random.Random(seed)
    shape, labels = rng.choice(list(SHAPES)), rng.choice(writer.labels)
    weights, n = rng.choice(list(WEIGHTS)), rng.choice([4, 5, 6, 9, 12, 30, 60])
    graph = SHAPES[shape](n, rng.randrange(1000))
    if writer.lists_edges:
        graph.remove_nodes_from(list(nx.isolates(graph)))
    ordered = nx.empty_graph(sorted(graph))
    ordered.add_edges_from(graph.edges)
    for _, _, data in ordered.edges(data=True) if WEIGHTS[weights] else ():
        data["weight"] = WEIGHTS[weights](rng)
    return nx.relabel_nodes(ordered, LABELS[labels]), f"{shape} of {n}, {labels}, {weights}"


def is_same(read, graph, keeps_labels=True):
    """Compare by the labels, or by the order of the vertices if the file need not have labels."""

    def named(labels, edges):
        return sorted(map(str, labels)), {frozenset(map(str, edge)) for edge in edges}

    edges = [[read.labels[v] for v in edge] for edge in read.edges.tolist()]
    if named(read.labels, edges) == named(graph, graph.edges):
        return True
    if keeps_labels or read.n != len(graph):
        return False
    # A count alone does not say whether an isolated vertex is 0 or n.
    has_same_edges = named([], edges)[1] == named([], graph.edges)[1]
    return has_same_edges or read.hash == Graph.from_networkx(graph).hash


def outcome(writer, graph, path):
    """Save the graph, read it, and follow the advice of a refusal."""
    writer.write(graph, path)
    is_right = partial(is_same, graph=graph, keeps_labels=writer.keeps_labels)
    try:
        read = GraphFile(path).read().graph
    except NotAGraphError:
        return "taken for no graph"
    except InputError as error:
        return _advised(path, Hints(), str(error), is_right)
    if is_right(read):
        return "read"
    return "a plain edge list too" if _is_plain_list_of(read, path) else "another graph"


def _advised(path, hints, message, is_right):
    results = set()
    for flag, value in re.findall(r"--(format|no-edge) ([-\w.]*\w)", message):
        given = {"format": value} if flag == "format" else {"no_edge": float(value)}
        more = Hints(**(vars(hints) | given))
        try:
            results.add(is_right(GraphFile(path, more).read().graph))
        except InputError as error:  # one flag may lead to the other
            is_first = hints == Hints()
            results.add(
                is_first and _advised(path, more, str(error), is_right) == "read with a flag"
            )
    return "read with a flag" if True in results else "wrong advice" if results else "refused"


def _is_plain_list_of(read, path):
    lines = path.read_text("utf-8-sig").replace("], [", "\n").strip("[]\n").splitlines()
    rows = [re.split(r"[\s,;]+", line.strip()) for line in lines]
    rows = [row for row in rows if row[0] not in ("", "#", "The")]
    if len({len(row) for row in rows}) != 1 or not 2 <= len(rows[0]) <= 4:
        return False
    ends = [[re.sub(r"\.0+$", "", cell.strip('"')) for cell in row[:2]] for row in rows]
    try:
        ends = [[int(float(cell)) for cell in row] for row in ends]
    except ValueError:
        return False
    graph = nx.Graph(map(tuple, ends))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return is_same(read, graph)
