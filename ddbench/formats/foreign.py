"""Recognise files that are not read, so that the message can say what they are.

Several of them would otherwise pass for an edge list below a title.
"""

from __future__ import annotations

import re

from ddbench.formats.problems import NotAGraphError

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
}


def refuse_pickle(data: bytes) -> None:
    if _PICKLE.match(data):
        raise NotAGraphError(f"is a Python pickle, {PICKLE_ADVICE}")


def refuse_foreign(data: bytes) -> None:
    for pattern, kind in _KINDS.items():
        if re.search(pattern, data[:4096]):
            raise NotAGraphError(f"is {kind}") from None
