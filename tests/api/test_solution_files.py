"""Solutions as solvers, pandas, NumPy, R and MATLAB save and print them."""

import json
import random
from contextlib import suppress
from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from commands import in_process as command
from printing import matlab, r_print, saved
from sharing import warm_workers  # noqa: F401

import ddbench

PATH = ddbench.Graph(7, [(k, k + 1) for k in range(6)], range(1, 8))


def row(items):
    return " ".join(map(str, items))


def column(items, top=""):
    return top + "".join(f"{item}\n" for item in items)


# Each is given the list of the set's vertices.
LISTS = {
    "row": row,
    "list": str,
    "set": lambda s: str(set(s)),
    "json": json.dumps,
    "json, indented": lambda s: json.dumps(s, indent=2),
    "json, sized": lambda s: json.dumps({"size": len(s), "vertices": s}),
    "numpy": lambda s: str(np.array(s)),
    "numpy, repr": lambda s: repr(np.array(s)),
    "numpy, list": lambda s: str(list(np.array(s))),
    "npy": lambda s: saved(np.save, s),
    "series": lambda s: pd.Series(s).to_csv(),
    "series, printed": lambda s: pd.Series(s).to_string(dtype=True),
    "frame": lambda s: pd.DataFrame({"vertex": s}).to_csv(),
    "frame, no index": lambda s: pd.DataFrame({"node": s}).to_csv(index=False),
    "frame, weights": lambda s: pd.DataFrame({"id": s, "weight": 7}).to_csv(index=False),
    "frame, printed": lambda s: pd.DataFrame({"vertex": s}).to_string(),
    "R": r_print,
    "R, sized": lambda s: r_print([len(s)]) + r_print(s),
    "R csv": lambda s: column((f'"{k}",{v}' for k, v in enumerate(s, 1)), '"","x"\n'),
    "R table": lambda s: column((f'"{k}" {v}' for k, v in enumerate(s, 1)), '"x"\n'),
    "R igraph": lambda s: f"+ {len(s)}/99 vertices, from 1a2b3c4:\n{r_print(s)}",
    "MATLAB": matlab,
    "sized": lambda s: f"{len(s)}\n{row(s)}\n",
    "sized and timed": lambda s: f"{len(s)}\n2\n{row(s)}\n",
    "labelled": lambda s: f"Size: {len(s)}\nSet: {row(s)}\nTime: 0.25 s\n",
    "labelled list": lambda s: f"size = {len(s)}\nsolution = {s}\n",
    "cliquer": lambda s: f"size={len(s)}, weight={len(s)}:   {row(s)}\n",
    "dimacs": lambda s: column((f"v {v}" for v in s), f"c found\ns cqu {len(s)}\n"),
}
# Each is given a dict from every vertex to 0 or 1.
VECTORS = {
    "column": lambda x: column(x.values()),
    "joined": lambda x: "".join(map(str, x.values())),
    "savetxt": lambda x: saved(np.savetxt, list(x.values())),
    "npy": lambda x: saved(np.save, np.array(list(x.values()), bool)),
    "sized": lambda x: f"{sum(x.values())}\n{row(x.values())}",
    "sized column": lambda x: column(x.values(), f"{sum(x.values())}\n"),
    "R": lambda x: r_print(list(map(bool, x.values()))).upper(),
    "MATLAB": lambda x: matlab(list(x.values())),
    "dict": str,
    "pairs": lambda x: column(map(row, x.items())),
    "series": lambda x: pd.Series(x).astype(bool).to_csv(),
    "series, by position": lambda x: pd.Series(list(x.values())).to_csv(),
    "series, no index": lambda x: pd.Series(x).to_csv(index=False),
    "frame": lambda x: pd.DataFrame(x.items(), columns=["node", "chosen"]).to_csv(),
    "frame, more": lambda x: pd.DataFrame({"in": x.values(), "id": list(x), "age": 7}).to_csv(),
    "frame, untitled": lambda x: pd.DataFrame(x.items()).to_csv(),
}
# These may have two readings.
COLUMNS = {
    "plain": column,
    "sized": lambda s: column([len(s), *s]),
    "sizes": lambda s: column(s, f"99 {len(s)}\n"),
    "size last": lambda s: f"{row(s)}\n{len(s)}\n",
    "series, no header": lambda s: pd.Series(s).to_csv(header=False),
    "own header": lambda s: column(s, "answer\n"),
}


