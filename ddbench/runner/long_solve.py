"""One solve that keeps a checkpoint, spreads over a cluster, or both. It runs in this process."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any

from ddbench.core.conditions import MAX_SECONDS, Conditions
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import require_range
from ddbench.records.result import Result
from ddbench.runner.cluster.workers import ClusterWorkers
from ddbench.runner.measuring import Measurement, Search
from ddbench.runner.saving import INTERVAL, Saver
from ddbench.solvers.parallel.coordinator import Coordinator
from ddbench.solvers.parallel.solver import ParallelSolver
from ddbench.solvers.parallel.threads import Threads

if TYPE_CHECKING:
    from ddbench.runner.cluster.scheduler import Cluster


class LongSolve:
    def __init__(
        self, solver: Solver, limits: Conditions, cluster: Cluster | None, given: Mapping[str, Any]
    ) -> None:
        option = "--slurm" if given["slurm"] else "--scheduler" if cluster else "--checkpoint"
        if limits.memory_limit is not None:
            raise InputError(f"--memory-limit cannot be combined with {option}")
        if cluster and limits.threads > 1:
            raise InputError(f"with {option} the workers are the threads; leave --threads out")
        if not isinstance(solver, ParallelSolver):
            raise InputError(
                f"{option} works with hybrid-tuned, clique and dd-tuned, not {solver.spec}"
            )
        interval = INTERVAL if (asked := given["checkpoint_interval"]) is None else asked
        require_range("--checkpoint-interval", interval, 0.1, MAX_SECONDS)
        self.cluster, self._solver, self._jobs = cluster, solver, given["jobs"]
        self._saver = Saver(given["checkpoint"], interval) if given["checkpoint"] else None
        self._patience = self._saver.longest_loan if self._saver else math.inf
        self._remote: ClusterWorkers | None = None

    @contextmanager
    def ready(self, measurement: Measurement, name: str) -> Iterator[Search]:
        """As the measurement's own: the search, once it has its file and its workers."""
        graph = measurement.formulation.data
        if self.cluster:
            self.cluster.check()
        with ExitStack() as held:
            if self._saver:
                held.enter_context(self._saver.opened(measurement, name))
            if self.cluster:
                held.enter_context(closing(self.cluster)).make_room(self._jobs)
                warm_up = partial(self._solver.warm_up_trees, graph.n, graph.m, graph.weighted)
                self.cluster.ask(warm_up, times=max(self.cluster.count_threads(), 1))
                self._remote = held.enter_context(ClusterWorkers(self.cluster, self._patience))
            yield partial(self._search, measurement, graph.uncached())

    def with_workers(self, result: Result) -> Result:
        """The record counts a cluster's workers as its threads, and their CPU time as its own."""
        if (workers := self._remote) is None:
            return result
        return dataclasses.replace(
            result,
            threads=workers.most_workers,
            cpu_time=round(result.cpu_time + workers.cpu_time, 6),
            stats={**result.stats, "worker_cpu_time": round(workers.cpu_time, 6)},
        )

    def _search(self, measurement: Measurement, graph: Graph, run: Run) -> None:
        saver, remote = self._saver, self._remote

        def cpu_time() -> float:
            return measurement.times()[1] + (remote.cpu_time if remote else 0)

        with remote or Threads(run.threads, self._patience) as workers:
            coordinator = Coordinator(workers, saver.earlier.pieces if saver else ())
            with saver.saving(run, coordinator, cpu_time) if saver else nullcontext():
                with workers:  # they stop here, so that the last save has their work
                    if not run.finished:
                        self._solver.search(graph, run, coordinator)
                coordinator.report()
