"""The runs of a search for graphs. Its folder has them all, and a manifest of the graphs tried."""

from __future__ import annotations

import functools
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from ddbench.core.interface import Solver
from ddbench.core.progress import progress
from ddbench.core.sense import Value
from ddbench.generators.folder import describe, recipe_of
from ddbench.generators.orders import SearchEndedError, Timing, Trial
from ddbench.generators.suites import Group, Recipe
from ddbench.instances.manifest import append_entry, read_manifest
from ddbench.instances.sources import InstanceSource
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance
from ddbench.records.result import Result
from ddbench.runner.experiments.plan import Plan
from ddbench.runner.experiments.recorder import Recorder

PROVER = "hybrid-tuned"
_MOST_FAILURES = 10
_EASY = Recipe(Group("ER", 24, 40), 1)  # any exact solver proves it, and no simple bound does
_SECONDS_FOR_EASY = 5.0
_WORTH_A_RETRY = 1.4  # times the limit at which a run was stopped
_FAULTS = {"error": "runs failed", "wrong": "answers were wrong", "memout": "memory ran out"}
_UNPROVEN = f"{PROVER} proved no optimum to time a heuristic against; RB and SAT plant theirs"


class RunningLab:
    """The `Lab` of the searches, on the runner. It works only while it is `opened`."""

    def __init__(
        self, solvers: Sequence[Solver], keywords: Mapping[str, Any], weights: Any, deadline: float
    ) -> None:
        self._easy, self._subject = replace(_EASY, weights=weights), solvers[0].spec
        self._plan = Plan(self._easy.graph(), [*solvers, PROVER], {**keywords, "shuffle": True})
        self._experiment, self._deadline = self._plan.experiment, deadline
        self._recorder = Recorder(self._experiment, self._plan.executor, deadline=deadline)
        self.jobs, self.time_limit = self._plan.jobs, keywords["time_limit"]
        self.heuristics = {each.spec for each in solvers if each.name == "local-search"}
        self.tried: dict[Recipe, None] = {}  # in order, once they have a timing
        self.failed_runs = 0
        self._hashes: dict[Recipe, str] = {}
        self._runs: dict[tuple[str, str], dict[int, Result]] = defaultdict(dict)
        self._graph = functools.lru_cache(2 * self.jobs)(Recipe.graph)

    @contextmanager
    def opened(self) -> Iterator[None]:
        self._seconds_shown = round(self.seconds_left())
        with (
            self._plan.workers(),
            self._recorder.opened() as stored,
            progress("Seconds of the budget", self._seconds_shown) as self._advance,
        ):
            self._enter(run for run in stored if run.status != "error")  # those are tried again
            entries = read_manifest(self._experiment.out).values()
            self._hashes = {recipe_of(entry): entry.hash for entry in entries}
            with suppress(SearchEndedError):  # the search will meet it too, and say so
                self._find_heuristics()
            self._list_tried(self._hashes)
            yield

    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def run(self, trials: Iterable[Trial]) -> None:
        trials = list(trials)
        try:
            unknown = (each.recipe for each in trials if self._lacks_optimum(*each[:2]))
            self._do([Trial(each, PROVER, 0, self.time_limit) for each in dict.fromkeys(unknown)])
            self._do([each for each in trials if not self._lacks_optimum(*each[:2])])
        finally:
            self._list_tried(each.recipe for each in trials)

    def timings(self, recipe: Recipe, solver: str) -> dict[int, Timing]:
        if self._lacks_optimum(recipe, solver):
            return (
                {0: Timing(self.time_limit, False, _UNPROVEN)} if self._of(recipe, PROVER) else {}
            )
        optimum = self.optimum(recipe) if solver in self.heuristics else None
        return {seed: _timing(run, optimum) for seed, run in self._of(recipe, solver).items()}

    def optimum(self, recipe: Recipe) -> Value | None:
        """The planted one, or one that a built-in solver has proven."""
        trusted = self._experiment.solvers.keys() - self._experiment.challenged
        runs = (run for spec in trusted for run in self._of(recipe, spec).values())
        proven = (run.objective for run in runs if run.status == "optimal")
        return recipe.optimum("", {}) or next(proven, None)

    def _find_heuristics(self) -> None:
        """A solver that is not built in counts as one unless it proves a small graph."""
        others = self._experiment.challenged
        self._do([Trial(self._easy, spec, 0, _SECONDS_FOR_EASY) for spec in others])
        self.heuristics |= {x for x in others if self._of(self._easy, x)[0].status == "timeout"}

    def _lacks_optimum(self, recipe: Recipe, solver: str) -> bool:
        return solver in self.heuristics and self.optimum(recipe) is None

    def _of(self, recipe: Recipe, solver: str) -> dict[int, Result]:
        runs = self._runs.get((self._hashes.get(recipe, ""), solver), {})
        return {seed: self._recorder.judged(run) for seed, run in runs.items()}

    def _list_tried(self, recipes: Iterable[Recipe]) -> None:
        timed = (x for x in recipes if x != self._easy and self.timings(x, self._subject))
        self.tried |= dict.fromkeys(timed)

    def _do(self, trials: Sequence[Trial]) -> None:
        tasks = []
        for recipe, solver, seed, limit in trials:
            self._require_time()
            graph, names = self._graph(recipe), (recipe.group_name, recipe.group.family)
            if recipe not in self._hashes:
                append_entry(self._experiment.out, describe(recipe, graph))
                self._hashes[recipe] = graph.hash
            run = self._of(recipe, solver).get(seed)
            stopped_at = run.time_limit if run and run.status == "timeout" else None
            if run is None or limit > _WORTH_A_RETRY * (stopped_at or limit):
                optimum = self.optimum(recipe)
                instance = Instance(recipe.name, IndependentSet(), graph, *names, optimum=optimum)
                own = replace(self._experiment.limits, seed=seed, time_limit=round(limit, 6))
                task = self._experiment.task([InstanceSource.held(instance)], solver, own)
                packed = replace(task.solver, until_optimum=solver in self.heuristics)
                tasks.append(task._replace(solver=packed))
        self._enter(self._recorder.do(tasks))
        self._require_time()

    def _enter(self, runs: Iterable[Result]) -> None:
        for run in runs:
            self._runs[run.instance_hash, run.solver][run.seed] = run
            self.failed_runs += run.status in ("error", "wrong")

    def _require_time(self) -> None:
        while self._seconds_shown > max(self.seconds_left(), 0):
            self._seconds_shown -= 1
            self._advance()
        if self.seconds_left() <= 0:
            raise SearchEndedError("the budget ran out; repeat with the same --out to go on")
        if self.failed_runs >= _MOST_FAILURES:
            raise SearchEndedError(f"runs keep failing; see {self._experiment.out}")


def _timing(run: Result, optimum: Value | None) -> Timing:
    """`optimum` is given for a heuristic. One that stops short of it would never have got there."""
    seconds, finished = run.cpu_time, run.status == "optimal"
    if optimum is not None:
        hits = [at for at, value, _ in run.trace if value >= optimum]
        seconds, finished = min(hits, default=run.time_limit or 0), bool(hits)
    fault = _FAULTS.get(run.status, "")
    return Timing(max(seconds, 1e-6), finished and not fault, fault)
