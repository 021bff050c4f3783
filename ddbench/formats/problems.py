"""The errors that a file can cause, the limits on its size, and the kinds that are not read."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ddbench.core.errors import InputError
from ddbench.core.graph import MAX_EDGES, MAX_VERTICES

MAX_GRAPHS = 1_000_000
SHOWN_CHARACTERS = 60
PICKLE_ADVICE = (
    "which is never loaded, because loading one can run any code; if you trust it, load it in "
    "Python and save the graph with ddbench.write_graph(graph, 'graph.dimacs')"
)

_PICKLE = re.compile(
    rb"\x80[\x02-\x05].*\.\Z|\x80[\x02-\x05][\x95c\]}(]|[\]}]q[\x00\x01]|\(+[ld]p[01]\n"
    rb"|c(copy_?reg|networkx|igraph|numpy|scipy|pandas|__builtin__)[\w.]*\n\w+\n[pq]",
    re.DOTALL,
)
_SAVE = "save the graph as GraphML or as an edge list"
_KINDS = {
    rb"\APK\x03\x04(?s:.*)data\.pkl": f"a PyTorch file with a pickle inside, {PICKLE_ADVICE}",
    rb"\A(PK\x03\x04|\xd0\xcf\x11\xe0)": "a workbook or a document; save the table as CSV",
    rb"\A(7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd)": "a 7-Zip, RAR or Zstandard file; unpack it first",
    rb"\A(\x89HDF|PAR1|ARROW1)": f"an HDF5, Parquet or Arrow file; {_SAVE}",
    rb"\A(RD[XA]\d\n|X\n\0\0\0)": f"an R data file; {_SAVE}",
    rb"\Aversion https://git-lfs": "a Git LFS pointer; run 'git lfs pull' to get the file itself",
    rb"(?m)^ *1\.0e[-+]\d+ \*\s*$": "a rounded MATLAB printout; save it with writematrix",
    rb"(?i)\A\s*<(\?xml|!doctype|html|svg)": "a web page, or XML other than GraphML and GEXF",
    rb"(?im)^\s*(strict )?(di)?graph\b.{0,80}\{": f"in DOT format; {_SAVE}",
    rb"(?m)^(LEDA\.GRAPH|(?i:dl\s+n\s*=)|(?i:section graph))": f"a LEDA, DL or STP file; {_SAVE}",
    rb"\A(\* #variable=|[*\\] .*Variable i is 1)": "an integer program, and not a graph",
}


class FileError(InputError):
    """A fault in a file. The reader gives the line, and `located` adds the file's name.

    A reader never writes a flag into its message. It lists in `choices` the formats that the file
    might have, each with a condition such as "if line 1 is an edge". `reading` tries each format
    on the file, and advises only those that fit.
    """

    def __init__(
        self, message: str, line: int | None = None, choices: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(message)
        self.line = line
        self.choices = choices or {}

    def located(self, file: object, advice: str = "") -> FileError:
        place = f"{file}, line {self.line}" if self.line else file
        return type(self)(f"{place}: {self}{advice}")


class NotAGraphError(FileError):
    """Nothing in the file suggests a graph. In a folder, such a file is skipped with a note."""


class DoubtError(FileError):
    """The file is a graph, but only the user can say which."""


@contextmanager
def located(file: object) -> Iterator[None]:
    """Add the file's name to any error."""
    try:
        yield
    except FileError as error:
        raise error.located(file) from None
    except InputError as error:
        raise FileError(f"{file}: {error}") from None


@contextmanager
def library_errors(kind: str) -> Iterator[None]:
    """Report whatever another library's reader raises as a fault in the file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise FileError(f"is not valid {kind}, or is cut short ({cause})") from None


def quoted(text: bytes | str) -> str:
    """A piece of the file in quotes, short enough for a message."""
    start = text.strip()[: 4 * SHOWN_CHARACTERS]
    words = " ".join((start if isinstance(start, str) else start.decode(errors="replace")).split())
    return f"'{words}'" if len(words) <= SHOWN_CHARACTERS else f"'{words[:SHOWN_CHARACTERS]}...'"


def truncated(cause: str, line: int) -> FileError:
    return FileError(f"{cause}: it looks truncated; get a whole copy, or correct the header", line)


def check_graph_count(count: int) -> None:
    if count > MAX_GRAPHS:
        raise FileError(f"holds more than {MAX_GRAPHS:,} graphs, the limit; split the file")


def check_graph_size(n: int, m: int, line: int | None = None) -> None:
    for count, limit, things in ((n, MAX_VERTICES, "vertices"), (m, MAX_EDGES, "edges")):
        if count > limit:
            raise FileError(f"{count:,} {things} are over the limit of {limit:,}", line)


def refuse_pickle(data: bytes) -> None:
    if _PICKLE.match(data):
        raise NotAGraphError(f"is a Python pickle, {PICKLE_ADVICE}")


def refuse_foreign(data: bytes) -> None:
    """Say what the file is. Several of these would pass for an edge list below a title."""
    for pattern, kind in _KINDS.items():
        if re.search(pattern, data[:4096]):
            raise NotAGraphError(f"is {kind}") from None
