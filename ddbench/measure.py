"""Time one solve and judge its answer. The harness scores a run, never the solver."""

from __future__ import annotations

import functools
import platform
import resource
import sys
from collections.abc import Callable
from pathlib import Path

import ddbench
from ddbench.graph import Instance
from ddbench.interface import Run, Solver, cpu_seconds
from ddbench.records import Result, Status


def measure(
    solver: Solver,
    instance: Instance,
    time_limit: float | None = None,
    seed: int = 0,
    on_change: Callable[[Run], None] | None = None,
) -> Result:
    """Solve in this process, with imports and compilation off the clock."""
    graph = instance.graph
    solver.check_available()
    solver.check_graph(graph)
    solver.warm_up(graph)
    cpu_started = cpu_seconds()
    run = Run(graph.n, time_limit, seed, on_change)
    solver.solve(graph, run)
    wall_time, cpu_time = run.elapsed, cpu_seconds() - cpu_started
    status, message = judge(instance, run, wall_time)
    shown = run.solution if run.solution is not None and status != "wrong" else None
    return Result(
        instance=instance.name,
        instance_hash=graph.hash,
        group=instance.group,
        family=instance.family,
        n=graph.n,
        m=graph.m,
        complement=instance.complement,
        solver=solver.spec,
        seed=seed,
        time_limit=time_limit,
        status=status,
        objective=run.objective,
        bound=run.bound,
        solution=None if shown is None else tuple(graph.labels[v] for v in sorted(shown)),
        verified=shown is not None,
        cpu_time=round(cpu_time, 6),
        wall_time=round(wall_time, 6),
        peak_memory_mb=_peak_memory_mb(),
        stats=dict(run.stats),
        trace=tuple(run.trace),
        message=message,
        environment=environment() | solver.versions(),
    )


def judge(instance: Instance, run: Run, wall_time: float) -> tuple[Status, str | None]:
    """The status of a run that ended by itself, and the reason if that needs one."""
    if run.solution is not None and not instance.graph.is_independent(run.solution):
        return "wrong", "the reported vertices are not an independent set"
    if run.bound < run.objective:
        return "wrong", f"the bound {run.bound} is below the run's own set of {run.objective}"
    if instance.optimum is not None and not run.objective <= instance.optimum <= run.bound:
        return "wrong", f"{run.objective} to {run.bound} misses the optimum {instance.optimum}"
    late = run.time_limit is not None and wall_time > run.time_limit
    return ("optimal" if run.bound == run.objective and not late else "timeout"), None


@functools.cache
def environment() -> dict[str, str]:
    return {
        "cpu": _cpu_name(),
        "os": platform.platform(),
        "python": platform.python_version(),
        "ddbench": ddbench.__version__,
    }


def _cpu_name() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def _peak_memory_mb() -> float:
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit, 1)
