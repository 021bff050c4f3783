"""Read graph files given as text, and one small graph in every format."""

import re

import pytest

from ddbench.core.errors import InputError
from ddbench.formats.reading import GraphFile
from ddbench.formats.registry import Hints


def read(folder, content, name="graph.txt", format=None, **hints):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return GraphFile(path, Hints(format, **hints)).read()


def refusal(folder, content, name="graph.txt", format=None):
    with pytest.raises(InputError) as caught:
        read(folder, content, name, format)
    assert name in str(caught.value)
    return str(caught.value)


def advised(message):
    """The formats that a message advises."""
    return re.findall(r"--format ([\w-]+)", message)


def edges(reading):
    """The edges by their labels, as a sorted text such as '1-2 2-3'."""
    labels = reading.graph.labels
    pairs = (sorted((labels[u], labels[v])) for u, v in reading.graph.edges.tolist())
    return " ".join(f"{u}-{v}" for u, v in sorted(pairs))


# A house with one diagonal: 5 vertices and 7 edges.
HOUSE = [(1, 2), (1, 3), (1, 4), (2, 3), (3, 4), (3, 5), (4, 5)]


def _rows(row):
    return "".join(row.format(u=u, v=v) + "\n" for u, v in HOUSE)


SAMPLES = {
    "dimacs": "c a house\np edge 5 7\n" + _rows("e {u} {v}"),
    "pace": "p td 5 7\n" + _rows("{u} {v}"),
    "metis": "5 7\n2 3 4\n1 3\n1 2 4 5\n1 3 5\n3 4\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n5 5 7\n" + _rows("{v} {u}"),
    "edgelist": "# a house\n" + _rows("{u} {v}"),
    "nm-edgelist": "5 7\n" + _rows("{u} {v}"),
    "csv": "Source,Target\n" + _rows("room {u},room {v}"),
    "graph6": "D|K\n",
    "sparse6": ":Da@_iN\n",
    "gml": "graph [\n"
    + "".join(f"node [ id {v} ]\n" for v in range(1, 6))
    + _rows("edge [ source {u} target {v} ]")
    + "]\n",
    "graphml": "<graphml><graph>\n"
    + "".join(f'<node id="{v}"/>\n' for v in range(1, 6))
    + _rows('<edge source="{u}" target="{v}"/>')
    + "</graph></graphml>\n",
}
