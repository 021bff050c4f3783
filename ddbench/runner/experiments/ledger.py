"""The records of a result folder in memory: which runs are done, out of date or refuted."""

from __future__ import annotations

import dataclasses
import logging
from collections.abc import Callable, Iterator

import numpy as np

from ddbench.core.sense import Value
from ddbench.problems.problem import Instance
from ddbench.problems.vertex_sets import VertexSetProblem
from ddbench.records.audit import Referee, with_optimum_checked
from ddbench.records.result import Point, Result, RunKey
from ddbench.records.store import Slot, collector_paused, read_file, record_files, slot, supersedes
from ddbench.records.versions import Environment, Versions, is_other_version, version_of
from ddbench.runner.experiments.experiment import Experiment, Task
from ddbench.runner.scoring import describe, described_as

logger = logging.getLogger(__name__)

_UNWATCHED = ("os", "python")  # a change of these is not worth a warning
_OF_ALL_SOLVERS = ("cpu", "ddbench")


class Ledger:
    def __init__(self, experiment: Experiment) -> None:
        self.records: dict[Slot, Result] = {}
        self.outdated: set[Slot] = set()  # runs whose lines in the file need rewriting
        self.challenges: dict[str, Point] = {}  # by instance
        self.referee = Referee()
        self._experiment, self._runs = experiment, dict[RunKey, Result]()
        self._environments: dict[tuple[str, str], Environment] = {}  # by solver, and as text
        latest: dict[str, Environment] = {}
        with collector_paused():
            self.tasks = list(experiment.tasks())
            for file in record_files(experiment.out):
                for run in read_file(file):
                    self.add(run)
                    if latest.get(run.solver) is not run.environment:  # most records share theirs
                        latest[run.solver] = run.environment
                        self._environments[run.solver, repr(run.environment)] = run.environment

    def add(self, result: Result, *, is_verdict: bool = False) -> None:
        """Enter a stored run, or else a new verdict that takes the place of one."""
        place = slot(result)
        if (known := self.records.get(place)) is not None:
            self.outdated.add(place)
        if is_verdict or supersedes(result, known):
            self.records[place] = result
        if is_verdict or supersedes(result, self._runs.get(place[0])):
            self._runs[place[0]] = result
        if result.challenge:
            self.challenges[result.instance_id] = result.challenge
        self.referee.witness(result)

    def stored(self, task: Task) -> Result | None:
        """The task's run, unless it is still to do."""
        run = next(filter(None, map(self._runs.get, task.keys)), None)
        return None if run and run.status == "error" and self._experiment.retry_failed else run

    def changed(self, versions: Versions) -> set[str]:
        """The specs that have runs of another version than these."""
        seen = self._environments.items()
        return {spec for (spec, _), each in seen if is_other_version(spec, each, versions)}

    def replaced(self, versions: Versions, redo: frozenset[str]) -> Callable[[Result], bool]:
        """A test for any run of another version, and for this experiment's runs of `redo`."""
        changed = self.changed(versions)
        keys = {key for task in self.tasks if task.key.solver in redo for key in task.keys}
        return lambda run: (
            (run.solver in redo and run.key in keys)
            or (run.solver in changed and is_other_version(run.solver, run.environment, versions))
        )

    def is_current_here(self) -> bool:
        """Whether this machine has the very programs and models that made the stored runs."""
        here, seen = self._experiment.versions_here, self._environments.items()
        return all(
            version_of(each).items() <= here[spec].items()
            for (spec, _), each in seen
            if spec in here
        )

    def copies(self, task: Task) -> Iterator[Result]:
        """Copies of the task's stored run, for each name of its graph that has no record."""
        run = next(filter(None, map(self._runs.get, task.keys)))
        for source in task.sources:
            known = self.records.get((task.key, source.name))
            if known is None or (known.status == "error" and _is_later(run, known)):
                is_same = run.problem == source.problem.name
                yield (described_as if is_same else _restated)(run, source.load())

    def results(self) -> list[Result]:
        """The experiment's records, checked against all others and against known optima."""
        optima = {(t.key, each.name): each.optimum for t in self.tasks for each in t.sources}
        for place, run in list(self.records.items()):
            verdict = with_optimum_checked(self.referee.judge(run), optima.get(place))
            if verdict is not run:
                self.add(verdict, is_verdict=True)
        return [self.records[place] for place in optima if place in self.records]

    def warn_of_change(self, solver: str, environment: Environment) -> None:
        if (key := (solver, repr(environment))) in self._environments:
            return
        unwatched = {*_UNWATCHED, *version_of(environment)}  # another version's runs are redone
        for name, now in environment.items():
            before = {
                str(each[name])
                for (spec, _), each in self._environments.items()
                if name in each and (spec == solver or name in _OF_ALL_SOLVERS)
            }
            if before and str(now) not in before and name not in unwatched:
                title = name if name in _OF_ALL_SOLVERS else f"{solver}'s {name}"
                logger.warning(
                    "earlier runs in this folder had %s %s, and it is now %s: they are not redone, "
                    "and may not be comparable with new ones; use --redo or another --out",
                    *(title, " and ".join(sorted(before)), now),
                )
        self._environments[key] = environment


def _is_later(result: Result, error: Result) -> bool:
    return result.status != "error" or (result.started or "") > (error.started or "")


def _restated(result: Result, instance: Instance) -> Result:
    """Migrate the record of an independent set to the clique or the cover that it stands for.

    The solver got the same graph either way, so its times and its counters stand.
    """
    problem, graph = instance.problem, instance.data
    assert isinstance(problem, VertexSetProblem)
    solution = None
    if result.solution is not None:
        members = np.zeros(graph.n, bool)
        members[problem.solution_in(result.solution, result.positions)] = True
        solution = np.flatnonzero(problem.swap_with_set(members)).tolist()

    def values(objective: Value, bound: Value) -> Point:
        return problem.from_set_value(graph, objective), problem.from_set_value(graph, bound)

    objective, bound = values(result.objective, result.bound)
    return dataclasses.replace(
        result,
        **describe(instance, solution),
        objective=objective,
        bound=bound,
        trace=tuple((point[0], *values(point[1], point[2])) for point in result.trace),
        challenge=result.challenge and values(*result.challenge),
        optimum=instance.optimum,
    )
