"""The work of the `solve` command: one run on one file, with no record stored."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ddbench.api.clusters import Place
from ddbench.api.long_solve import check_cores, is_long, long_solve
from ddbench.core.errors import InputError
from ddbench.records.attempt import Conditions
from ddbench.records.known import KnownValues, Review
from ddbench.records.versions import solver_name
from ddbench.runner.local.monitor import Watch
from ddbench.runner.local.worker import Stop, Worker

if TYPE_CHECKING:
    from ddbench.core.graph import Graph, Instance


@dataclass(frozen=True)
class FileSolve:
    """The command's arguments. An interrupted run ends as an error with the message INTERRUPTED,
    and keeps its best set and bound. The run is the only one among the review's results.
    """

    file: Path
    solver: str
    conditions: Conditions
    reading: dict[str, Any]  # the keywords of `read_graph`
    checkpoint: Path | None
    checkpoint_interval: float | None
    place: Place

    def __call__(
        self, listen: Callable[[bool], Stop], watch_for: Callable[[Graph], Watch | None]
    ) -> Review:
        """Once the graph is read, `listen(interrupt)` installs the signal handlers."""
        check_cores(self.conditions)
        if is_long(self.checkpoint, self.checkpoint_interval, self.place):
            return self._solve_here(listen, watch_for)
        return self._solve_in_worker(listen, watch_for)

    def _solve_in_worker(
        self, listen: Callable[[bool], Stop], watch_for: Callable[[Graph], Watch | None]
    ) -> Review:
        """Another process can be held to limits, and stopped even in native code."""
        with Worker(alone=True) as worker:
            from ddbench.api.recognition import reviewed  # imported while the worker starts
            from ddbench.records.challenge import CHALLENGER, Challenger
            from ddbench.solvers.registry import BUILT_IN

            if self.file.is_file():  # a mistyped spec is refused before a large file is read
                worker.check(self.solver)
            instance, known = self._read()
            worker.watch = watch_for(instance.graph)
            stop = listen(False)
            result = worker.run(self.solver, instance, self.conditions, stop)
            if worker.refusal:
                raise InputError(worker.refusal)
            if solver_name(result.solver) not in BUILT_IN and not stop():
                worker.watch = None
                challenge = Challenger(partial(worker.run, CHALLENGER, stop=stop), {})
                result = challenge(result, lambda: instance)
        return reviewed([result], known)

    def _solve_here(
        self, listen: Callable[[bool], Stop], watch_for: Callable[[Graph], Watch | None]
    ) -> Review:
        """A signal must reach the process that saves the checkpoint and cancels the jobs."""
        from ddbench.api.recognition import reviewed
        from ddbench.solvers.registry import create_solver

        settings = self.conditions, self.checkpoint, self.checkpoint_interval, self.place
        solve = long_solve(create_solver(self.solver), *settings)
        assert solve is not None
        instance, known = self._read()
        watch = watch_for(instance.graph)
        listen(True)
        on_change = None if watch is None else lambda run: watch(run.trace[-1])
        return reviewed([solve(instance, self.conditions, (), on_change, True)], known)

    def _read(self) -> tuple[Instance, KnownValues]:
        from ddbench.api.recognition import recognise
        from ddbench.instances.options import reading_options
        from ddbench.instances.sources import read_one

        read = read_one(self.file, reading_options(**self.reading))
        [instance], known = recognise([read], given=self.file)
        return instance, known
