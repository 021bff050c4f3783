"""Save a networkx graph as other programs do. Each function takes the graph and a path.

networkx, igraph, pandas, NumPy and SciPy write their own files. Those of R, Julia, MATLAB and
Mathematica are imitated.
"""

import json
import pprint
from collections import defaultdict

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse


def text(make):
    return lambda graph, path: path.write_text(make(graph) + "\n")


def rows(top, row, bottom=""):
    """A line for each edge, with its ends u and v, and its number i from 0 or k from 1."""

    def make(graph):
        body = [row.format(u=u, v=v, i=i, k=i + 1) for i, (u, v) in enumerate(graph.edges)]
        return "\n".join([*top.format(n=len(graph), m=len(body)).splitlines(), *body]) + bottom

    return text(make)


def lists(row, separator=" ", top=""):
    """A line for each vertex v, with its degree d and its neighbours."""

    def line(graph, v):
        return row.format(v=v, d=len(graph[v]), others=separator.join(map(str, graph[v])))

    return text(lambda g: top.format(n=len(g)) + "\n".join(line(g, v) for v in g))


def binary(save):
    def write(graph, path):
        with path.open("wb") as file:
            save(graph, file)

    return write


def frame(graph, **options):
    return pd.DataFrame(list(graph.edges), **options)


def dense(graph, kind=int):
    return nx.to_numpy_array(graph, dtype=kind, weight="weight" if kind is float else None)


def sparse(graph, format="csr"):
    return nx.to_scipy_sparse_array(graph, format=format)


def adjacency(graph):
    return nx.to_pandas_adjacency(graph, dtype=int, weight=None)


def as_igraph(graph):
    other = igraph.Graph(len(graph), list(nx.convert_node_labels_to_integers(graph).edges))
    other.vs["name"] = list(map(str, graph))
    return other


def weighted(graph, weights=(0.5, 2.25, 7.0)):
    graph = graph.copy()
    for i, edge in enumerate(graph.edges):
        graph.edges[edge]["weight"] = weights[i % len(weights)]
    return graph


def matrix_text(top, row, separator=" ", name="V{}", words="01"):
    def make(graph):
        names = separator.join(name.format(k + 1) for k in range(len(graph)))
        cells = (separator.join(words[x] for x in values) for values in dense(graph))
        body = [row.format(k=k, cells=line) for k, line in enumerate(cells, 1)]
        return "\n".join([*top.format(n=len(graph), names=names).splitlines(), *body])

    return text(make)


