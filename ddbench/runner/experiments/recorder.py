"""Have the missing runs of an experiment done, test their claims, and store each as it ends."""

from __future__ import annotations

import dataclasses
import itertools
import logging
import shlex
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from pathlib import Path

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError, require_unix
from ddbench.core.progress import progress
from ddbench.problems.problem import Instance
from ddbench.records.result import Result
from ddbench.records.store import collector_paused
from ddbench.records.versions import Environment, version_of
from ddbench.runner.challenge import Challenger, has_open_claim
from ddbench.runner.experiments.executor import Executor, Versions, Work
from ddbench.runner.experiments.experiment import Experiment, Task
from ddbench.runner.experiments.folder import ResultFolder
from ddbench.runner.experiments.ledger import Ledger
from ddbench.runner.experiments.redo import records_to_replace
from ddbench.runner.experiments.set_aside import set_aside
from ddbench.runner.local.pool import Local
from ddbench.runner.local.worker import Worker, was_interrupted
from ddbench.solvers.engines.mip import gurobi_licence
from ddbench.solvers.registry import is_built_in

# CPU time beyond this share of a core, and these seconds, shows that a solver used more threads.
_SPARE_CORE, _SPARE_SECONDS = 0.3, 0.2

logger = logging.getLogger(__name__)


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
        recorder = _Recorder(experiment, out, command, versions)
        results = recorder.complete(executor, retry_failed=retry_failed, redo=redo)
        if recorder.holds_other_versions():  # a cluster has another program, or it was rebuilt
            results = recorder.complete(executor)
    return results


