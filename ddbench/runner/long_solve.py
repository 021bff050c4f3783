"""One solve that keeps a checkpoint, spreads over a cluster, or both. It runs in this process."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Callable
from contextlib import ExitStack, nullcontext
from dataclasses import dataclass
from pathlib import Path

from ddbench.core.checks import checked
from ddbench.core.clock import cpu_seconds
from ddbench.core.conditions import MAX_SECONDS, Conditions
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.records.result import Result
from ddbench.runner.cluster.connection import Cluster, outcome_of
from ddbench.runner.cluster.scheduler import DaskExecutor
from ddbench.runner.cluster.workers import ClusterWorkers
from ddbench.runner.measuring import Measurement
from ddbench.runner.place import LongOptions
from ddbench.runner.saving import INTERVAL, Saver
from ddbench.solvers.parallel.coordinator import Coordinator
from ddbench.solvers.parallel.solver import ParallelSolver
from ddbench.solvers.parallel.threads import Threads

# What a Slurm job must have room for. Its tasks take seconds, and one that is cut off is redone.
_JOB_SIZE = Conditions(time_limit=10, memory_limit=512)


@dataclass(frozen=True)
class LongSolve:
    solver: ParallelSolver
    checkpoint: Path | None
    interval: float
    executor: DaskExecutor | None

    def __call__(
        self,
        measurement: Measurement,
        name: str,
        run: Callable[..., Result],
        *,
        is_interruptible: bool,
    ) -> Result:
        """`run` is the measurement's, and is called once a cluster is ready."""
        graph = measurement.formulation.data
        if self.executor is not None:
            self.executor.check()
            measurement.warm_up()  # no worker may go on while the clocks stand still
        result = remote = saver = None
        try:
            with ExitStack() as held:
                if self.checkpoint is not None:
                    saver = Saver(self.checkpoint, self.interval, name, measurement)
                    held.enter_context(saver.opened())
                if self.executor is not None:
                    cluster = held.enter_context(self.executor.connected())
                    _warm_up_workers(cluster, self.solver, graph)
                    remote = held.enter_context(ClusterWorkers(cluster, _patience(saver)))
                result = run(search=functools.partial(self._solve, saver, remote))
        except KeyboardInterrupt:
            if result is None or not is_interruptible:  # otherwise it came while the cluster closed
                raise
        assert result is not None
        return result if remote is None else _with_workers(result, remote)

    def _solve(
        self, saver: Saver | None, remote: ClusterWorkers | None, graph: Graph, run: Run
    ) -> None:
        began = cpu_seconds()

        def cpu_time() -> float:
            return cpu_seconds() - began + (remote.cpu_time if remote else 0)

        with remote or Threads(run.threads, _patience(saver)) as workers:
            coordinator = Coordinator(workers, saver.earlier.pieces if saver else ())
            with saver.saving(run, coordinator, cpu_time) if saver else nullcontext():
                with workers:  # they stop here, so that the last save has their work
                    if not run.finished:
                        self.solver.search(graph, run, coordinator)
                coordinator.report()


def _patience(saver: Saver | None) -> float:
    return math.inf if saver is None else saver.longest_loan


def long_solve(solver: Solver, conditions: Conditions, options: LongOptions) -> LongSolve:
    place = options.place
    option = "--slurm" if place.slurm else "--scheduler" if place.is_cluster else "--checkpoint"
    if conditions.memory_limit is not None:
        raise InputError(f"--memory-limit cannot be combined with {option}")
    if place.is_cluster and conditions.threads > 1:
        raise InputError(
            f"with {option} the cluster's workers are the threads; leave --threads out"
        )
    given = INTERVAL if options.interval is None else options.interval
    seconds = checked("checkpoint_interval", given, float)
    if not 0.1 <= seconds <= MAX_SECONDS:
        wanted = f"from 0.1 to {MAX_SECONDS:,} seconds"
        raise InputError(f"--checkpoint-interval must be {wanted}, not {seconds:g}")
    if not isinstance(solver, ParallelSolver):
        raise InputError(
            f"{option} works with hybrid-tuned, clique and dd-tuned, not {solver.spec}"
        )
    path = checked("checkpoint", options.checkpoint, Path | None)
    return LongSolve(solver, path, seconds, place.cluster(_JOB_SIZE, Path()))


def _with_workers(result: Result, workers: ClusterWorkers) -> Result:
    """The record counts the workers as its threads, and their CPU time as its own."""
    return dataclasses.replace(
        result,
        threads=workers.most_workers,
        cpu_time=round(result.cpu_time + workers.cpu_time, 6),
        stats={**result.stats, "worker_cpu_time": round(workers.cpu_time, 6)},
    )


def _warm_up_workers(cluster: Cluster, solver: ParallelSolver, graph: Graph) -> None:
    """Have the workers that are there, or else the first to come, load or compile the kernels."""
    job = _RemoteWarmUp(solver, graph.n, graph.m, graph.weighted)
    waiting = {cluster.submit(job) for _ in range(max(cluster.count_threads(), 1))}
    while waiting:
        if (future := cluster.next_finished()) in waiting:
            outcome_of(future)
            waiting.remove(future)
    cluster.count_threads()


@dataclass(frozen=True)
class _RemoteWarmUp:
    solver: ParallelSolver
    n: int
    m: int
    weighted: bool

    def __call__(self) -> None:
        self.solver.warm_up_trees(self.n, self.m, self.weighted)
