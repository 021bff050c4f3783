"""The table of graph formats. The command line imports it, so it imports nothing heavy.

To add a format, give it a row in `TABLE`, a writer in `writers` if it is `writable`, and a module:

- `read(data)` returns a `Reading`, or a list of them if a file can hold several graphs. It is
  `read(data, no_edge)` if the format can hold a matrix.
- `matches(data)` says whether the start of a file has the format's signature.
- A layout without a signature has `claims(sheet)` instead, and `unmarked` asks it.

`data` is the file as UTF-8 with line feeds, or its bytes as they are if the row says `binary`.
"""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from inspect import signature
from pathlib import PurePath
from types import ModuleType
from typing import Any, NamedTuple

from ddbench.core.errors import InputError


@dataclass(frozen=True)
class Hints:
    """What a user says where the content cannot settle it: `--format`, `--no-edge`, `--keep-na`."""

    format: str | None = None
    no_edge: float | None = None  # a further value that means that there is no edge
    keep_na: bool = False  # NA, null and the like are names of vertices, and not missing values


class Format(NamedTuple):
    name: str  # as --format and --to take it
    module: str
    extensions: str = ""
    synonyms: str = ""
    binary: bool = False
    writable: bool = True
    first_vertex: int | None = 1  # the writer numbers vertices from here; None keeps their labels
    weighted: bool = False  # the writer keeps vertex weights

    @property
    def code(self) -> ModuleType:
        return import_module(f"ddbench.formats.{self.module}")

    def read(self, data: bytes, hints: Hints) -> Any:
        read = self.code.read
        return read(data, hints.no_edge) if "no_edge" in signature(read).parameters else read(data)


# A file has the first format that matches it. If none does, `unmarked` decides.
TABLE = (
    Format("dimacs", "dimacs", ".clq .col .mis .dimacs .gph", weighted=True),
    Format("dimacs-binary", "dimacs_binary", ".b", binary=True, weighted=True),
    Format("pace", "dimacs", ".gr"),
    Format("metis", "metis", ".graph .metis", weighted=True),
    Format("mtx", "matrix_market", ".mtx .mm", "matrix-market"),
    Format("edgelist", "edgelist.claims", ".edges .edgelist .el", "snap"),
    Format("nm-edgelist", "edgelist.claims"),
    Format("header-edgelist", "edgelist.claims", writable=False),
    Format("indexed-edgelist", "edgelist.claims", writable=False),
    Format("transposed-edgelist", "edgelist.claims", writable=False),
    Format("csv", "unmarked", synonyms="tsv", writable=False),
    Format("graphml", "graphml", ".graphml", first_vertex=None, weighted=True),
    Format("gexf", "graphml", ".gexf", first_vertex=None, weighted=True),
    Format("json", "node_link", ".json", "node-link", first_vertex=None, weighted=True),
    Format("gml", "gml", ".gml", first_vertex=None, weighted=True),
    Format("pajek", "pajek", ".net .pajek"),
    Format("graph6", "graph6", ".g6 .graph6", "g6", first_vertex=0),
    Format("sparse6", "graph6", ".s6 .sparse6", first_vertex=0),
    Format("lgl", "lgl", ".lgl", writable=False),
    Format("matrix", "matrix", synonyms="adjacency-matrix", first_vertex=0),
    Format("named-matrix", "matrix", writable=False),
    Format("python", "printed", writable=False),
    Format("adjlist", "neighbour_lists", ".adjlist"),
    Format("npy", "array_files", ".npy", binary=True, first_vertex=0),
    Format("npz", "array_files", ".npz", binary=True, first_vertex=0),
    Format("mat", "array_files", ".mat", binary=True),
    Format("cnf", "cnf", ".cnf", writable=False),
)

FORMATS = tuple(format.name for format in TABLE)
WRITERS = tuple(format.name for format in TABLE if format.writable)
WEIGHT_WRITERS = tuple(format.name for format in TABLE if format.weighted)
ZERO_ONE = ("lp", "mps", "opb", "wcnf")  # these hold a question about a graph, and are only written
EXTENSIONS = {suffix: format.name for format in TABLE for suffix in format.extensions.split()}
COMPRESSIONS = (".gz", ".bz2", ".xz")


def find_format(name: str, known: tuple[str, ...] = FORMATS) -> Format:
    """The format with this name or synonym, which must be among `known`."""
    for format in TABLE:
        if name.lower() in (format.name, *format.synonyms.split()) and format.name in known:
            return format
    raise InputError(f"unknown graph format '{name}': choose from {', '.join(known)}")


def extension(path: PurePath) -> str:
    """The last suffix in lower case, not counting that of a compression."""
    suffix = path.suffix.lower()
    return PurePath(path.stem).suffix.lower() if suffix in COMPRESSIONS else suffix
