import json
import shutil
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from made_up import heuristic, run, timeout, write_runs
from sharing import warm_workers  # noqa: F401

import ddbench
from ddbench.core.graph import Graph
from ddbench.instances.catalogue import public_graphs
from ddbench.instances.sketches import read_sketches, sketch

SAMPLE = Path(__file__).parents[2] / "samples" / "sketches-1"
NAMES = [f"ER-{i}" for i in range(12)]
FEATURES = pd.DataFrame(
    {"instance": NAMES, "density": range(1, 13), "$m$": range(2, 26, 2), "n": [5, 9, 9, 5] * 3}
)
RUNS = [run(x, "ilp", 1 + i) for i, x in enumerate(NAMES)] + [run(x, "dd", 6.5) for x in NAMES]


def space(runs, features=FEATURES):
    return ddbench.make_report(runs, features=features).figures["instance-space"]._plot


@pytest.mark.parametrize(
    "graph", [nx.karate_club_graph(), nx.les_miserables_graph(), nx.star_graph(9), nx.Graph()]
)
def test_a_sketch_agrees_with_the_exact_features(graph):
    found, exact = sketch(Graph.from_networkx(graph)), ddbench.features(graph)
    assert found.pop("transitivity") == pytest.approx(nx.transitivity(graph), abs=0.03)
    assert found == pytest.approx({name: exact[name] for name in found}, rel=1e-4)


def test_stored_sketches_still_open_and_a_damaged_line_costs_only_itself(tmp_path):
    assert [each["n"] for each in read_sketches(SAMPLE).values()] == [70, 70]
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    with (tmp_path / "sketches.jsonl").open("ab") as file:
        file.write(b'[]\n\xff\n{"schema": 1, "id": "x", "feat')
    assert read_sketches(tmp_path) == read_sketches(SAMPLE)


def test_winners_lie_along_the_axis_of_the_feature_that_parts_them():
    plot = space(RUNS)
    axis, other = ("x", plot.y) if "density +" in plot.x else ("y", plot.x)
    assert list(plot.graphs.sort_values(axis)["outcome"]) == ["ilp"] * 6 + ["dd"] * 6
    assert other.startswith("vertices +")


def test_graphs_without_a_winner_say_why_and_public_ones_are_told_apart():
    public = next(x for x in public_graphs() if x.name == "keller4")
    runs = [*RUNS, run("A-1", "ilp", 0.01), run("A-1", "dd", 0.05)]
    runs += [timeout("A-2", "ilp"), timeout("A-2", "dd"), run("A-3", "dd")]
    more = pd.DataFrame({"instance": ["A-1", "A-2", "A-3", public.name], "density": 3, "n": 7})
    graphs = space(runs, pd.concat([FEATURES, more])).graphs
    shown = graphs.loc[["ER-0", *more["instance"]]]
    assert list(shown["outcome"]) == ["ilp", "level", "unsolved", "not compared", "not compared"]
    assert list(shown["origin"]) == ["generated", "other", "other", "other", "public"]


def test_an_outlying_family_is_named():
    far = pd.DataFrame(
        {"instance": ["keller4", "hamming8-4"], "density": [90, 0.01], "n": [900, 2]}
    )
    report = ddbench.make_report(RUNS, features=pd.concat([FEATURES, far]))
    [axes] = report.figures["instance-space"].to_matplotlib().axes
    assert {"keller", "hamming"} <= {each.get_text() for each in axes.texts}


def test_heuristics_win_by_their_sets():
    runs = [heuristic(x, "a", 3 + i) for i, x in enumerate(NAMES)]
    outcomes = space(runs + [heuristic(x, "b", 5) for x in NAMES]).graphs["outcome"]
    assert list(outcomes[NAMES]) == ["b", "b", "level", *["a"] * 9]


def test_a_report_says_when_features_are_lacking():
    with pytest.raises(KeyError, match="needs 10 graphs with features"):
        space(RUNS, None)


def test_every_rendering_has_it(tmp_path):
    folder = write_runs(tmp_path / "results", RUNS)
    rows = FEATURES.set_index("instance").to_dict("index").items()
    lines = (json.dumps({"schema": 1, "id": f"hash of {x}", "features": own}) for x, own in rows)
    (folder / "sketches.jsonl").write_text("\n".join(lines))
    report = ddbench.make_report(folder)
    report._document.plots = {"instance-space": report._document.plots["instance-space"]}
    report.write(out := tmp_path / "report")
    assert "figures/instance-space.svg" in (out / "report.md").read_text()
    assert "figures/instance-space" in (out / "report.tex").read_text()
    assert 'alt="Instance space"' in (out / "report.html").read_text()
    assert (out / "figures/instance-space.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.usefixtures("warm_workers")
def test_run_stores_the_features_of_the_graph_that_the_solver_gets(tmp_path):
    graphs = ddbench.generate("smoke")
    runs = ddbench.run(graphs, "clique", problem="clique", out=tmp_path)
    densities = [each["density"] for each in read_sketches(tmp_path).values()]
    assert densities == pytest.approx([1 - graph.density for graph in graphs], rel=1e-4)
    for stored in runs, *map(ddbench.load_results, (tmp_path, [tmp_path / "runs.jsonl"] * 2)):
        assert len(space(stored, None).graphs) == 10