def checked(folder, content, graph=PATH, **options):
    (folder / "s").write_bytes(content if isinstance(content, bytes) else content.encode())
    return ddbench.check(graph, folder / "s", **options)


def cases(kind):
    """Graphs, each with an independent set, and with a list that has one violated edge."""
    rng = random.Random(kind)
    for n in (7, 9, 14, 40):
        for labels in (range(n), range(1, n + 1), [f"p{k}" for k in range(n)]):
            graph = nx.relabel_nodes(nx.path_graph(n), dict(enumerate(labels)))
            chosen = nx.maximal_independent_set(graph, seed=rng)
            yield graph, chosen, True
            yield graph, [*chosen, rng.choice([v for v in graph if v not in chosen])], False


def assert_judged(verdict, chosen, is_valid):
    assert set(verdict.solution or ()) == (set(chosen) if is_valid else set())
    assert is_valid or set(verdict.edge) <= set(chosen)


@pytest.mark.parametrize("kind", LISTS)
def test_a_list_of_vertices(tmp_path, kind):
    for graph, chosen, is_valid in cases(kind):
        assert_judged(checked(tmp_path, LISTS[kind](chosen), graph), chosen, is_valid)


@pytest.mark.parametrize("kind", VECTORS)
def test_a_mark_for_each_vertex(tmp_path, kind):
    for graph, chosen, is_valid in cases(kind):
        text = VECTORS[kind]({v: int(v in chosen) for v in graph})
        assert_judged(checked(tmp_path, text, graph), chosen, is_valid)


@pytest.mark.parametrize("kind", COLUMNS)
def test_a_column_gets_its_true_verdict_or_is_refused(tmp_path, kind):
    refusals = []
    for graph, chosen, is_valid in cases(kind):
        try:
            verdict = checked(tmp_path, COLUMNS[kind](chosen), graph)
        except ddbench.InputError as error:
            refusals.append(str(error))
        else:
            assert set(verdict.solution or ()) == (set(chosen) if is_valid else set())
    assert all("more than one way" in refusal for refusal in refusals)
    assert len(refusals) < 12


def test_a_size_line_does_not_complete_a_cover(tmp_path):
    assert checked(tmp_path, "2\n4 6\n", cover=True).edge == (1, 2)
    with pytest.raises(ddbench.InputError, match=r"in \[ \] if .* delete the '2' if"):
        checked(tmp_path, "2\n4\n6\n", cover=True)
    assert checked(tmp_path, "[2\n4\n6]\n", cover=True)
    assert checked(tmp_path, "2 4 6\n", cover=True)


def test_a_number_above_the_list_is_its_size_or_its_weight(tmp_path):
    assert checked(tmp_path, "7\n1 3\n", weights=[3, 1, 4, 1, 1, 1, 1]).solution == (1, 3)
    with pytest.raises(ddbench.InputError, match="not the size"):
        checked(tmp_path, "7\n1 3\n")


@pytest.mark.parametrize(
    "text",
    [
        "0\n2\n4\n6\n",
        "set: 1 3\nset: 5 7\n",
        "3\nSet: 1 5 7 (optimal)\n",
        "vertex\nabout 1\n3\n",
        "vertex,chosen\n1,1\n2,\n3,1\n",
        "3 1 5 7",
        "x[1] 1\nx[2] 0\n",
        "No solution was found",
        "[1 3 ... 7]",
        "vertex\n1\nNA\n",
        "a,b\n1,3\n5,7\n",
        "0,3\n",
        "0    3\n",
        '{"0":3}',
        column((f"{v},{'yes' if v % 2 else 'no'}" for v in range(1, 8)), "vertex,chosen\n"),
        "vertex,chosen\n,True\n3,True\n4,False\n",
        "vertex,chosen\nabout 1,True\n3,True\n4,False\n",
    ],
)
def test_an_unclear_file_is_refused(tmp_path, text):
    with pytest.raises(ddbench.InputError):
        checked(tmp_path, text)


