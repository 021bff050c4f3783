"""Weights in a file of their own, as programs save and print them."""

import json
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from by_keywords import as_instance
from printing import matlab, r_print, saved

import ddbench
from ddbench.core.errors import InputError

PATH = ddbench.Graph(3, [(0, 1), (1, 2)], range(1, 4))


def lines(row, pairs, top=""):
    return top + "".join(row.format(v=v, w=w, k=k) + "\n" for k, (v, w) in enumerate(pairs, 1))


def frame(weights, *titles):
    return pd.DataFrame(weights.items(), columns=titles or None)


# Each is given a dict from vertex to weight, in any order.
KEYED = {
    "spaces": lambda w: lines("{v} {w}", w.items()),
    "dimacs": lambda w: lines("n {v} {w}", w.items(), "c weights\n"),
    "series": lambda w: pd.Series(w).to_csv(),
    "series, no header": lambda w: pd.Series(w).to_csv(header=False),
    "series, named index": lambda w: pd.Series(w).rename_axis("node").to_csv(),
    "series, printed": lambda w: pd.Series(w, name="w").to_string(name=True, dtype=True),
    "series, json": lambda w: pd.Series(w).to_json(),
    "frame": lambda w: frame(w).to_csv(),
    "frame, no index": lambda w: frame(w).to_csv(index=False),
    "frame, no header": lambda w: frame(w).to_csv(header=False),
    "frame, titled": lambda w: frame(w, "node", "profit").to_csv(),
    "frame, own titles": lambda w: frame(w, "city", "people").to_csv(index=False, sep="\t"),
    "frame, reversed": lambda w: frame(w, "id", "cost")[["cost", "id"]].to_csv(index=False),
    "frame, more": lambda w: frame(w, "Id", "Weight").assign(Age=7).to_csv(index=False),
    "frame, printed": lambda w: frame(w, "vertex", "weight").to_string(),
    "frame, one row": lambda w: pd.DataFrame([w]).to_csv(index=False),
    "german": lambda w: frame(w, "Knoten", "Gewicht").to_csv(sep=";", decimal=",", index=False),
    "excel": lambda w: lines(";{v};{w};", w.items(), "\ufeffScores;;;\r\n;;;\r\n;Node;Weight;\r\n"),
    "R csv": lambda w: lines('"{k}","{v}",{w}', w.items(), '"","name","w"\n'),
    "R table": lambda w: lines('"{k}" "{v}" {w}', w.items(), '"V1" "V2"\n'),
    "R named vector": lambda w: lines('"{v}",{w}', w.items(), '"","x"\n'),
    "dict": str,
    "pairs": lambda w: str(list(w.items())),
    "json": lambda w: json.dumps(w, indent=1),
}
# Each is given a list in vertex order.
BARE = {
    "savetxt": lambda w: saved(np.savetxt, w),
    "savetxt, row": lambda w: saved(np.savetxt, [w], delimiter=","),
    "savetxt, header": lambda w: saved(np.savetxt, w, header="weight", fmt="%.17g"),
    "npy": lambda w: saved(np.save, w),
    "npy, column": lambda w: saved(np.save, np.array(w)[:, None]),
    "numpy": lambda w: str(np.array(w)),
    "numpy, repr": lambda w: repr(np.float32(w)),
    "numpy, list": lambda w: str(list(np.array(w))),
    "series": lambda w: pd.Series(w).to_csv(),
    "series, no index": lambda w: pd.Series(w).to_csv(index=False),
    "series, printed": lambda w: pd.Series(w).to_string(dtype=True),
    "frame": lambda w: pd.DataFrame({"profit": w}).to_csv(),
    "german": lambda w: pd.Series(w, name="weight").to_csv(sep=";", decimal=",", index=False),
    "counted": lambda w: "\n".join(map(str, [len(w), *w])),
    "counted row": lambda w: f"{len(w)}\n{' '.join(map(str, w))}\n",
    "R": r_print,
    "R csv": lambda w: lines('"{k}",{w}', enumerate(w), '"","x"\n'),
    "R write": lambda w: "\n".join(" ".join(map(str, w[k : k + 5])) for k in range(0, len(w), 5)),
    "MATLAB": matlab,
    "MATLAB literal": lambda w: f"w = [{'; '.join(map(str, w))}];",
}


def weights_of(folder, content, graph=PATH):
    (folder / "side").write_bytes(content if isinstance(content, bytes) else content.encode())
    graph = as_instance(graph, weights=folder / "side").data
    return [graph.unscaled(weight) for weight in graph.weights.tolist()]


def cases(kind):
    rng = random.Random(kind)
    for n in (4, 7, 30):
        for labels in (range(n), range(1, n + 1), [f"p{k}" for k in rng.sample(range(99), n)]):
            scale = rng.choice([1, 10])
            weights = [rng.randint(1, 60) for _ in labels]
            yield (
                rng,
                ddbench.Graph(n, [(0, 1)], labels),
                [w / 10 for w in weights] if scale > 1 else weights,
            )


@pytest.mark.parametrize("kind", KEYED)
def test_weights_beside_their_vertices(tmp_path, kind):
    for rng, graph, weights in cases(kind):
        pairs = rng.sample(list(zip(graph.labels, weights, strict=True)), graph.n)
        assert weights_of(tmp_path, KEYED[kind](dict(pairs)), graph) == weights


