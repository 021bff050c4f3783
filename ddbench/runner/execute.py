"""Carry out an experiment: do the runs that its folder lacks, and store each as it ends."""

from __future__ import annotations

import dataclasses
import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from pathlib import Path

from ddbench.core.errors import InputError, require_unix
from ddbench.core.graph import Instance
from ddbench.core.progress import progress
from ddbench.records.result import Result
from ddbench.records.store import collector_paused
from ddbench.records.versions import DIGESTS
from ddbench.runner.executor import Executor, Versions, Work
from ddbench.runner.experiment import Experiment, Task
from ddbench.runner.folder import ResultFolder
from ddbench.runner.ledger import Ledger, described_as
from ddbench.runner.local.pool import Local
from ddbench.runner.local.worker import was_interrupted
from ddbench.runner.packing import has_plain_labels, without_labels
from ddbench.runner.redo import records_to_replace, warn_of_edits
from ddbench.runner.set_aside import set_aside
from ddbench.solvers.ilp import gurobi_licence
from ddbench.solvers.registry import BUILT_IN

logger = logging.getLogger(__name__)


def missing_runs(
    experiment: Experiment,
    out: Path,
    retry_failed: bool = False,
    redo: frozenset[str] = frozenset(),
) -> list[Task]:
    """The runs that `run_experiment` would do. Nothing is written."""
    ledger = Ledger(out, ignore=records_to_replace(experiment, redo, experiment.code_versions))
    warn_of_edits(ledger.records.values(), experiment.code_versions)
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

    The stored runs of the specs in `redo` are first moved aside. An interrupt loses only the runs
    in progress.
    """
    require_unix("running an experiment")
    gurobi_licence.release()  # an earlier solve in this process may hold a seat that workers need
    with closing(executor or Local()) as executor:
        found = executor.check(experiment)
        versions = {spec: found.get(spec, {}) | d for spec, d in experiment.code_versions.items()}
        _warn_of_queue_sizes(experiment)
        with ResultFolder(out, lambda: _make_room(experiment, out, redo, versions)) as folder:
            with collector_paused():
                ledger, tasks = Ledger(out), list(experiment.tasks())
            for spec, environment in versions.items():
                ledger.warn_of_change(spec, environment)
            warn_of_edits(ledger.records.values(), versions)
            recorder = _Recorder(experiment, folder, ledger, command, versions)
            missing = recorder.take_stock(tasks, retry_failed)
            if done := len(tasks) - len(missing):
                logger.info("%d of %d runs are already in %s", done, len(tasks), out)
            if missing:
                with progress("Running", len(missing)) as advance:
                    recorder.execute(missing, executor, advance)
            with collector_paused():
                results = ledger.results(tasks)
            if ledger.outdated:
                folder.rewrite({place: ledger.records[place] for place in ledger.outdated})
    return results


def _make_room(experiment: Experiment, out: Path, redo: frozenset[str], versions: Versions) -> None:
    if redo and (moved := set_aside(out, records_to_replace(experiment, redo, versions))):
        archive, count = moved
        logger.info("moved %d earlier record(s) to %s", count, archive)


def _warn_of_queue_sizes(experiment: Experiment) -> None:
    for spec, solver in experiment.methods.items():
        budget, limit = getattr(solver, "memory", None), experiment.memory_limit
        if limit is not None and isinstance(budget, int | float) and budget >= limit:
            logger.warning(
                "%s lets its queue grow to %g MB, which the memory limit does not allow; with "
                "its option memory=%d it would search depth-first instead of running out",
                *(spec, budget, max(1, limit // 2)),
            )


class _Recorder:
    """Has runs done and stores them.

    Both happen in other threads, because Ctrl-C can interrupt the main one at any instruction.
    """

    def __init__(
        self,
        experiment: Experiment,
        folder: ResultFolder,
        ledger: Ledger,
        command: str | None,
        versions: Versions,
    ) -> None:
        self._experiment, self._folder, self._ledger = experiment, folder, ledger
        self._command, self._versions = command, versions
        self._storing, self._stop = threading.Lock(), threading.Event()
        self._threaded: set[str] = set()  # solvers that were seen to use several cores

    def take_stock(self, tasks: list[Task], retry_failed: bool) -> list[Task]:
        """Return the missing runs, and record the finished ones under their graphs' new names."""
        foreign = {spec for spec in self._experiment.methods if spec.split(":")[0] not in BUILT_IN}
        missing, answered = [], []
        for task in tasks:
            if self._ledger.is_missing(task, retry_failed):
                missing.append(task)
            else:
                self._store_copies(task)
                if task.key.solver in foreign:
                    answered.append(task)
        # Earlier releases did not try to extend a set that was called optimal. Runs of built-in
        # solvers are spared this check, which would make a large experiment slow to resume.
        for task, instance in _load(answered, {}):
            self._ledger.recheck(task, instance.graph)
        return missing

    def execute(self, tasks: list[Task], executor: Executor, advance: Callable[[], None]) -> None:
        relabelled: dict[str, Instance] = {}

        def deliver(task: Task, result: Result) -> None:
            if was_interrupted(result, self._stop.is_set):
                return
            environment = {**result.environment, **self._experiment.code_versions[task.key.solver]}
            result = dataclasses.replace(result, command=self._command, environment=environment)
            if original := relabelled.get(task.key.instance_hash):
                result = described_as(result, original)
            with self._storing:
                self._ledger.warn_of_change(result.solver, result.environment)
                self._warn_of_new_program(result)
                self._store_run(result)
                self._store_copies(task)
                advance()

        work = Work(self._experiment, _load(tasks, relabelled), len(tasks), deliver, self._stop)
        with ThreadPoolExecutor(1) as thread:
            try:
                job = thread.submit(executor.execute, work)
                while not wait([job], timeout=0.2).done:
                    pass
            finally:
                self._stop.set()
        job.result()

    def _warn_of_new_program(self, result: Result) -> None:
        """A program on a cluster is first seen in a result, and any can be rebuilt in mid-run."""
        known = self._versions[result.solver]
        digests = {key: result.environment[key] for key in DIGESTS if key in result.environment}
        if not digests.items() <= known.items():
            known.update(digests)
            warn_of_edits(self._ledger.records.values(), {result.solver: known})

    def _store_copies(self, task: Task) -> None:
        for copy in self._ledger.copies(task):
            self._store(copy)

    def _store_run(self, result: Result) -> None:
        result = self._ledger.checked(result)
        refuted = self._store(result)
        for failed in [result, *refuted]:
            if failed.status in ("wrong", "error", "memout"):
                logger.warning("%s", describe_failure(failed))
        allowed = (result.threads + 0.3) * result.wall_time + 0.2
        if result.cpu_time > allowed and result.solver not in self._threaded:
            self._threaded.add(result.solver)
            cores = "one core" if result.threads == 1 else f"{result.threads} cores"
            logger.warning("%s uses more than %s; compare it by CPU time", result.solver, cores)

    def _store(self, result: Result) -> list[Result]:
        self._folder.append(result)
        return self._ledger.add(result)


def describe_failure(result: Result) -> str:
    verdict = "WRONG ANSWER" if result.status == "wrong" else result.status
    return (
        f"{verdict}: {result.contender} on {result.instance}, seed {result.seed}: {result.message}"
    )


def _load(tasks: list[Task], relabelled: dict[str, Instance]) -> Iterator[tuple[Task, Instance]]:
    """Each task with its graph. If a file has gone or changed, only its own runs are skipped.

    A graph whose labels cannot be sent to a worker is entered in `relabelled`, by its hash.
    """
    digest, instance = None, None
    for task in tasks:
        if task.key.instance_hash != digest:
            digest, instance = task.key.instance_hash, _load_unchanged(task)
            if instance is not None and not has_plain_labels(instance.graph):
                relabelled[digest], instance = instance, without_labels(instance)
        if instance is not None:
            yield task, instance


def _load_unchanged(task: Task) -> Instance | None:
    source = task.sources[0]
    try:
        instance = source.load()
    except (InputError, OSError) as error:
        logger.warning("skipping %s: %s", source.name, error)
        return None
    optima = [other.optimum for other in task.sources if other.optimum is not None]
    return dataclasses.replace(instance, name=source.name, optimum=max(optima, default=None))
