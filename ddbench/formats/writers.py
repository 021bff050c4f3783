"""Write a graph in any format that the registry calls writable. Vertices keep their order."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from io import BytesIO
from pathlib import Path

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.outputs import write_all
from ddbench.formats import dimacs_binary, graph6
from ddbench.formats.building.named import as_labels
from ddbench.formats.registry import WEIGHT_WRITERS, WRITERS, find_format
from ddbench.formats.storage.packing import MAX_BYTES, MB, packed
from ddbench.formats.text.table import Integers

ROWS_AT_ONCE = 1 << 16

# These formats have a row for each edge, and differ only in what stands above the rows.
_HEADERS = {
    "dimacs": "p edge {n} {m}\n",
    "pace": "p td {n} {m}\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {m}\n",
    "edgelist": "# Nodes: {n} Edges: {m}\n",
    "nm-edgelist": "{n} {m}\n",
    "pajek": "*Vertices {n}\n",
}


def write_graph_file(graph: Graph, path: str | os.PathLike[str], format: str = "dimacs") -> None:
    """Write the file, compressed if its name ends in .gz, .bz2 or .xz."""
    write_all({Path(path): packed(Path(path), encoded(graph, format))})


def encoded(graph: Graph, format: str) -> Iterable[bytes]:
    """The file in pieces. A format that would drop the graph's weights is refused."""
    name = find_format(format, WRITERS).name
    if graph.weighted and name not in WEIGHT_WRITERS:
        cause = f"{name} cannot hold vertex weights"
        raise InputError(f"{cause}; choose from {', '.join(WEIGHT_WRITERS)}")
    return _WRITERS[name](graph, name)


def _edge_rows(graph: Graph, format: str) -> Iterator[bytes]:
    if format == "edgelist" and not (graph.n and graph.degrees.all()):
        raise InputError("an edge list would lose the isolated vertices; choose nm-edgelist")
    yield _preamble(graph, format)
    if format == "pajek":  # networkx needs a line for each vertex
        yield b"".join(b'%d "%d"\n' % (v, v) for v in range(1, graph.n + 1)) + b"*Edges\n"
    edges = graph.edges[:, ::-1] if format == "mtx" else graph.edges  # the lower triangle
    yield from _filled(b"e %d %d\n" if format == "dimacs" else b"%d %d\n", edges + 1)


def _filled(row: bytes, pairs: Integers) -> Iterator[bytes]:
    for start in range(0, len(pairs), ROWS_AT_ONCE):
        part = pairs[start : start + ROWS_AT_ONCE]
        yield row * len(part) % tuple(part.ravel().tolist())


def _neighbour_rows(graph: Graph, format: str) -> Iterator[bytes]:
    """A row starts with its vertex, or in METIS with that vertex's weight if it has one."""
    heads = list(map(str, range(1, graph.n + 1))) if format == "adjlist" else weight_texts(graph)
    if not all(map(str.isdigit, heads)):
        raise InputError("metis holds only whole weights from 0 up; choose dimacs")
    if format == "metis":
        yield f"{graph.n} {graph.m}{' 10' * graph.weighted}\n".encode()
    for v in range(graph.n):
        row = [*heads[v : v + 1], *map(str, (graph.neighbours(v) + 1).tolist())]
        yield " ".join(row).encode() + b"\n"


def _array(graph: Graph, format: str) -> Iterator[bytes]:
    from scipy import io, sparse

    (starts, targets), file = graph.csr, BytesIO()
    matrix = sparse.csr_array((np.ones(len(targets)), targets, starts), shape=(graph.n, graph.n))
    if format == "matrix":
        _check_size(2 * graph.n**2)
        for row in matrix.astype(np.uint8).toarray() + ord("0"):
            file.write(row.tobytes().replace(b"", b" ").strip() + b"\n")
    elif format == "npy":
        _check_size(graph.n**2)
        np.save(file, matrix.astype(np.int8).toarray())
    elif format == "npz":
        sparse.save_npz(file, matrix)
    else:
        io.savemat(file, {"A": matrix})
    yield file.getvalue()