@pytest.mark.parametrize("kind", BARE)
def test_weights_in_vertex_order(tmp_path, kind):
    for _, graph, weights in cases(kind):
        assert weights_of(tmp_path, BARE[kind](weights), graph) == weights


def test_the_long_digits_of_single_floats_are_taken_as_written(tmp_path):
    for _, graph, weights in cases("savetxt"):
        singles = np.float32(weights)
        assert weights_of(tmp_path, saved(np.savetxt, singles), graph) == singles.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "# weights\nc of a path\nn 1 5\nn 2 6 % the middle\n\nn 3 7.5\n",
        '"Node";"Profit"\r\n"1";5\r\n"2";6\r\n"3";7.5\r\n'.encode("utf-16"),
        'Label,Id,Weight,Age\n"a, b",1,5,9\nc,2,6,9\nd,3,7.5,9\n',
        "Exported today\n\nvertex;weight\n1.0;5\n2.0;6\n3.0;7.5\n",
        "1.000e+00 5.000e+00\n2.000e+00 6.000e+00\n3.000e+00 7.500e+00\n",
        "[[1.  5. ]\n [2.  6. ]\n [3.  7.5]]",
        "1: 5\n2: 6\n3: 7.5\n",
        "5\n6\n7.5\n18.5\n",
        "3\n1 5\n2 6\n3 7.5\n",
        "1;5,000\n2;6,0\n3;7,500\n",
    ],
)
def test_further_spellings(tmp_path, text):
    assert weights_of(tmp_path, text) == [5, 6, 7.5]


@pytest.mark.parametrize("separator", ",\t ")
def test_vertices_may_have_names_that_look_like_anything(tmp_path, separator):
    names = ["c", "#tag", "Smith Ann", "n 1", "é", "NA", "f(x)"]
    text = lines(f"{{v}}{separator}{{k}}", zip(names, names, strict=True)).replace("é", "e\u0301")
    assert weights_of(tmp_path, text, nx.path_graph(names)) == [1, 2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 5\n1 6\n2 7\n", "line 1: '0' has a weight, but is not a vertex: they run from 1 to 3"),
        ("1 5\n2 6\n2 7\n", "line 3: vertex '2' is given a weight twice"),
        ('{"1": 5, "1": 6}', "twice"),
        ("1 5\n3 7\n", "vertex '2' has no weight"),
        ("1 5\n2\n3 7\n", "vertex '2' has no weight"),
        ("1,5\n2,NA\n3,7\n", "vertex '2' has no weight"),
        ("1 x\n2 6\n3 7\n", "'x', which is not a number"),
        ("id,weight,age\n1,5,9\n2,6,5,9\n", "line 3: has more cells"),
        ("node,cost,profit\n1,5,9\n2,6,9\n3,7,9\n", "column of weights is not clear"),
        ("5\n6\n", "2 weights were given for 3 vertices"),
        ("5\n6\n7\n8\n", "4 weights were given for 3 vertices"),
        ("vertex,weight\n1,\n2,\n3,\n", "no weights"),
        ("1,\n2,\n3,\n", "no weights"),
        ("vertex\n1\n2\n3\n", "column of weights is not clear"),
        ('1,"1,200"\n2,5\n3,6\n', "thousands or decimals"),
        ("1;1.200\n2;5,5\n3;6\n", "thousands or decimals"),
        ("1;1,420\n2;5\n3;6\n", "thousands or decimals"),
        ("1;1.420\n2;5\n3;6\n", "thousands or decimals"),
        ("3\n5\n6\n14\n", "delete the '3' if .* delete the '14' if"),
        ("[5, 6, 7", "cut short"),
        ("w =\n\n   1.0e+03 *\n\n    1.2000    0.5000    0.0070\n", "MATLAB printout"),
        ("", "holds no weights"),
        (b"\0\1\2", "not a text file"),
    ],
)
def test_faulty_files_are_refused_with_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"side.*{cause}"):
        weights_of(tmp_path, text)


def test_half_of_a_table_is_no_list_of_weights(tmp_path):
    for top in ("", "4\n"):
        with pytest.raises(InputError, match="has no weight"):
            weights_of(tmp_path, top + "1 5\n2 6\n", nx.path_graph(range(1, 5)))


def test_row_numbers_that_are_also_other_vertices_are_refused(tmp_path):
    with pytest.raises(InputError, match="more than one way"):
        weights_of(tmp_path, pd.Series([5, 6, 7]).to_csv(), nx.path_graph([2, 0, 1]))


def test_the_names_of_an_edge_list_have_no_order(tmp_path):
    (tmp_path / "w").write_text("1\n9\n2\n")
    (tmp_path / "g.csv").write_text("source,target\nbob,ann\nbob,cyd\n")
    for weights in (tmp_path / "w", [1, 9, 2]):
        with pytest.raises(InputError, match="no order"):
            ddbench.read_graph(tmp_path / "g.csv", weights=weights)
    (tmp_path / "g.csv").write_text("source,target\n2,1\n2,3\n")
    graph = ddbench.read_graph(tmp_path / "g.csv", weights=tmp_path / "w")
    assert dict(zip(graph.labels, graph.weights.tolist(), strict=True)) == {1: 1, 2: 9, 3: 2}
