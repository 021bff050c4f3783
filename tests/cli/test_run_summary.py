"""A real heuristic and a real exact program that times out, from `run` to the report."""

import json
import sys

import pytest
from commands import in_process
from sharing import warm_workers  # noqa: F401

import ddbench as package

pytestmark = pytest.mark.usefixtures("warm_workers")

PROGRAMS = {
    "quick": ("print('set: 1')", ""),
    "prover": ("import time; print('set: 1 3', flush=True); time.sleep(60)", "optimal = '^done'"),
}


def test_a_heuristic_is_not_said_to_time_out_and_an_exact_solver_is(tmp_path):
    (tmp_path / "path.dimacs").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    for name, (code, proof) in PROGRAMS.items():
        command = json.dumps([sys.executable, "-Sc", code, "{graph}"])
        text = f"command = {command}\n[patterns]\nsolution = '^set:(.*)'\n{proof}\n"
        (tmp_path / f"{name}.toml").write_text(text)
    solvers = "--solvers", "quick.toml,prover.toml"
    finished = in_process("run", "path.dimacs", *solvers, "--time-limit", "1.5", cwd=tmp_path)
    assert finished.returncode == 0, finished.stderr
    quick, prover, _ = finished.stdout.splitlines()
    assert quick.startswith("quick   1 with no proof; mean size 1.00, mean time ")
    assert prover.startswith("prover  1 timeout; mean size 2.00, mean time ")
    assert package.load_results(tmp_path / "results")["status"].tolist() == ["timeout"] * 2
    kinds = package.make_report(tmp_path / "results").tables["quality"].to_frame()["Kind"]
    assert kinds.tolist() == ["exact", "heuristic"]