# These list only edges, so they lose isolated vertices.
EDGES = {
    "networkx edges": nx.write_edgelist,
    "networkx edges, no data": lambda g, p: nx.write_edgelist(g, p, data=False),
    "networkx edges, attributes": lambda g, p: nx.write_edgelist(weighted(g), p),
    "networkx edges, weights": lambda g, p: nx.write_weighted_edgelist(weighted(g), p),
    "networkx edges, whole weights": lambda g, p: nx.write_weighted_edgelist(
        weighted(g, (3, 1, 8)), p
    ),
    "networkx edges, commas": lambda g, p: nx.write_edgelist(g, p, delimiter=","),
    "networkx edges, tabs": lambda g, p: nx.write_edgelist(g, p, delimiter="\t", data=False),
    "igraph ncol": lambda g, p: as_igraph(g).write_ncol(str(p), weights=None),
    "igraph lgl": lambda g, p: as_igraph(g).write_lgl(str(p), weights=None),
    "igraph lgl, weights": lambda g, p: igraph.Graph.TupleList(
        [(str(u), str(v), 2) for u, v in g.edges], weights=True
    ).write_lgl(str(p)),
    "pandas": lambda g, p: frame(g).to_csv(p),
    "pandas, tabs": lambda g, p: frame(g).to_csv(p, sep="\t"),
    "pandas, spaces": lambda g, p: frame(g).to_csv(p, sep=" "),
    "pandas, no index": lambda g, p: frame(g).to_csv(p, index=False),
    "pandas, no header": lambda g, p: frame(g).to_csv(p, header=False),
    "pandas, own names": lambda g, p: frame(g, columns=["left", "right"]).to_csv(p),
    "pandas, shuffled": lambda g, p: frame(g).sample(frac=1, random_state=0).to_csv(p),
    "pandas, saved twice": lambda g, p: (frame(g).to_csv(p), pd.read_csv(p).to_csv(p)),
    "pandas, reset index": lambda g, p: frame(g).reset_index().to_csv(p, index=False),
    "pandas, weights": lambda g, p: frame(g).assign(w=0.5).to_csv(p),
    "pandas, printed": text(lambda g: frame(g).to_string()),
    "pandas, printed names": text(lambda g: nx.to_pandas_edgelist(g).to_string()),
    "pandas from networkx": lambda g, p: nx.to_pandas_edgelist(weighted(g)).to_csv(p),
    "pandas, Markdown": text(lambda g: nx.to_pandas_edgelist(g).to_markdown()),
    "header in a comment": rows("# time\tsource\ttarget", "7\t{u}\t{v}"),
    "pandas records": lambda g, p: nx.to_pandas_edgelist(g).to_json(p, orient="records"),
    "R table": rows('"from" "to"', '"{k}" {u} {v}'),
    "R table, V1": rows('"V1" "V2"', '"{k}" "{u}" "{v}"'),
    "R table, tabs": rows('"from"\t"to"', '"{k}"\t{u}\t{v}'),
    "R table, commas, filtered": rows('"from","to","weight"', '"{k}0",{u},{v},2'),
    "R table, unquoted": rows("from to", "{k} {u} {v}"),
    "R table, no header": rows("", '"{k}" {u} {v}'),
    "R csv": rows('"","V1","V2"', '"{k}",{u},{v}'),
    "R printed": rows("     [,1] [,2]", " [{k},]    {u}    {v}"),
    "edge ids": rows("id,a,b", "{k},{u},{v}"),
    "MATLAB table": rows("EndNodes_1,EndNodes_2,Weight", "{u},{v},1"),
    "MATLAB sparse": rows("", "   ({u},{v})        1"),
    "MATLAB literal": rows("E = [", "{u} {v};", "\n];"),
    "Julia edges": rows("{m}-element Vector{{Edge{{Int64}}}}:", " Edge {u} => {v}"),
    "Julia tuples": rows("{m}-element Vector{{Tuple{{Int64, Int64}}}}:", " ({u}, {v})"),
    "Mathematica": text(lambda g: "{" + ", ".join(f"{u} <-> {v}" for u, v in g.edges) + "}"),
    "Prolog": rows("", "edge({u},{v})."),
    "arrows": rows("", "{u} -> {v}"),
    "colons": rows("", "{u}: {v}"),
    "printed pairs": text(lambda g: "\n".join(map(str, g.edges))),
    "printed pairs, commas": text(lambda g: ",\n".join(map(str, g.edges))),
    "printed lists": text(lambda g: "\n".join(str(list(edge)) for edge in g.edges)),
    "printed list": text(lambda g: str(list(g.edges))),
    "printed set": text(lambda g: str(set(g.edges))),
    "printed view": text(lambda g: repr(g.edges)),
    "printed data": text(lambda g: str(weighted(g).edges(data=True))),
    "printed triples": text(lambda g: str(weighted(g).edges(data="weight"))),
    "printed source": text(lambda g: "edges = " + pprint.pformat(list(g.edges), compact=True)),
    "JSON pairs": text(lambda g: json.dumps(list(g.edges), indent=1)),
    "JSON edges": text(lambda g: json.dumps({"edges": list(g.edges)})),
}
# These need vertices that are numbers.
NUMBERED_EDGES = {
    "numpy text": lambda g, p: np.savetxt(p, np.array(g.edges)),
    "numpy printed": text(lambda g: str(np.array(g.edges))),
    "numpy repr": text(lambda g: repr(np.array(g.edges, np.int32))),
    "numpy scalars": text(lambda g: str(list(map(tuple, np.array(g.edges))))),
    "numpy two rows": text(lambda g: str(np.array(g.edges).T)),
    "npy edges": binary(lambda g, f: np.save(f, np.array(g.edges))),
    "npz edge index": binary(lambda g, f: np.savez(f, edge_index=np.array(g.edges).T)),
    "mat edges": binary(lambda g, f: scipy.io.savemat(f, {"E": np.array(g.edges, float)})),
}
# These count the vertices, which must be numbered from 0 or from 1.
COUNTED_EDGES = {
    "n first": rows("{n}", "{u} {v}"),
    "n, then m": rows("{n}\n{m}", "{u} {v}"),
    "n in words": rows("{n} vertices, {m} edges", "{u} {v}"),
    "n equals": rows("n = {n}\nm = {m}", "{u},{v}"),
    "n e header": rows("n e {n} {m}", "p {u} {v}"),
    "twin-width": rows("p tww {n} {m}", "{u} {v}"),
    "DIMACS with answer": rows("p edge {n} {m}", "e {u} {v}", "\n\nbest set:\n1 3\nEOF"),
    "counts with answer": rows("{n} {m}", "{u} {v} 1.5", "\nopt = 4"),
    "Graphs.jl": rows("{n},{m},u,graph,2,Int64,simplegraph", "{u},{v}"),
    "bare Matrix Market": rows("%% a graph\n{n} {n} {m}", "{u} {v}"),
    "JSON with n": text(lambda g: json.dumps({"n": len(g), "edges": list(g.edges)})),
}
# These name every vertex.
NAMED = {
    "networkx adjlist": nx.write_adjlist,
    "networkx adjlist, commas": lambda g, p: nx.write_adjlist(g, p, delimiter=","),
    "networkx adjlist, no comment": text(lambda g: "\n".join(nx.generate_adjlist(g))),
    "networkx multiline": lambda g, p: nx.write_multiline_adjlist(weighted(g), p),
    "networkx Pajek": lambda g, p: nx.write_pajek(nx.relabel_nodes(g, str), p),
    "networkx GEXF": nx.write_gexf,
    "networkx GML": text(lambda g: " ".join(nx.generate_gml(g, str))),
    "node-link": text(lambda g: json.dumps(nx.node_link_data(g, edges="edges"))),
    "node-link, links": text(lambda g: json.dumps(nx.node_link_data(g, edges="links"), indent=2)),
    "adjacency JSON": text(lambda g: json.dumps(nx.adjacency_data(g))),
    "Cytoscape": text(lambda g: json.dumps(nx.cytoscape_data(nx.relabel_nodes(g, str)))),
    "colon lists": lists("{v}: {others}"),
    "colon lists, commas": lists("{v}:{others}", ","),
    "colon lists, caption": lists("{v}: {others}", ", ", "Adjacency list:\n"),
    "nauty lists": lists("  {v} : {others};", top="Graph 1, order {n}.\n"),
    "lists with degrees": lists("{v}: {d} {others}"),
    "lists with end marks": lists("{v}: {others} -1", top="N={n}\n"),
    "arrow lists": lists("{v} -> {others}", ", "),
    "bracket lists": lists("{v} [{others}]", ", "),
    "bare lists": lists("{v} {others}"),
    "bare lists, tab": lists("{v}\t{others}", ","),
    "bare lists, n first": lists("{v} {others}", top="{n}\n"),
    "printed dict": text(lambda g: pprint.pformat(nx.to_dict_of_lists(g))),
    "printed dict of dicts": text(lambda g: str(weighted(g).adj)),
    "printed items": text(lambda g: "\n".join(map(str, nx.to_dict_of_lists(g).items()))),
    "JSON dict": text(lambda g: json.dumps({str(v): list(map(str, g[v])) for v in g})),
    "pandas lists": lambda g, p: pd.DataFrame([pd.Series(list(g[v])) for v in g], list(g)).to_csv(
        p
    ),
    "pandas matrix, JSON": lambda g, p: adjacency(g).rename(index=str, columns=str).to_json(p),
    "printed defaultdict": text(lambda g: str(defaultdict(list, nx.to_dict_of_lists(g)))),
    "pandas matrix": lambda g, p: adjacency(g).to_csv(p),
    "pandas matrix, floats": lambda g, p: nx.to_pandas_adjacency(weighted(g)).to_csv(
        p, sep=";", decimal=","
    ),
    "pandas matrix, no index": lambda g, p: adjacency(g).to_csv(p, index=False),
    "pandas matrix, no header": lambda g, p: adjacency(g).to_csv(p, header=False),
    "pandas matrix, reordered": lambda g, p: adjacency(g).iloc[:, ::-1].to_csv(p, sep="\t"),
    "pandas matrix, blanks": lambda g, p: adjacency(g).replace(0, None).to_csv(p),
    "pandas matrix, printed": text(lambda g: adjacency(g).to_string()),
}
# These keep the vertices in order, without their names.
IN_ORDER = {
    "numpy matrix": lambda g, p: np.savetxt(p, dense(g)),
    "numpy matrix, commas": lambda g, p: np.savetxt(p, dense(g), "%d", ","),
    "numpy matrix, weights": lambda g, p: np.savetxt(p, dense(weighted(g), float), "%g"),
    "numpy matrix, triangle": lambda g, p: np.savetxt(p, np.triu(dense(g)), "%d"),
    "numpy matrix, printed": text(lambda g: np.array2string(dense(g, float), threshold=10**6)),
    "printed matrix": text(lambda g: str(dense(g, bool).tolist())),
    "igraph adjacency": lambda g, p: as_igraph(g).write_adjacency(str(p)),
    "igraph Pajek": lambda g, p: igraph.Graph.Adjacency(dense(g), "max").write_pajek(str(p)),
    "igraph lists": text(lambda g: str(as_igraph(g).get_adjlist())),
    "bit strings": matrix_text("{n}", "{cells}", ""),
    "matrix, counts first": matrix_text("{n} {n}", "{cells}"),
    "R matrix": matrix_text("{names}", '"{k}" {cells}', name='"V{}"'),
    "R matrix, csv": matrix_text('"",{names}', '"{k}",{cells}', ",", '"V{}"', ["FALSE", "TRUE"]),
    "R matrix, printed": matrix_text("     {names}", "[{k},] {cells}", name="[,{}]"),
    "Julia matrix": matrix_text("{n}x{n} Matrix{{Int64}}:", " {cells}", "  "),
    "Julia table": matrix_text("{names}", "{cells}", ",", "x{}"),
    "MATLAB matrix": matrix_text(
        "", "   {cells}\t", "\t", words=["0.0000000e+00", "1.0000000e+00"]
    ),
    "MATLAB matrix literal": text(
        lambda g: "A = [" + "; ".join(str(r)[1:-1] for r in dense(g).tolist()) + "];"
    ),
    "npy": binary(lambda g, f: np.save(f, dense(g, bool))),
    "npz": binary(lambda g, f: np.savez_compressed(f, dense(g))),
    "npz, named": binary(lambda g, f: np.savez(f, adj=dense(g), x=np.ones((len(g), len(g))))),
    "npz, csr": binary(lambda g, f: scipy.sparse.save_npz(f, sparse(g))),
    "npz, coo": binary(lambda g, f: scipy.sparse.save_npz(f, sparse(g, "coo"))),
    "npz, parts": binary(
        lambda g, f: np.savez(
            f, **{f"adj_{k}": getattr(sparse(g), k) for k in ("data", "indices", "indptr", "shape")}
        )
    ),
    "mat": binary(lambda g, f: scipy.io.savemat(f, {"M": dense(g), "n": len(g), "name": "g"})),
    "mat, struct": binary(
        lambda g, f: scipy.io.savemat(
            f, {"Problem": {"A": sparse(g), "id": 3}}, do_compression=True
        )
    ),
    "Matrix Market": binary(lambda g, f: scipy.io.mmwrite(f, sparse(g))),
    "Matrix Market array": binary(lambda g, f: scipy.io.mmwrite(f, dense(g))),
}
ALL = EDGES | NUMBERED_EDGES | COUNTED_EDGES | NAMED | IN_ORDER
# What each library writes unless it is told otherwise.
DEFAULTS = (
    *("networkx edges", "networkx edges, weights", "networkx adjlist", "networkx multiline"),
    *("networkx Pajek", "networkx GEXF", "networkx GML", "node-link", "igraph ncol", "igraph lgl"),
    *("igraph adjacency", "igraph Pajek", "npy", "npy edges", "npz, csr", "mat", "Matrix Market"),
)