class _Recorder:
    """Has runs done and stores them.

    Both happen in other threads, because Ctrl-C can interrupt the main one at any instruction.
    """

    _folder: ResultFolder
    _ledger: Ledger

    def __init__(
        self, experiment: Experiment, out: Path, command: str | None, versions: Versions
    ) -> None:
        self._experiment, self._out = experiment, out
        self._command, self._versions = command, versions
        self._foreign = {spec for spec, each in experiment.methods.items() if not is_built_in(each)}
        self._storing, self._challenging = threading.Lock(), threading.Lock()
        self._stop = threading.Event()
        self._challenger: Worker | None = None
        self._threaded: set[str] = set()  # solvers that were seen to use several cores

    def complete(
        self, executor: Executor, *, retry_failed: bool = False, redo: frozenset[str] = frozenset()
    ) -> list[Result]:
        """Do what the folder lacks, and return the experiment's records."""
        self._stop.clear()
        with ResultFolder(self._out, lambda: self._open_ledger(redo)) as self._folder:
            ledger = self._ledger
            with collector_paused():
                tasks = list(self._experiment.tasks())
            for spec, environment in self._versions.items():
                ledger.warn_of_change(spec, environment)
            try:
                missing = self._take_stock(tasks, retry_failed=retry_failed)
                if done := len(tasks) - len(missing):
                    logger.info("%d of %d runs are already in %s", done, len(tasks), self._out)
                if missing:
                    with progress("Running", len(missing)) as advance:
                        self._execute(missing, executor, advance)
                elif self._only_the_cluster_knows_versions():
                    self._execute([], executor, lambda: None)
            finally:
                if self._challenger is not None:
                    self._challenger.close()
            with collector_paused():
                results = ledger.results(tasks)
            if ledger.outdated:
                self._folder.rewrite({place: ledger.records[place] for place in ledger.outdated})
        return results

    def holds_other_versions(self) -> bool:
        is_stale = records_to_replace(self._experiment, frozenset(), self._versions)
        return any(map(is_stale, self._ledger.records.values()))

    def _learn(self, versions: Mapping[str, Environment]) -> None:
        for spec, environment in versions.items():
            self._versions[spec].update(version_of(environment))

    def _only_the_cluster_knows_versions(self) -> bool:
        """Whether only the cluster can tell if its program or model is that of the stored runs."""
        stored = {run.solver: run.environment for run in self._ledger.records.values()}
        for spec, known in self._versions.items():
            version = version_of(stored.get(spec, {}))
            is_told = version.keys() <= known.keys()
            if not is_told and not version.items() <= self._experiment.versions_here[spec].items():
                return True
        return False

    def _open_ledger(self, redo: frozenset[str]) -> None:
        is_replaced = records_to_replace(self._experiment, redo, self._versions)
        self._ledger = Ledger(self._out, ignore=is_replaced)
        if self._ledger.ignored and (moved := set_aside(self._out, is_replaced)):
            archive, count = moved
            logger.info("moved %d earlier record(s) to %s", count, archive)
            if changed := sorted(self._ledger.ignored.keys() - redo):
                both = shlex.join(["ddbench", "report", str(self._out), str(archive.parent)])
                logger.info("changed: %s; before and after: %s", ", ".join(changed), both)

    def _take_stock(self, tasks: list[Task], *, retry_failed: bool) -> list[Task]:
        """Return the missing runs, and record the finished ones under their graphs' new names."""
        missing = []
        for task in tasks:
            if self._ledger.is_missing(task, retry_failed=retry_failed):
                missing.append(task)
                continue
            self._store_copies(task)
            for source in task.sources:
                stored = self._ledger.records[task.key, source.name]
                if (verdict := self._challenged(stored, source.load)) is not stored:
                    self._ledger.amend(verdict)
        return missing

    def _challenged(self, result: Result, load: Callable[[], Instance]) -> Result:
        """The caller's job waits meanwhile, so no timed run shares its core with the challenge."""

        def solve(spec: str, instance: Instance, conditions: Conditions) -> Result:
            self._challenger = self._challenger or Worker(alone=True)
            return self._challenger.run(spec, instance, conditions, self._stop.is_set)

        if result.solver not in self._foreign or not has_open_claim(result):
            return result
        with self._challenging:
            return Challenger(solve, self._ledger.challenges)(result, load)

    def _execute(self, tasks: list[Task], executor: Executor, advance: Callable[[], None]) -> None:
        def deliver(task: Task, result: Result) -> None:
            if was_interrupted(result, self._stop.is_set):
                return
            environment = {**result.environment, **self._experiment.code_versions[task.key.solver]}
            result = dataclasses.replace(result, command=self._command, environment=environment)
            result = self._challenged(result, task.sources[0].load)
            with self._storing:
                self._ledger.warn_of_change(result.solver, result.environment)
                self._learn({result.solver: result.environment})
                self._store_run(result)
                self._store_copies(task)
                advance()

        work = Work(self._experiment, _load(tasks), len(tasks), deliver, self._learn, self._stop)
        with ThreadPoolExecutor(1) as thread:
            try:
                job = thread.submit(executor.execute, work)
                while not wait([job], timeout=0.2).done:
                    pass
            finally:
                self._stop.set()
        job.result()

    def _store_copies(self, task: Task) -> None:
        for copy in self._ledger.copies(task):
            self._store(copy)

    def _store_run(self, result: Result) -> None:
        result = self._ledger.checked(result)
        refuted = self._store(result)
        for failed in [result, *refuted]:
            if failed.status in ("wrong", "error", "memout"):
                logger.warning("%s", describe_failure(failed))
        self._warn_of_extra_cores(result)

    def _warn_of_extra_cores(self, result: Result) -> None:
        allowed = (result.threads + _SPARE_CORE) * result.wall_time + _SPARE_SECONDS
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


def _load(tasks: list[Task]) -> Iterator[tuple[Task, Instance]]:
    """Each task with its instance. If a file has gone or changed, only its own runs are skipped."""
    for _, alike in itertools.groupby(tasks, key=lambda task: task.sources[0].id):
        first = next(alike)
        if (instance := _load_unchanged(first)) is not None:
            yield from ((task, instance) for task in itertools.chain([first], alike))


def _load_unchanged(task: Task) -> Instance | None:
    source = task.sources[0]
    try:
        instance = source.load()
    except (InputError, OSError) as error:
        logger.warning("skipping %s: %s", source.name, error)
        return None
    optima = [other.optimum for other in task.sources if other.optimum is not None]
    optimum = instance.problem.sense.best(optima) if optima else None
    return dataclasses.replace(instance, name=source.name, optimum=optimum)
