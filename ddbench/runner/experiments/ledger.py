"""The records of a result folder in memory: which runs are done, and which are refuted."""

from __future__ import annotations

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ddbench.core.sense import Value
from ddbench.records.audit import Referee, audit, with_optimum_checked
from ddbench.records.result import Point, Result, RunKey
from ddbench.records.store import Slot, collector_paused, read_file, record_files, slot, supersedes
from ddbench.records.versions import version_of
from ddbench.runner.experiments.experiment import Task
from ddbench.runner.experiments.restating import restated
from ddbench.runner.scoring import described_as

logger = logging.getLogger(__name__)

_UNWATCHED = ("os", "python")  # a change of these is not worth a warning


class Ledger:
    def __init__(self, folder: Path, ignore: Callable[[Result], bool] = lambda _: False) -> None:
        self.records: dict[Slot, Result] = {}
        self.outdated: set[Slot] = set()  # runs whose lines in the file need rewriting
        self.ignored: Counter[str] = Counter()  # by solver
        self.challenges: dict[str, Point] = {}  # by instance
        self._runs: dict[RunKey, Result] = {}
        self._slots: defaultdict[str, list[Slot]] = defaultdict(list)
        self._referee = Referee()
        self._environments: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
        latest: dict[str, Mapping[str, Any]] = {}
        with collector_paused():
            for result in (result for file in record_files(folder) for result in read_file(file)):
                if ignore(result):
                    self.ignored[result.solver] += 1
                    continue
                self._enter(result)
                self._referee.witness(result)
                if latest.get(result.solver) is not result.environment:
                    latest[result.solver] = result.environment
                    self._note_environment(result.solver, result.environment)
        self._judge(list(self.records))

    def is_missing(self, task: Task, *, retry_failed: bool) -> bool:
        result = self._stored(task)
        return result is None or (retry_failed and result.status == "error")

    def copies(self, task: Task) -> Iterator[Result]:
        """Copies of the task's stored run, for each name of its graph that has no record."""
        result = self._stored(task)
        assert result is not None
        for source in task.sources:
            known = self.records.get((task.key, source.name))
            if known is None or (known.status == "error" and _is_later(result, known)):
                instance = source.load()
                is_same = result.problem == instance.problem.name
                yield (described_as if is_same else restated)(result, instance)

    def amend(self, result: Result) -> list[Result]:
        """Put a new verdict in the place of a stored one, and return the runs that it refutes."""
        self.records[slot(result)] = self._runs[result.key] = result
        return self.add(result)

    def checked(self, result: Result) -> Result:
        """A new result, marked wrong if an earlier run refutes it."""
        return self._referee.judge(result)

    def add(self, result: Result) -> list[Result]:
        """Enter a stored result, and return the earlier ones that it refutes."""
        self._enter(result)
        improved = self._referee.witness(result)
        return self._judge(self._slots[result.instance_id]) if improved else []

    def results(self, tasks: Iterable[Task]) -> list[Result]:
        """The records of these tasks, checked against all others and against known optima."""
        found = []
        for task in tasks:
            for source in task.sources:
                if result := self.records.get((task.key, source.name)):
                    found.append(self._check_optimum(result, source.optimum))
        stored = list(self.records.values())
        verdicts = zip(stored, audit(stored), strict=True)
        changed = {id(before): after for before, after in verdicts if after is not before}
        return [changed.get(id(result), result) for result in found]

    def warn_of_change(self, solver: str, environment: Mapping[str, Any]) -> None:
        for name, now, before in self._note_environment(solver, environment):
            logger.warning(
                "earlier runs in this folder had %s %s, and it is now %s: they are not redone, "
                "and may not be comparable with new ones; use --redo or another --out",
                *(name, before, now),
            )

    def _stored(self, task: Task) -> Result | None:
        return next(filter(None, map(self._runs.get, task.keys)), None)

    def _note_environment(
        self, solver: str, environment: Mapping[str, Any]
    ) -> list[tuple[str, str, str]]:
        changes, unwatched = [], {*_UNWATCHED, *version_of(environment)}  # a new version is redone
        for name, value in environment.items():
            owner = "" if name in ("cpu", "ddbench") else solver
            seen = self._environments[owner, name]
            if seen and str(value) not in seen and name not in unwatched:
                title = f"{owner}'s {name}" if owner else name
                changes.append((title, str(value), " and ".join(sorted(seen))))
            seen.add(str(value))
        return changes

    def _enter(self, result: Result) -> None:
        place = slot(result)
        known = self.records.get(place)
        if result.challenge:
            self.challenges[result.instance_id] = result.challenge
        if known is None:
            self._slots[result.instance_id].append(place)
        else:
            self.outdated.add(place)
        if supersedes(result, known):
            self.records[place] = result
        if supersedes(result, self._runs.get(place[0])):
            self._runs[place[0]] = result

    def _check_optimum(self, result: Result, optimum: Value | None) -> Result:
        """Check a stored run again, as the optimum may have become known since."""
        if (verdict := with_optimum_checked(result, optimum)) is not result:
            self._enter(verdict)
        return verdict

    def _judge(self, places: Iterable[Slot]) -> list[Result]:
        refuted = []
        for place in places:
            result = self.records[place]
            if (verdict := self._referee.judge(result)) is not result:
                self._enter(verdict)
                refuted.append(verdict)
        return refuted


def _is_later(result: Result, error: Result) -> bool:
    return result.status != "error" or (result.started or "") > (error.started or "")