def test_a_wrong_name_is_never_skipped(tmp_path):
    for text in ("ann\nzed\ncyd\n", "set zed ann cyd", "ann zed cyd"):
        assert (
            "zed is not a vertex"
            in checked(tmp_path, text, nx.path_graph(["ann", "b", "cyd"])).message
        )


def test_tuples_and_names_with_spaces(tmp_path):
    grid, named = nx.grid_2d_graph(2, 2), nx.path_graph(["Ann Lee", "b", "O'Neil, Zoë"])
    for text in ("[(0, 0), (1, 1)]", "(0, 0)\n(1, 1)\n", '{"solution": [[0, 0], [1, 1]]}'):
        assert checked(tmp_path, text, grid).solution == ((0, 0), (1, 1))
    for write in (str, json.dumps, column, r_print, LISTS["frame"]):
        assert checked(tmp_path, write(["Ann Lee", "O'Neil, Zoë"]), named).size == 2


@pytest.mark.parametrize("flags", [[], ["--json"]])
@pytest.mark.usefixtures("warm_workers")
def test_what_solve_prints_is_checked(tmp_path, flags):
    (tmp_path / "g.csv").write_text("source,target\nAnn Lee,set\nset,size\nset,Bo B\n")
    printed = command("solve", "g.csv", *flags, cwd=tmp_path).stdout
    assert set(checked(tmp_path, printed, tmp_path / "g.csv").solution) == {
        "Ann Lee",
        "size",
        "Bo B",
    }


@pytest.mark.parametrize(
    "text",
    [
        pd.DataFrame([[3, 5, 7]]).to_csv(),
        '"","V1","V2","V3"\n"1",3,5,7\n',
        '"V1" "V2" "V3"\n"1" 3 5 7\n',
        "1,2,3,4,5,6,7\n0,0,1,0,1,0,1\n",
        "3,3\n5,5\n7,7\n",
        "   (3,1)        1\n   (5,1)        1\n   (7,1)        1\n",
    ],
)
def test_the_other_cells_of_a_table_are_never_taken_for_vertices(tmp_path, text):
    with pytest.raises(ddbench.InputError, match="column of vertices"):
        checked(tmp_path, text)


@pytest.mark.parametrize(
    "kind", ["series", "series, printed", "frame", "frame, printed", "R csv", "R table", "sized"]
)
def test_a_tiny_table_gets_its_true_verdict_or_is_refused(tmp_path, kind):
    verdicts = []
    for labels in (range(2), range(3), range(1, 4), "abc"):
        for chosen in (*permutations(labels, 1), *permutations(labels, 2)):
            with suppress(ddbench.InputError):
                verdict = checked(tmp_path, LISTS[kind](chosen), nx.empty_graph(labels))
                verdicts.append(set(verdict.solution or ()) == set(chosen))
    assert all(verdicts)
    assert len(verdicts) > 15


@pytest.mark.parametrize(
    ("text", "labels", "expected"),
    [
        ('"1" 3\n', range(5), (3,)),
        ("0,1\n0,0\n1,0\n2,1\n", range(3), (2,)),
        ("0\n0\n1\n0\n1\n2\n", range(5), (2, 4)),
        ("[1] FALSE TRUE\n", range(2), (1,)),
        ("Our report;\n;\nname;weight\nann;2,5\ncyd;3,0\n", ["ann", "bo", "cyd"], ("ann", "cyd")),
    ],
)
def test_row_names_titles_and_totals_are_not_in_the_set(tmp_path, text, labels, expected):
    assert checked(tmp_path, text, nx.empty_graph(labels)).solution == expected


def test_a_size_beside_a_list_is_not_in_it(tmp_path):
    assert checked(tmp_path, "(3, [1, 5, 7])").solution == (1, 5, 7)


@pytest.mark.parametrize("problem", ["clique", "cover"])
@pytest.mark.usefixtures("warm_workers")
def test_what_solve_prints_of_a_clique_or_a_cover_is_checked(tmp_path, problem):
    (graph := tmp_path / "g.csv").write_text("source,target\na,b\nb,c\nc,a\nc,d\n")
    printed = command("solve", graph, "--problem", problem, "--pool", 2).stdout
    (tmp_path / "out").write_text(printed)
    assert ddbench.check(graph, tmp_path / "out", problem=problem).size == 2 + (problem == "clique")
