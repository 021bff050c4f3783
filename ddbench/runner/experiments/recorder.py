"""Have the missing runs of an experiment done, test their claims, and store each as it ends."""

from __future__ import annotations

import dataclasses
import itertools
import logging
import math
import shlex
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial

from ddbench.core.errors import InputError
from ddbench.core.progress import progress
from ddbench.instances.sketches import add_sketch, read_sketches
from ddbench.records.result import Result
from ddbench.records.store import REPLACED, collector_paused
from ddbench.records.versions import Versions
from ddbench.runner.challenge import Challenger
from ddbench.runner.cluster.scheduler import Cluster
from ddbench.runner.experiments.experiment import Experiment, Runs, Task
from ddbench.runner.experiments.folder import ResultFolder
from ddbench.runner.experiments.ledger import Ledger
from ddbench.runner.local.pool import Local
from ddbench.runner.local.worker import Worker, was_interrupted

# CPU time beyond this share of a core, and these seconds, shows that a solver used more threads.
_SPARE_CORE, _SPARE_SECONDS = 0.3, 0.2

logger = logging.getLogger(__name__)


class Recorder:
    """An interrupt, or the monotonic `deadline`, loses only the runs in progress."""

    _folder: ResultFolder

    def __init__(
        self,
        experiment: Experiment,
        executor: Local | Cluster,
        command: str | None = None,
        deadline: float = math.inf,
    ) -> None:
        self._experiment, self._executor = experiment, executor
        self._command, self._deadline = command, deadline
        self._storing, self._stop = threading.Lock(), threading.Event()
        self._versions: Versions = {}  # as the workers gave them before the runs
        self._advance: Callable[[], None] = lambda: None
        self._threaded: set[str] = set()  # solvers that were seen to use several cores

    def complete(self) -> list[Result]:
        """Do the missing runs, and return all the experiment's records, old and new."""
        with self._locked():
            self._do_missing_runs()
            if self._ledger.changed(self._versions):  # a program was rebuilt in the meantime
                self._read_ledger()
                self._do_missing_runs()
            ledger = self._ledger
            with collector_paused():
                results = ledger.results()
            if ledger.outdated:
                self._folder.rewrite({place: ledger.records[place] for place in ledger.outdated})
        return results

    @contextmanager
    def opened(self) -> Iterator[Iterable[Result]]:
        """For a search, which has `do` its runs a few at a time. Gives the stored records."""
        with self._locked():
            self._in_thread(self._ask_for_versions)
            yield self._ledger.records.values()

    def do(self, tasks: list[Task]) -> list[Result]:
        """The records of these runs, as far as the deadline allows them."""
        self._missing = tasks
        if tasks:
            self._in_thread(self._execute)
        return list(filter(None, map(self._ledger.stored, tasks)))

    def judged(self, result: Result) -> Result:
        """The run, marked wrong if any other has refuted it since."""
        return self._ledger.referee.judge(result)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        experiment = self._experiment
        with ResultFolder(experiment.out) as self._folder, Worker(alone=True) as worker:
            self._solve = partial(worker.run, stop=self._stop.is_set)
            self._sketched = set(read_sketches(experiment.out))
            self._read_ledger()
            self._set_aside(experiment.digests, experiment.redo)
            yield

    def _do_missing_runs(self) -> None:
        # Only a worker can tell which programs it has, but one is not worth a wait in a queue if
        # there is nothing to do.
        if self._missing or isinstance(self._executor, Local) or not self._ledger.is_current_here():
            self._in_thread(self._ask_for_versions)
        self._review_stored_runs()
        total = len(self._ledger.tasks)
        if done := total - len(self._missing):
            logger.info("%d of %d runs are already in %s", done, total, self._experiment.out)
        if self._missing:
            with progress("Running", len(self._missing)) as self._advance:
                self._in_thread(self._execute)

    def _read_ledger(self) -> None:
        self._ledger = ledger = Ledger(self._experiment)
        self._missing = [task for task in ledger.tasks if not ledger.stored(task)]
        self._challenger = Challenger(self._solve, ledger.challenges)

    def _in_thread(self, work: Callable[[], None]) -> None:
        """Ctrl-C can interrupt the main thread at any instruction, so that one only waits."""
        if time.monotonic() >= self._deadline:
            return
        with ThreadPoolExecutor(1) as thread:
            try:
                job = thread.submit(work)
                while not wait([job], timeout=0.2).done:
                    if time.monotonic() >= self._deadline:
                        self._stop.set()
            except BaseException:
                self._stop.set()
                raise
        job.result()

    def _ask_for_versions(self) -> None:
        self._executor.make_room(max(len(self._missing), 1))
        found = self._executor.versions(self._experiment, self._stop)
        self._versions = {spec: {**found[spec], **self._experiment.digests[spec]} for spec in found}
        self._set_aside(self._versions, frozenset())
        for spec, environment in self._versions.items():
            self._ledger.warn_of_change(spec, environment)

    def _set_aside(self, versions: Versions, redo: frozenset[str]) -> None:
        changed, out = self._ledger.changed(versions), self._experiment.out
        if changed or redo:
            self._folder.set_aside(self._ledger.replaced(versions, redo))
            self._read_ledger()
        if names := ", ".join(sorted(changed - redo)):
            both = shlex.join(["ddbench", "report", str(out), str(out / REPLACED)])
            logger.info("changed: %s; before and after: %s", names, both)

    def _review_stored_runs(self) -> None:
        """Record them under their graphs' new names, and test the claims that nothing has yet."""
        for task in filter(self._ledger.stored, self._ledger.tasks):
            self._store_copies(task)
            for source in task.sources if task.key.solver in self._experiment.challenged else ():
                stored = self._ledger.records[task.key, source.name]
                if (verdict := self._challenger(stored, source.load)) is not stored:
                    self._ledger.add(verdict, is_verdict=True)

    def _execute(self) -> None:
        self._executor.make_room(len(self._missing))
        self._executor.execute(self._loaded(), self._deliver, self._stop)

    def _loaded(self) -> Runs:
        """A report has no graphs, so their features are stored while they are at hand."""
        for task, instance in _load(self._missing):
            if (name := task.sources[0].id) not in self._sketched:
                self._sketched.add(name)
                add_sketch(self._experiment.out, name, instance)
            yield task, instance

    def _deliver(self, task: Task, result: Result) -> None:
        if was_interrupted(result, self._stop.is_set):
            return
        environment = {**result.environment, **self._experiment.digests[task.key.solver]}
        result = dataclasses.replace(result, command=self._command, environment=environment)
        if task.key.solver in self._experiment.challenged:
            # The caller's job waits meanwhile, so no timed run shares its core with the challenge.
            result = self._challenger(result, task.sources[0].load)
        with self._storing:
            self._ledger.warn_of_change(result.solver, environment)
            self._store(result := self._ledger.referee.judge(result))
            self._store_copies(task)
            self._warn_of(result)
            self._advance()

    def _store_copies(self, task: Task) -> None:
        for copy in self._ledger.copies(task):
            self._store(copy)

    def _store(self, result: Result) -> None:
        self._folder.append(result)
        self._ledger.add(result)

    def _warn_of(self, result: Result) -> None:
        if result.status in ("wrong", "error", "memout"):
            logger.warning("%s", describe_failure(result))
        allowed = (result.threads + _SPARE_CORE) * result.wall_time + _SPARE_SECONDS
        if result.cpu_time > allowed and result.solver not in self._threaded:
            self._threaded.add(result.solver)
            cores = "one core" if result.threads == 1 else f"{result.threads} cores"
            logger.warning("%s uses more than %s; compare it by CPU time", result.solver, cores)


def describe_failure(result: Result) -> str:
    verdict = "WRONG ANSWER" if result.status == "wrong" else result.status
    return (
        f"{verdict}: {result.contender} on {result.instance}, seed {result.seed}: {result.message}"
    )


def _load(tasks: list[Task]) -> Runs:
    """Each task with its instance. If a file has gone or changed, only its own runs are skipped."""
    for sources, alike in itertools.groupby(tasks, key=lambda task: task.sources):
        optima = [source.optimum for source in sources if source.optimum is not None]
        optimum = sources[0].problem.sense.best(optima) if optima else None
        try:
            instance = dataclasses.replace(sources[0].load(), optimum=optimum)
        except (InputError, OSError) as error:
            logger.warning("skipping %s: %s", sources[0].name, error)
        else:
            yield from ((task, instance) for task in alike)
