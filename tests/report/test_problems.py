"""A report asks the problem which way is better, and what its solutions are called."""

import dataclasses
import math
import re

import pandas as pd
import pytest
from made_up import bold, heuristic, report_of, run, timeout, values, write_runs
from routing import Stops, Tour, Walker

import ddbench
from ddbench.core.sense import Sense
from ddbench.instances.catalogue import public_graphs
from ddbench.problems import PROBLEMS
from ddbench.problems.problem import Instance


def as_cover(result):
    """The same run, asked for the vertices that its set leaves out."""
    n = result.n
    return dataclasses.replace(
        result,
        problem="cover",
        sense=Sense.MIN,
        trivial=(n, 0),
        objective=n - result.objective,
        bound=n - result.bound,
        trace=tuple((time, n - size, n - bound) for time, size, bound in result.trace),
    )


SETS = [
    run("A-1", "dd", 20, trace=((2, 6, 16), (9, 10, 12), (20, 10, 10))),
    timeout("A-2", "dd", trace=((3, 8, 16),)),
    run("B-1", "dd", 3),
    *(run("A-1", "ilp", 5), timeout("A-2", "ilp", bound=12), run("B-1", "ilp", 1, "memout")),
    heuristic("A-1", "h", 10, 4, trace=((1, 5, 40), (3, 10, 40))),
    heuristic("A-1", "h", 8, 2, trace=((1, 8, 40),), seed=1),
    heuristic("A-2", "h", 10, 101, trace=((1, 7, 40), (100.5, 10, 40))),
    run("B-1", "h", 1, "error", bound=40),
]
COVERS = list(map(as_cover, SETS))
MIRRORED = ("Set", "Bound", "Best set", "Best bound", "Best known", "Size best", "Size mean")
RELATIVE = ("Ratio", "best known", "gap", "integral", "Lead", "interval", "Wilcoxon", "Message")


@pytest.mark.parametrize("time_limit", [None, 2.5])
def test_the_report_of_covers_mirrors_that_of_independent_sets(time_limit):
    sets, covers = (ddbench.make_report(runs, time_limit=time_limit) for runs in (SETS, COVERS))
    assert (list(sets.tables), list(sets.figures)) == (list(covers.tables), list(covers.figures))
    for name in sets.tables:
        ours, theirs = sets.tables[name].to_frame(), covers.tables[name].to_frame()
        for (title, left), (_, right) in zip(ours.items(), theirs.items(), strict=True):
            is_value = title in MIRRORED or (name, title[-5:]) in {
                ("sizes-by-graph", end) for end in (" Best", " Mean")
            }
            if not any(word in title for word in RELATIVE):
                expected = 40 - left if is_value else left
                pd.testing.assert_series_equal(right.rename(title), expected, obj=name)
    assert len(sets.warnings) == len(covers.warnings)


def test_the_shares_of_a_cover_are_of_the_larger_number():
    report = report_of(COVERS, target=93.0)
    # The covers of h have 30 and 32, 33, and all 40 vertices, where 30 is the best known.
    ratio = (30 / 31 + 30 / 33 + 30 / 40) / 3
    assert values(report.tables["quality"])["h"]["Best known / size mean"] == pytest.approx(ratio)
    summary = values(report.tables["summary"])
    assert summary["dd"]["Final gap (%)"] == pytest.approx(100 * (32 - 24) / 32)
    areas = 2 * 10 / 40 + 7 * 4 / 34, 3 * 10 / 40 + 97 * 2 / 32, 3 * 10 / 40
    assert summary["dd"]["Primal integral"] == pytest.approx(sum(areas) / 3)
    assert bold(report.tables["sizes-by-graph"]) == bold(report_of(SETS).tables["sizes-by-graph"])
    assert report.plots["time-to-target"].curves["h"][1][-1] == pytest.approx(100 / 3)
    assert report.plots["dual-gap"].curves["dd"][1][-1] == pytest.approx(100 * 6 / 30 / 3)


def test_a_report_of_covers_speaks_of_covers(tmp_path):
    report = ddbench.make_report(COVERS, paper=True, out=tmp_path, format="aslib")
    assert "dd has smaller covers than h on 3 graphs" in " ".join(report.verdict)
    assert {"Best cover", "Best lower bound"} < set(report.tables["graphs"].to_frame())
    captions = [plot.title + plot.caption for plot in report._document.plots.values()]
    words = " ".join(
        [*report.verdict, *map(repr, report.tables.values()), *report.warnings, *captions]
    )
    assert not {"set", "sets", "set.", "sets."} & set(words.lower().split())
    assert "independent sets" in report._document.omitted["published"]
    assert (tmp_path / "aslib/readme.txt").read_text().startswith("Minimum vertex cover")
    assert (tmp_path / "aslib/ground_truth.arff").read_text().endswith("A-1,30\nA-2,?\nB-1,30\n")


def test_negative_weights_keep_the_order_of_ratios():
    fields = {"weighted": True, "trivial": (7, -20), "bound": -20}
    runs = [
        dataclasses.replace(as_cover(heuristic("A-1", f"h{weight}", 5)), objective=weight, **fields)
        for weight in (3, -5, -10)
    ]
    quality = values(report_of(runs).tables["quality"])
    ratios = [(spec, row["Best known / weight mean"]) for spec, row in quality.items()]
    assert ratios == [("h-10", 1), ("h-5", 0.5), ("h3", 0)]


