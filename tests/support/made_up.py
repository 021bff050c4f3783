"""Made-up run records, for the tests of reports."""

from ddbench.api.keywords import keywords_of
from ddbench.api.report_options import ReportOptions
from ddbench.instances.known import Known
from ddbench.records.result import Result
from ddbench.report.analysis.comparison import Comparison, Scoring
from ddbench.report.analysis.heuristics import solver_kinds
from ddbench.report.analysis.parts import select
from ddbench.report.analysis.runs import best_known, run_frame
from ddbench.report.content.document import Document

SCORING = Scoring(*(keywords_of(ReportOptions)[name].default for name in Scoring._fields))
OPTIMUM = 10
AWKWARD_NAMES = ["a_b&c%", "<script>", "=1+1", '[x]*$\\{^~#|"`--', "_Erdős $图$"]


def run(graph, solver, time=1.0, status="optimal", **fields):
    """A graph named A-1 is in group and family A. An unsolved run stopped at 8 with bound 16."""
    objective, bound = (OPTIMUM, OPTIMUM) if status == "optimal" else (8, 16)
    defaults = {
        "instance_hash": f"hash of {graph}",
        "group": graph.rpartition("-")[0],
        "family": graph.rpartition("-")[0].partition("-")[0] or None,
        "n": 40,
        "m": 78,
        "time_limit": 100.0,
        "objective": objective,
        "bound": bound,
        "solution": tuple(range(objective)),
        "cpu_time": time,
        "wall_time": time,
        "environment": {"cpu": "Z80", "ddbench": "1"},
    }
    return Result(instance=graph, solver=solver, status=status, **defaults | fields)


def timeout(graph, solver, **fields):
    return run(graph, solver, fields.get("time_limit", 100.0), "timeout", **fields)


def heuristic(graph, solver, size, time=0.04, **fields):
    """A run that found a set of this size, and gave no bound."""
    answer = {"objective": size, "bound": fields.get("n", 40), "solution": tuple(range(size))}
    return run(graph, solver, time, "timeout", **answer | fields)


def awkward_runs():
    """Each awkward name as a graph, a group, a solver, a message and a command."""
    stats = {"dd_nodes": 5, "sub_ilps": 2, "ilp_time": 0.5}
    runs = [
        run(graph, solver, 1.0 + i + j, group=graph, stats=stats, command=f"run {graph}")
        for i, graph in enumerate(AWKWARD_NAMES)
        for j, solver in enumerate(AWKWARD_NAMES)
    ]
    message = "</script><script>document.title='ran'</script>"
    return [*runs, run("=1+1", "<script>", status="error", seed=1, message=message)]


def comparison_of(runs, time_limit=None, groups=(), known=None, **settings):
    sizes = {r.instance_hash: r.optimum for r in runs if r.optimum} | (known or {})
    optima = {graph: Known(size, True, "a test") for graph, size in sizes.items()}
    judged = solver_kinds(runs), best_known(runs, optima)
    names = {r.contender: r.contender for r in runs}
    frame = run_frame(select(runs, "group", groups), *judged, time_limit, names)
    return Comparison(frame, SCORING._replace(**settings))


def report_of(runs, title="Report", **options):
    return Document(comparison_of(runs, title=title, **options))


def values(table):
    """The table as {first cell: {heading: value}}."""
    headings = next(table.as_data())[: len(table.columns)]
    return {
        row[0].value: {heading: cell.value for heading, cell in zip(headings, row, strict=True)}
        for row in table.body + table.foot
    }


def bold(table):
    """The first cell of the row and the column's group, for each bold cell."""
    return [
        (row[0].value, column.group)
        for row in table.body
        for cell, column in zip(row, table.columns, strict=True)
        if cell.bold
    ]


def write_runs(folder, runs):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "runs.jsonl").write_text("".join(result.to_json() + "\n" for result in runs))
    return folder
