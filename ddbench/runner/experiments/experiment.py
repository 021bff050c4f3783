"""An experiment: every solver on every graph with every seed, under one set of limits."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.core.options import require_range, suggest
from ddbench.instances.sources import InstanceSource
from ddbench.plugins.specs import create_solver, created, digests_of, is_built_in
from ddbench.problems import INDEPENDENT_SET
from ddbench.problems.problem import Instance
from ddbench.records.result import Result, RunKey
from ddbench.records.versions import Versions, solver_name
from ddbench.runner.measuring import conditions_for
from ddbench.runner.packing import PackedSolver, pack_solvers
from ddbench.solvers.registry import BUILT_IN, for_problem

MAX_SEEDS = 100_000


class Task(NamedTuple):
    """One run. A graph that was given under several names has several sources but one run."""

    key: RunKey
    sources: Sequence[InstanceSource]
    solver: PackedSolver
    conditions: Conditions

    @property
    def keys(self) -> list[RunKey]:
        """Under which it may be stored. Earlier releases sought independent sets in any suite."""
        if (earlier := self.sources[0].set_hash) is None:
            return [self.key]
        return [self.key, self.key._replace(problem=INDEPENDENT_SET, instance_hash=earlier)]


Runs = Iterator[tuple[Task, Instance]]  # each graph is loaded only when it is reached
Deliver = Callable[[Task, Result], None]  # may be called from any thread


class Experiment:
    """Its solvers are checked at once. The graphs can take long to read, and so may come later."""

    instances: Sequence[InstanceSource] = ()
    retry_failed = False
    redo: frozenset[str] = frozenset()  # the specs whose stored runs are to be replaced

    def __init__(
        self, solvers: Iterable[str | Solver], limits: Conditions, out: Path, seeds: int = 1
    ) -> None:
        """The seeds are 0 to `seeds` - 1. The threads of `limits` are for solvers that take any."""
        require_range("the number of seeds", seeds, 1, MAX_SEEDS)
        self.limits, self.out, self.seeds = limits, out, seeds
        self.solvers: dict[str, Solver] = {}  # by canonical spec, so two spellings are run once
        for solver in map(created, solvers):
            if (name := solver_name(solver.spec)) in BUILT_IN and not is_built_in(solver):
                title = type(solver).__name__
                raise InputError(f"{title} has the name of the built-in solver {name!r}; rename it")
            if not _are_same(self.solvers.setdefault(solver.spec, solver), solver):
                raise InputError(
                    f"two different solvers are named {solver.spec!r}; rename one, or make "
                    "what tells them apart a dataclass field, which becomes part of the name"
                )
        if not self.solvers:
            raise InputError("no solver is named; 'ddbench solvers' lists them")
        self.challenged = {spec for spec, each in self.solvers.items() if not is_built_in(each)}
        self.packed = pack_solvers(self.solvers)
        self.digests = {spec: digests_of(solver) for spec, solver in self.solvers.items()}

    @cached_property
    def threads_of(self) -> dict[str, int]:
        return {spec: conditions_for(s, self.limits).threads for spec, s in self.solvers.items()}

    @cached_property
    def versions_here(self) -> Versions:
        """The digests with those of programs and models, as far as this machine has them."""
        return {spec: _own_versions(s) | self.digests[spec] for spec, s in self.solvers.items()}

    def _runs(self, problem: str) -> list[tuple[str, Conditions]]:
        """A solver that takes threads for graphs may search a model with one."""
        threads = {
            spec: self.threads_of[spec] if for_problem(solver, problem).takes_threads else 1
            for spec, solver in self.solvers.items()
        }
        return [
            (spec, dataclasses.replace(self.limits, seed=seed, threads=threads[spec]))
            for seed in range(self.seeds)
            for spec in self.solvers
        ]

    def tasks(self) -> Iterator[Task]:
        """The runs, graph by graph, so that half an experiment still compares all its solvers."""
        by_instance: dict[str, list[InstanceSource]] = {}
        for source in self.instances:
            by_instance.setdefault(source.id, []).append(source)
        runs = {name: self._runs(name) for name in {s.problem.name for s in self.instances}}
        for sources in by_instance.values():
            for spec, own in runs[sources[0].problem.name]:
                yield self.task(sources, spec, own)

    def task(self, sources: Sequence[InstanceSource], spec: str, own: Conditions) -> Task:
        alike = own.seed, own.shuffled, own.time_limit, own.memory_limit, own.threads
        key = RunKey(sources[0].hash, spec, *alike, sources[0].problem.name)
        return Task(key, sources, self.packed[spec], own)

    def specs_meant_by(self, solver: str | Solver) -> list[str]:
        """A bare name means that solver with any options."""
        text = solver if isinstance(solver, str) else solver.spec
        if meant := [spec for spec in self.solvers if text in (spec, solver_name(spec))]:
            return meant
        with suppress(InputError):
            if (spec := create_solver(text).spec) in self.solvers:
                return [spec]
        advice = suggest(text, self.solvers)
        raise InputError(
            f"cannot redo {text!r}, which is not a solver of this experiment; {advice}"
        )


def _own_versions(solver: Solver) -> dict[str, str]:
    is_trained = solver.name == "portfolio" or getattr(solver, "classifier", False)
    try:
        return solver.versions() if is_trained or not is_built_in(solver) else {}
    except Exception:  # the solver may be able to run only on a cluster
        return {}


def _are_same(first: Solver, second: Solver) -> bool:
    """Equality compares only dataclass fields, so it cannot vouch for a user's other attributes."""
    others = vars(first).keys() - {field.name for field in dataclasses.fields(first)}
    return first is second or (first == second and (not others or is_built_in(first)))
