"""Save a graph as a table of edges or as a matrix, with the common options of each program.

pandas and NumPy write their own files. The files of R, Excel and MATLAB are imitated. Unlike
`other_writers`, these keep the graph's own edge weights.
"""

from functools import partial

import networkx as nx
import numpy as np
import pandas as pd


def edge_frame(graph, names=None):
    rows = [[u, v, *data.values()] for u, v, data in graph.edges(data=True)]
    return pd.DataFrame(rows, columns=names and names[: len(rows[0])])


def matrix_frame(graph, no_edge=0, diagonal=None, kept=np.ones_like):
    matrix = nx.to_numpy_array(graph, nonedge=no_edge, dtype=float)
    np.fill_diagonal(matrix, no_edge if diagonal is None else diagonal)
    matrix[kept(np.ones(matrix.shape)) == 0] = np.nan
    frame = pd.DataFrame(matrix, list(graph), list(graph))
    return frame.astype(int) if np.isfinite(matrix).all() and not (matrix % 1).any() else frame


def long_frame(graph):
    return matrix_frame(graph).stack().rename_axis(["from", "to"]).reset_index(name="value")


def r_table(frame, path, sep=" ", rows=True, header=True, quote='"', corner=False, point="."):
    """As R's write.table, write.csv and write.csv2."""

    def cell(value):
        if isinstance(value, str):
            return quote + value + quote
        return f"{value:.15g}".replace(".", point).replace("nan", "NA").replace("inf", "Inf")

    def names(axis, made_up):
        is_unnamed = list(axis) == list(range(len(axis)))
        return [made_up.format(k + 1) if is_unnamed else str(x) for k, x in enumerate(axis)]

    lines = [[""] * (corner and rows) + names(frame.columns, "V{}")] * header
    for name, values in zip(names(frame.index, "{}"), frame.astype(object).to_numpy(), strict=True):
        lines.append([name] * rows + list(values))
    path.write_text("".join(sep.join(map(cell, line)) + "\n" for line in lines))


def excel(frame, path, sep=",", top=(), left=0, right=0, **options):
    """A sheet as Excel exports it, with every row as wide as the widest."""
    point = "," if sep == ";" else "."
    text = frame.to_csv(sep=sep, decimal=point, float_format="%.10g", **options)
    rows = [sep * left + row + sep * right for row in text.splitlines()]
    titles = [title + sep * rows[-1].count(sep) for title in top]
    path.write_bytes("\r\n".join([*titles, *rows, ""]).encode("utf-8-sig"))


def pandas(**options):
    return lambda frame, path: frame.to_csv(path, **options)


def numpy(**options):
    return lambda frame, path: np.savetxt(path, frame.to_numpy(), **options)


def printed(show):
    return lambda frame, path: path.write_text(show(frame) + "\n")


# Each is what to save, and whether that is how the program does it unless it is told otherwise.
EDGE_FRAMES = {
    "named edges": partial(edge_frame, names=["source", "target", "weight"]),
    "edges": edge_frame,
    "edges, own names": partial(edge_frame, names=["von", "nach", "km"]),
    "edges, shuffled": lambda g: edge_frame(g).sample(frac=1, random_state=1),
    "edges, filtered": lambda g: edge_frame(g).rename(index=lambda k: 3 * k + k % 2),
    "edges, weight first": lambda g: edge_frame(g, ["from", "to", "cost"]).iloc[:, ::-1],
    "edges in rows": lambda g: edge_frame(g).astype(object).iloc[:, :2].T,
}
MATRICES = {
    "matrix": matrix_frame,
    "matrix with NaN": partial(matrix_frame, no_edge=np.nan),
    "distances with NaN": partial(matrix_frame, no_edge=np.nan, diagonal=0),
    "distances with inf": partial(matrix_frame, no_edge=np.inf, diagonal=0),
    "distances with -1": partial(matrix_frame, no_edge=-1, diagonal=0),
    "distances with 9999": partial(matrix_frame, no_edge=9999),
    "matrix, NaN on the diagonal": partial(matrix_frame, diagonal=np.nan),
    "lower triangle": partial(matrix_frame, kept=np.tril),
    "upper triangle": partial(matrix_frame, kept=partial(np.triu, k=1)),
    "true and false": lambda g: matrix_frame(g) != 0,
}
FRAMES = EDGE_FRAMES | MATRICES | {"every pair": long_frame}

SAVERS = {
    "to_csv": pandas(),
    "to_csv, no index": pandas(index=False),
    "to_csv, no header": pandas(header=False),
    "to_csv, bare": pandas(header=False, index=False),
    "to_csv, tabs": pandas(sep="\t"),
    "to_csv, all quoted": pandas(quoting=1),
    "to_csv, decimal commas": pandas(sep=";", decimal=",", index=False),
    "to_string": printed(pd.DataFrame.to_string),
    "to_json": lambda frame, path: frame.to_json(path),
    "to_json, lines": lambda frame, path: frame.to_json(path, orient="records", lines=True),
    "savetxt": numpy(),
    "savetxt, commas": numpy(fmt="%g", delimiter=","),
    "savetxt, padded": numpy(fmt="%8g", delimiter=" ,", header="made by a script"),
    "write.table": r_table,
    "write.table, no header": partial(r_table, header=False),
    "write.table, tabs": partial(r_table, sep="\t", quote=""),
    "write.table, bare": partial(r_table, rows=False, header=False),
    "write.csv": partial(r_table, sep=",", corner=True),
    "write.csv, no row names": partial(r_table, sep=",", rows=False),
    "write.csv2": partial(r_table, sep=";", corner=True, point=","),
    "Excel": excel,
    "Excel, no index": partial(excel, index=False),
    "Excel, titled": partial(excel, sep=";", top=["The network in May", ""], index=False),
    "Excel, offset": partial(excel, top=[""], left=1, right=2),
    "Excel, bare": partial(excel, sep="\t", header=False, index=False),
    "MATLAB ascii": numpy(fmt="%16.7e", delimiter=""),
}


def go_together(frame, saver):
    """Only a header can show that the weight comes first. Edges in rows are saved as arrays."""
    is_bare = any(word in saver for word in ("bare", "savetxt", "MATLAB"))
    if "weight first" in frame:
        return not (is_bare or "no header" in saver)
    return is_bare or "in rows" not in frame


DEFAULT_FRAMES = ("named edges", "edges", "matrix", "matrix with NaN", "distances with inf")
DEFAULT_SAVERS = ("to_csv", "savetxt", "write.table", "write.csv", "Excel", "MATLAB ascii")
NUMBERS_ONLY = ("savetxt", "MATLAB")
