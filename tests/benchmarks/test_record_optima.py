import dataclasses
import runpy
from pathlib import Path

import pytest
from oracles import optimum

import ddbench
from ddbench.generators.folder import write_suite
from ddbench.generators.suites import Suite, grid
from ddbench.instances.manifest import read_manifest

SCRIPT = Path(__file__).parents[2] / "benchmarks" / "record_optima.py"
record_optima = runpy.run_path(str(SCRIPT))["record_optima"]


def record(folder, *results):
    (folder / "runs.jsonl").write_text("".join(result.to_json() + "\n" for result in results))
    record_optima(folder, [folder / "runs.jsonl"])
    return [entry.optimum for entry in read_manifest(folder).values()]


def test_only_proven_and_undisputed_optima_are_recorded(tmp_path):
    suite = Suite(grid(["ER"], [14], [30]), count=2)
    write_suite(suite, tmp_path)
    graphs = [recipe.graph() for recipe in suite]
    first, second = (ddbench.solve(graph, "ilp") for graph in graphs)
    stopped = dataclasses.replace(second, status="timeout", bound=14)
    assert record(tmp_path, first, stopped) == [optimum(graphs[0]), None]
    too_low = dataclasses.replace(first, objective=1, bound=1, solution=(0,))
    with pytest.raises(ddbench.InputError, match="contradicts"):
        record(tmp_path, too_low, second)
    assert [entry.optimum for entry in read_manifest(tmp_path).values()] == [first.objective, None]
