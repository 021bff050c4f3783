"""Carry out an experiment: do the runs that its folder lacks, and store each as it ends."""

from __future__ import annotations

import logging
from contextlib import closing
from pathlib import Path

from ddbench.core.errors import require_unix
from ddbench.records.result import Result
from ddbench.runner.executor import Executor
from ddbench.runner.experiment import Experiment, Task
from ddbench.runner.ledger import Ledger
from ddbench.runner.local.pool import Local
from ddbench.runner.recorder import Recorder
from ddbench.runner.redo import records_to_replace
from ddbench.solvers.engines.mip import gurobi_licence

logger = logging.getLogger(__name__)


def missing_runs(
    experiment: Experiment,
    out: Path,
    retry_failed: bool = False,
    redo: frozenset[str] = frozenset(),
) -> list[Task]:
    """The runs that `run_experiment` would do. Nothing is written."""
    ledger = Ledger(out, ignore=records_to_replace(experiment, redo, experiment.versions_here))
    return [task for task in experiment.tasks() if ledger.is_missing(task, retry_failed)]


def run_experiment(
    experiment: Experiment,
    out: Path,
    executor: Executor | None = None,
    *,
    retry_failed: bool = False,
    redo: frozenset[str] = frozenset(),
    command: str | None = None,
) -> list[Result]:
    """Do the missing runs, and return all the experiment's records, old and new.

    The stored runs of the specs in `redo`, and of earlier versions of any solver, are first moved
    aside. An interrupt loses only the runs in progress.
    """
    require_unix("running an experiment")
    gurobi_licence.release()  # an earlier solve in this process may hold a seat that workers need
    with closing(executor or Local()) as executor:
        found = executor.check(experiment)
        versions = {spec: found.get(spec, {}) | d for spec, d in experiment.code_versions.items()}
        _warn_of_queue_sizes(experiment)
        recorder = Recorder(experiment, out, command, versions)
        results = recorder.complete(executor, retry_failed, redo)
        if recorder.holds_other_versions():  # a cluster has another program, or it was rebuilt
            results = recorder.complete(executor, retry_failed=False, redo=frozenset())
    return results


def _warn_of_queue_sizes(experiment: Experiment) -> None:
    for spec, solver in experiment.methods.items():
        budget, limit = getattr(solver, "memory", None), experiment.memory_limit
        if limit is not None and isinstance(budget, int | float) and budget >= limit:
            logger.warning(
                "%s lets its queue grow to %g MB, which the memory limit does not allow; with "
                "its option memory=%d it would search depth-first instead of running out",
                *(spec, budget, max(1, limit // 2)),
            )