def test_each_problem_is_a_part_and_the_published_one_comes_first(tmp_path):
    graph = next(g for g in public_graphs() if g.problem == "clique" and not g.weighted)
    facts = {"objective": graph.optimum, "bound": graph.optimum, "n": graph.n}
    clique = run("C-1", "dd", 2, problem="clique", instance_hash=graph.clique_hash, **facts)
    heavy = run("A-1", "dd", 3, instance_hash="heavy", weighted=True, total_weight=99)
    runs = [run("C-1", "dd", 4, instance_hash=graph.hash, **facts), heavy, COVERS[0], clique]
    report = ddbench.make_report(runs, out=tmp_path, format="csv")
    assert list(report.parts) == ["independent-set", "independent-set/weighted", "cover"]
    times = [
        p.tables["runs"].to_frame()["CPU (s)"].item() for p in (report, *report.parts.values())
    ]
    assert times == [2, 4, 3, 20]
    assert "Lower bound" in (tmp_path / "cover/tables/runs.csv").read_text()
    assert list(ddbench.make_report(runs, problem="independent-set").parts) == ["weighted"]


@pytest.mark.parametrize("noun", ["tour", "solution"])
def test_a_problem_may_lack_solutions_and_need_not_be_installed(tmp_path, monkeypatch, noun):
    if noun == "tour":
        monkeypatch.setitem(PROBLEMS, "tour", "routing:Tour")

    def tour(graph, solver, status, objective, bound):
        fields = {"problem": "tour", "sense": Sense.MIN, "trivial": (math.inf, 0), "solution": None}
        trace = ((0.5, objective, bound),)
        return run(
            graph, solver, 1, status, objective=objective, bound=bound, trace=trace, **fields
        )

    runs = [tour("A-1", "exact", "optimal", 12, 12), tour("A-1", "h", "timeout", 16, 0)]
    runs += [tour("A-2", "exact", "infeasible", math.inf, math.inf)]
    runs += [tour("A-3", "exact", "optimal", 7.5, 7.5)]
    runs += [tour(graph, "h", "timeout", math.inf, 0) for graph in ("A-2", "A-3")]
    frame = ddbench.load_results(write_runs(tmp_path, runs))
    report = ddbench.make_report(frame, format="md,csv,html,latex,aslib")
    assert report.tables["summary"].to_frame()["Solved"].item() == 3
    assert report.tables["graphs"].to_frame()[f"Best {noun}"].tolist() == [12, math.inf, 7.5]
    quality = report.tables["quality"].to_frame().set_index("Solver")["Best known / value mean"]
    assert quality.to_dict() == {"exact": 1, "h": pytest.approx((12 / 16 + 1 + 0) / 3)}
    assert f"counts as no {noun}" in " ".join(report.warnings)
    plots = report._document.plots
    assert math.isfinite(plots["quality-over-time"].curves["h"][1].sum())
    plots.clear()
    report.write(tmp_path)
    assert (tmp_path / "aslib/ground_truth.arff").read_text().endswith("A-1,12\nA-2,?\nA-3,7.5\n")
    assert "density" not in (tmp_path / "aslib/feature_values.arff").read_text()
    assert "nan" not in (tmp_path / "report.md").read_text().lower()


def test_real_runs_of_a_routing_problem_are_reported(tmp_path, monkeypatch, undrawn):
    monkeypatch.setitem(PROBLEMS, "tour", "routing:Tour")
    stops = {"loose": Stops((0, 9, 4, 7), 30), "tight": Stops((0, 5), 4)}
    instances = [Instance(name, Tour(), data) for name, data in stops.items()]
    solvers = [Walker(mood) for mood in ("thorough", "idle", "careless", "gloomy")]
    ddbench.run(instances, solvers, out=tmp_path)
    report = ddbench.make_report(tmp_path, names={solver: solver.mood for solver in solvers})
    solved = report.tables["summary"].to_frame().set_index("Solver")["Solved"]
    assert solved.to_dict() == {"thorough": 2, "careless": 1, "gloomy": 1, "Virtual best": 2}
    graphs = report.tables["graphs"].to_frame()[["Best tour", "Best lower bound", "Proven"]]
    assert graphs.to_numpy().tolist() == [[9, 9, "yes"], [math.inf, math.inf, "yes"]]
    assert "use thorough: it alone gave no wrong answer" in report.verdict[0]
    assert repr(report).startswith("SHORTEST TOUR")
    plots = report._document.plots.values()
    labels = [plot.x.label + " " + plot.y.label for plot in plots if hasattr(plot, "x")]
    shown = " ".join([*labels, re.sub("<img[^>]*>", "", report._repr_html_()), repr(report)])
    assert (
        re.findall(r"(?i).{0,30}\b(?:graph|vert(?:ex|ices)|edge(?! )|set)s?\b.{0,30}", shown) == []
    )
    assert report.figures["quality-over-time"].to_matplotlib().axes[0].get_ylim()[1] > 100
