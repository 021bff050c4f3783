"""`ddbench.solve`: one solver on one graph."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from ddbench.core.checks import checked
from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.plugins.specs import create_solver
from ddbench.records.result import Result
from ddbench.runner.place import LongOptions, Place
from ddbench.runner.solving import Progress, Solve

logger = logging.getLogger(__name__)


def solve(
    graph: Any,
    solver: str | os.PathLike[str] | Solver = "hybrid-tuned",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    problem: str | None = None,
    start: Iterable[Hashable] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    memory_limit: float | None = None,
    format: str | None = None,
    no_edge: float | None = None,
    keep_na: bool = False,
    complement: bool | None = None,
    weighted: bool | None = None,
    weights: Any = None,
    threads: int = 1,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_interval: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    slurm: bool = False,
    slurm_time: str | None = None,
    slurm_memory: int | None = None,
    slurm_option: str | Iterable[str] | None = None,
    slurm_interface: str | None = None,
) -> Result:
    """Solve one graph. All sets are in the caller's own vertex labels.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, or a path.
        solver: A spec such as "dd:width=256", a solver file, or a `Solver` object.
        time_limit: After this many seconds the result has the status "timeout", the best
            solution found and a valid bound.
        seed: The solver's random seed.
        problem: "independent-set", "clique" or "cover". By default it is the first, but a graph in
            a fetched folder is asked what its suite was published for.
        start: A solution to start from. The result is never worse.
        on_progress: Called with a `Progress` whenever the best set or the bound improves. Its
            time counts as the solver's, and an exception from it ends the solve.
        memory_limit: In MB. With a limit the solver runs in another process, as in `run`, and
            takes neither `start` nor `on_progress`.
        format, no_edge, keep_na, complement, weighted, weights: As for `read_graph`.
        threads: The number of threads, for a solver that can use several.
        checkpoint: A file that keeps the best set and the open subproblems. It is saved at
            intervals, on Ctrl-C and at the end, and the same call goes on from it.
        checkpoint_interval: The most seconds of work that a crash may lose; 60 by default.
        jobs: With `slurm`, the number of Slurm jobs.
        scheduler: The address of a running Dask scheduler, to spread the subproblems over.
        slurm: Spread the subproblems over Slurm jobs.
        slurm_time: The time of a job, as for `run`. A job that ends is replaced.
        slurm_memory: The megabytes of a job, as for `run`.
        slurm_option: Further options for sbatch, as for `run`.
        slurm_interface: The network interface for jobs, as for `run`.
    """
    seconds = checked("time_limit", time_limit, float | None)
    conditions = Conditions(
        checked("seed", seed, int),
        None if seconds == math.inf else seconds,
        checked("memory_limit", memory_limit, float | None),
        threads=checked("threads", threads, int),
    )
    if on_progress is not None and not callable(on_progress):
        raise InputError(f"on_progress must be a function of one argument, not {on_progress!r}")
    place = Place(jobs, scheduler, slurm, slurm_time, slurm_memory, slurm_option, slurm_interface)
    reading = {"problem": problem, "format": format, "no_edge": no_edge, "keep_na": keep_na}
    reading |= {"complement": complement, "weighted": weighted, "weights": weights}
    long = LongOptions(checkpoint, checkpoint_interval, place)
    found = Solve(graph, _as_solver(solver), conditions, reading, long, start, on_progress)()
    for line in found.contradictions:
        logger.warning("%s", line)
    return found.results[0]


def _as_solver(solver: object) -> Solver:
    if isinstance(solver, str | os.PathLike):
        return create_solver(os.fsdecode(solver))
    if isinstance(solver, type) and issubclass(solver, Solver):
        raise InputError(f"solver must be an object, not a class: write {solver.__name__}()")
    if not isinstance(solver, Solver):
        raise InputError(f"solver must be a spec such as 'dd' or a Solver object, not {solver!r}")
    return solver
