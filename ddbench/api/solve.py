"""`ddbench.solve`: one solver on one graph."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from ddbench.api.clusters import Place
from ddbench.api.graphs import as_instance
from ddbench.api.long_solve import check_cores, long_solve
from ddbench.api.recognition import recognise, reviewed
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph, Instance
from ddbench.core.interface import Run, Solver
from ddbench.instances.options import reading_options
from ddbench.records.attempt import Conditions
from ddbench.records.challenge import CHALLENGER, Challenger
from ddbench.records.measuring import measure
from ddbench.records.posing import conditions_for, posed
from ddbench.records.result import Challenge, Result, Value
from ddbench.solvers.registry import create_solver, is_built_in

logger = logging.getLogger(__name__)

_challenges: dict[str, Challenge] = {}  # by graph hash, so that a loop of solves pays only once


@dataclass(frozen=True)
class Progress:
    """The state of a solve, as `on_progress` receives it."""

    time: float  # wall-clock seconds since the solve began
    objective: Value  # the size of the best set, or its weight in a weighted graph
    bound: Value  # no independent set is better
    solution: tuple[Hashable, ...] | None  # None if the solver claimed a size without a set


def solve(
    graph: Any,
    solver: str | os.PathLike[str] | Solver = "hybrid-tuned",
    time_limit: float | None = None,
    seed: int = 0,
    *,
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
    """Find a maximum independent set. All sets are in the caller's own vertex labels.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, or a path.
        solver: A spec such as "dd:width=256", a solver file, or a `Solver` object.
        time_limit: After this many seconds the result has the status "timeout", the best set
            found and a valid upper bound.
        seed: The solver's random seed.
        start: An independent set to start from. The result is never worse.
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
    method = _as_solver(solver)
    place = Place(jobs, scheduler, slurm, slurm_time, slurm_memory, slurm_option, slurm_interface)
    long = long_solve(method, conditions, checkpoint, checkpoint_interval, place)
    conditions = conditions_for(method, conditions)
    check_cores(conditions)
    read = as_instance(
        graph, reading_options(format, no_edge, keep_na, complement, weighted, weights)
    )
    [instance], known = recognise([read], given=graph)
    if memory_limit is not None:
        if start is not None or on_progress is not None:
            raise InputError("memory_limit cannot be combined with start or on_progress")
        result = _solve_under_hard_limits(method, instance, conditions)
    else:
        first = () if start is None else _numbered(instance.graph, start)
        with _forwarded(instance.graph, on_progress) as on_change:
            result = (long or partial(measure, method))(instance, conditions, first, on_change)
    if not is_built_in(method):
        challenge = Challenger(partial(measure, create_solver(CHALLENGER)), _challenges)
        result = challenge(result, lambda: instance)
    found = reviewed([result], known)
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


def _numbered(graph: Graph, start: Iterable[Hashable]) -> list[int]:
    """The vertex numbers of a starting set that is given in labels."""
    if isinstance(start, str) or not isinstance(start, Iterable):
        raise InputError(f"start must be a collection of vertices, not {start!r}")
    numbers = {label: v for v, label in enumerate(graph.labels)}
    chosen: dict[int, Hashable] = {}
    for label in start:
        if not isinstance(label, Hashable) or label not in numbers:
            raise InputError(f"start holds {label!r}, which is not a vertex of the graph")
        if numbers[label] in chosen:
            raise InputError(f"start holds {label!r} twice; it is a set, not a 0/1 vector")
        chosen[numbers[label]] = label
    among = graph.subgraph(list(chosen))
    if among.m:
        u, v = (among.labels[end] for end in among.edges[0])
        raise InputError(f"start is not an independent set: {u!r} and {v!r} are adjacent")
    return list(chosen)


@contextmanager
def _forwarded(
    graph: Graph, on_progress: Callable[[Progress], object] | None
) -> Iterator[Callable[[Run], None] | None]:
    """The callback in the form that a run calls. An exception from it reaches the caller."""
    raised: list[BaseException] = []
    graph = graph if on_progress is None else posed(graph)

    def report(run: Run) -> None:
        # A set with vertices that the graph lacks is left for the final check to call wrong.
        shown = run.solution is not None and all(0 <= v < graph.n for v in run.solution)
        labels = tuple(graph.labels[v] for v in sorted(run.solution or ())) if shown else None
        try:
            if on_progress is not None and not raised:
                time, objective, bound = run.trace[-1]
                on_progress(
                    Progress(time, graph.unscaled(objective), graph.unscaled(bound), labels)
                )
        except BaseException as error:
            raised.append(error)
            raise

    try:
        yield None if on_progress is None else report
    finally:
        if raised:  # an ILP back end swallows it, or raises one of its own instead
            raise raised[0] from None


def _solve_under_hard_limits(solver: Solver, instance: Instance, conditions: Conditions) -> Result:
    from ddbench.runner.local.worker import Worker
    from ddbench.runner.packing import pack_solvers

    packed = pack_solvers({solver.spec: solver})[solver.spec]
    with Worker() as worker:
        result = worker.run(packed, instance, conditions, lambda: False)
        if worker.refusal:
            raise InputError(worker.refusal)
    return result
