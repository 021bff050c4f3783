"""COIN-OR CBC, as a child process that reads an LP file."""

from __future__ import annotations

import functools
import math
import os
import re
import shutil
import subprocess
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.kernel  # importing it also teaches the LP writer to read a kernel model
from pyomo.repn.plugins.lp_writer import LPWriter

from ddbench.core.deadline import check_time
from ddbench.core.errors import require_extra
from ddbench.solvers.engines.mip.backend import ABSOLUTE_GAP, Adapter, Job

GRACE_SECONDS = 0.7  # CBC can overrun its limit in the root LP; after this long it is killed

_SURE = 1 - 1e-5  # the log has six digits, so a large incumbent may be rounded up in it
_NUMBER = r"(-?\d+(?:\.\d*)?(?:e[-+]?\d+)?)"
_ROOT_BOUND = re.compile(rf"(?:Continuous objective value is|LP Optimal .*?Obj:) +{_NUMBER}")
_LAST_BOUND = re.compile(rf"^(?:Upper|Lower) bound: +{_NUMBER}", re.MULTILINE)
_NODES = re.compile(r"^Enumerated nodes: +(\d+)", re.MULTILINE)
_VALUE = re.compile(rf"^[ *]*\d+ +x(\d+) +{_NUMBER}", re.MULTILINE)


class Cbc(Adapter):
    name = "CBC"

    def check_available(self) -> None:
        _program()

    def version(self) -> str:
        banner = _call(["-quit"]).stdout
        found = re.search(r"Version: *(\S+)|CBC (.+?) —", banner)
        return (found[1] or found[2]) if found else "unknown"

    def solve(self, model: Any, job: Job) -> None:
        with tempfile.TemporaryDirectory(prefix="ddbench-cbc-") as folder:
            with Path(folder, "model.lp").open("w", encoding="utf-8") as file:
                LPWriter().write(model, file, labeler=_label)
            if job.run.finished:
                return
            limit = job.run.remaining
            patience = limit + GRACE_SECONDS if limit < 1e6 else None
            try:
                finished = _call(_arguments(job.seed, limit, job.run.threads), folder, patience)
            except subprocess.TimeoutExpired:
                return
            answer = Path(folder, "answer.txt")
            if finished.returncode or not answer.exists():
                last_words = (finished.stderr or finished.stdout).strip()[-200:]
                raise RuntimeError(f"CBC failed with exit code {finished.returncode}: {last_words}")
            collect(answer.read_text(), finished.stdout, job)


def collect(answer: str, log: str, job: Job) -> None:
    """Report what can be trusted in CBC's solution file and log."""
    verdict = answer.partition("\n")[0]
    values = np.zeros(job.graph.n)
    for vertex, value in _VALUE.findall(answer):
        values[int(vertex)] = float(value)
    whole = values[job.is_whole]
    if np.allclose(whole, whole.round(), atol=1e-4):  # with no set, CBC writes the relaxation
        job.offer_values(values)
    if nodes := _NODES.search(log):
        job.count_nodes(int(nodes[1]))
    # CBC can take an LP that its time limit cut short for an infeasible one, and then claim too
    # much. So its proofs count only if they came in time.
    in_time = job.run.remaining > 0
    if in_time and verdict.startswith("Optimal"):
        job.prove_optimal(abs(float(verdict.split()[-1])))
    elif in_time and verdict.startswith(("Infeasible", "Integer infeasible")):
        job.prove_infeasible()
    elif in_time and not verdict.startswith("Stopped on"):
        raise RuntimeError(f"CBC stopped with the status {verdict!r}")
    else:
        _collect_bounds(log, job)


def _collect_bounds(log: str, job: Job) -> None:
    """The bounds of a time-out. CBC 2.10 gives them the wrong sign when it maximises."""
    if root := _ROOT_BOUND.search(log):
        job.offer_bound(abs(float(root[1])))
    # Stopped inside an LP, CBC logs its incumbent as the bound, whatever the optimum.
    last = _LAST_BOUND.search(log)
    if last and max(job.least_cost, 1) <= job.best_cost <= abs(float(last[1])) * _SURE - 1:
        job.offer_bound(abs(float(last[1])))


def _label(component: Any) -> str:
    check_time()  # the writer has no other way to be stopped
    return f"{'x' if isinstance(component, pyomo.kernel.variable) else 'r'}{component.storage_key}"


def _arguments(seed: int, limit: float, threads: int) -> list[str]:
    words = ["-randomSeed", str(seed), "-randomCbcSeed", str(seed)]
    words += ["-ratioGap", "0", "-allowableGap", str(ABSOLUTE_GAP)]
    if threads > 1:  # to CBC, 1 means a thread beside its own
        words += ["-threads", str(threads)]
    if limit < math.inf:
        words += ["-timeMode", "elapsed", "-sec", f"{min(limit, 1e8):.6f}"]
    return [*words, "-import", "model.lp", "-solve", "-solution", "answer.txt"]


def _call(
    arguments: list[str], folder: str | None = None, timeout: float | None = None
) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [_program(), *arguments],
        cwd=folder,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=timeout,
        check=False,
    )


@functools.cache
def _program() -> str:
    # cbcbox first: the `cbc` that it puts on PATH would start Python for every solve.
    if find_spec("cbcbox") is None and (found := shutil.which("cbc")):
        return str(Path(found).absolute())
    require_extra("cbcbox", "cbc", "with no cbc program on PATH, the CBC back end")
    import cbcbox

    return str(cbcbox.cbc_bin_path())
