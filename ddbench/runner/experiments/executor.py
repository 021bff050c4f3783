"""The interface between an experiment and the place where its runs are done."""

from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ddbench.problems.problem import Instance
from ddbench.records.result import Result
from ddbench.runner.experiments.experiment import Experiment, Task

MAX_JOBS = 4096

Versions = dict[str, dict[str, str]]  # for each solver's spec, the versions of what it runs on


@dataclass(frozen=True)
class Work:
    """The runs of an experiment that are still missing, and the way to hand back their results."""

    experiment: Experiment
    runs: Iterator[tuple[Task, Instance]]  # each graph is loaded only when it is reached
    count: int
    deliver: Callable[[Task, Result], None]  # may be called from any thread
    learn: Callable[[Versions], None]  # takes the versions that only a cluster can tell
    stop: threading.Event  # set when the remaining runs are no longer wanted


class Executor(ABC):
    """Does runs: on this machine, on a Dask cluster, or in Slurm jobs."""

    @abstractmethod
    def check(self, experiment: Experiment) -> Versions:
        """Raise `InputError` if the experiment cannot run. Return the versions known so far."""

    @abstractmethod
    def execute(self, work: Work) -> None:
        """Do the runs, until all are delivered or `work.stop` is set."""

    def close(self) -> None:  # noqa: B027
        """End any process that `check` started. The executor can still be used again."""
