"""LP, MPS, OPB and WCNF files, read and solved by outside solvers."""

import json
import re

import highspy
import networkx as nx
import pytest
from brute_force import Case
from commands import assert_refused, in_process

import ddbench

KINDS = ("none", "whole", "decimals", "uniform", "signed")
LABELS = ["End", "a\nMinimize\r\n", "Obj. scale: 7", "; p wcnf", "Zoë \\ *", "long " * 200, "x1"]


def by_highs(file):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(file)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return highs.getObjectiveValue(), [int(name[1:]) for name, x in values if x > 0.5]


def by_scip(file):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(file))
    model.optimize()
    assert model.getStatus() == "optimal"
    return model.getObjVal(), [int(x.name[1:]) for x in model.getVars() if model.getVal(x) > 0.5]


def by_rc2(file):
    formula = pytest.importorskip("pysat.formula").WCNF(from_file=str(file))
    with pytest.importorskip("pysat.examples.rc2").RC2(formula) as solver:
        model = solver.compute()
        return solver.cost, [literal for literal in model if literal > 0]


each_referee = pytest.mark.parametrize(
    ("format", "referee"),
    [("lp", by_highs), ("mps", by_highs), ("mps", by_scip), ("opb", by_scip), ("wcnf", by_rc2)],
)


def as_the_file_says(file, referee):
    """The optimum and the labels of a solution, by nothing but the file's own comments."""
    (objective, chosen), text = referee(file), file.read_text("ascii")
    rule = re.search(r"The optimum is (?:the )?(.*?)(, but for rounding)?\.\n", text)[1]
    names = {int(v): json.loads(name) for v, name in re.findall(r'Vertex (\d+) is (".*")', text)}
    optimum = eval(rule.replace("minus the", "-"), {"objective": objective, "cost": objective})
    return optimum, frozenset(names.get(v, v) for v in chosen)


@each_referee
def test_an_outside_solver_finds_the_optimum(format, referee, tmp_path):
    for seed in range(6 * len(KINDS)):
        case, file = Case(seed, most=13, kinds=KINDS), tmp_path / f"{seed}.{format}"
        ddbench.write_graph(case.graph, file, **case.keywords)
        optimum, solution = as_the_file_says(file, referee)
        best = case.best((solutions := case.solutions()).values())
        assert [optimum, solutions[solution]] == pytest.approx([best, best], abs=1e-9)


@each_referee
def test_labels_stay_text(format, referee, tmp_path):
    ddbench.write_graph(nx.path_graph(LABELS), file := tmp_path / f"g.{format}")
    assert as_the_file_says(file, referee) == (4, {"End", "Obj. scale: 7", "Zoë \\ *", "x1"})
    assert max(map(len, file.read_text().splitlines())) < 100


def test_the_command_writes_the_ilp_with_its_clique_rows(tmp_path):
    ddbench.write_graph(nx.complete_graph(25), tmp_path / "g.clq")
    in_process("convert", "g.clq", "g.lp", "--problem", "cover", "--weights", "mod:9", cwd=tmp_path)
    assert by_highs(tmp_path / "g.lp")[0] == sum(v % 9 + 1 for v in range(1, 26)) - 9
    assert (tmp_path / "g.lp").read_text().count(">=") == 1
    refused = in_process("convert", "g.clq", "cut.lp", "--problem", "max-cut", cwd=tmp_path)
    assert_refused(refused, "cuts")


def test_such_files_beside_a_graph_are_not_taken_for_graphs(tmp_path):
    for name in ("g.dimacs", "g.lp", "g.mps", "g.opb", "g.wcnf"):
        ddbench.write_graph(nx.cycle_graph(range(1, 8)), tmp_path / name)
    assert len(ddbench.run(tmp_path, "dd", dry_run=True, out=tmp_path / "out")) == 1