def _triangle(graph: Graph, format: str) -> Iterator[bytes]:
    """The bits of a triangular matrix, eight to a byte or six to a printable character."""
    n, is_text = graph.n, format == "graph6"
    width, starts = (6, graph6.row_starts(n)) if is_text else (8, dimacs_binary.row_starts(n))
    _check_size(length := (int(starts[-1]) + width - 1) // width)
    codes, bits = np.zeros(length, np.uint8), starts[graph.edges[:, 1]] + graph.edges[:, 0]
    np.bitwise_or.at(codes, bits // width, (1 << width - 1 - bits % width).astype(np.uint8))
    if is_text:
        mark, places = (b"", 1) if n < 63 else (b"~", 3) if n < 63 << 12 else (b"~~", 6)
        count = bytes((n >> 6 * place & 63) + graph6.OFFSET for place in reversed(range(places)))
        yield mark + count + (codes + graph6.OFFSET).tobytes() + b"\n"
    else:
        preamble = _preamble(graph, "dimacs")
        yield b"%d\n%b%b" % (len(preamble), preamble, codes.tobytes())


def _gml(graph: Graph, format: str) -> Iterator[bytes]:
    # GML is ASCII, with character references for the rest.
    labels = (re.sub('[^ -~]|[&"]', lambda c: f"&#{ord(c[0])};", str(v)) for v in graph.labels)
    weights = [f" weight {weight}" for weight in weight_texts(graph)] or [""] * graph.n
    yield b"graph [\n"
    for v, label in enumerate(labels):
        yield f'  node [ id {v} label "{label}"{weights[v]} ]\n'.encode()
    yield from _filled(b"  edge [ source %d target %d ]\n", graph.edges)
    yield b"]\n"


def _graphml(graph: Graph, format: str) -> Iterator[bytes]:
    from xml.sax.saxutils import quoteattr

    ids = list(map(quoteattr, _names(graph, format)))
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n'
    yield b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    if graph.weighted:
        kind = b"double" if graph.decimals or graph.has_floats else b"long"
        yield b'<key id="weight" for="node" attr.name="weight" attr.type="%b"/>\n' % kind
    yield b'<graph edgedefault="undirected">\n'
    ends = [f'><data key="weight">{weight}</data></node>' for weight in weight_texts(graph)]
    for name, end in zip(ids, ends or ["/>"] * graph.n, strict=True):
        yield f"<node id={name}{end}\n".encode()
    yield from (f"<edge source={ids[u]} target={ids[v]}/>\n".encode() for u, v in graph.edges)
    yield b"</graph>\n</graphml>\n"


def _by_networkx(graph: Graph, format: str) -> Iterator[bytes]:
    import networkx as nx

    names: Sequence[Hashable] = range(graph.n) if format == "sparse6" else _names(graph, format)
    if all(isinstance(label, int | np.integer) for label in graph.labels):
        names = as_labels(list(map(str, names)))
    other = nx.empty_graph(names)
    other.add_edges_from((names[u], names[v]) for u, v in graph.edges.tolist())
    if graph.weights is not None:
        weights = map(graph.unscaled, graph.weights.tolist())
        nx.set_node_attributes(other, dict(zip(names, weights, strict=True)), "weight")
    if format == "json":
        yield json.dumps(nx.node_link_data(other, edges="edges")).encode() + b"\n"
    elif format == "gexf":
        nx.write_gexf(other, file := BytesIO())
        yield file.getvalue()
    else:
        yield nx.to_sparse6_bytes(other, header=False)


_WRITERS: dict[str, Callable[[Graph, str], Iterator[bytes]]] = {
    **dict.fromkeys(_HEADERS, _edge_rows),
    **dict.fromkeys(("metis", "adjlist"), _neighbour_rows),
    **dict.fromkeys(("matrix", "npy", "npz", "mat"), _array),
    **dict.fromkeys(("dimacs-binary", "graph6"), _triangle),
    **dict.fromkeys(("json", "gexf", "sparse6"), _by_networkx),
    "gml": _gml,
    "graphml": _graphml,
}


def _preamble(graph: Graph, format: str) -> bytes:
    weights = (f"n {v} {weight}\n" for v, weight in enumerate(weight_texts(graph), 1))
    return (_HEADERS[format].format(n=graph.n, m=graph.m) + "".join(weights)).encode()


def weight_texts(graph: Graph) -> list[str]:
    """The weights in the user's units, with all their digits. Empty if there are none."""
    weights = [] if graph.weights is None else graph.weights.tolist()
    if graph.has_floats:  # GML wants a point before an exponent
        return [text if "." in text else text.replace("e", ".0e") for text in map(repr, weights)]
    return [f"{Decimal(f'{w}e-{graph.decimals}'):f}" if graph.decimals else str(w) for w in weights]


def _names(graph: Graph, format: str) -> list[str]:
    """The labels as text, for formats that identify a vertex by its name."""
    names = list(map(str, graph.labels))
    if len(set(names)) < len(names):
        raise InputError("two vertices have the same name, so they would be merged; choose dimacs")
    has_codes = re.search("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "".join(names))
    if has_codes and format != "json":
        raise InputError("XML cannot hold the control codes in the vertex names; choose gml")
    return names


def _check_size(length: int) -> None:
    """Refuse to write a matrix of more bytes than could be read again."""
    if length > MAX_BYTES:
        cause = f"an entry for each vertex pair would take {length // MB:,} MB"
        raise InputError(f"{cause}; choose dimacs or sparse6")
