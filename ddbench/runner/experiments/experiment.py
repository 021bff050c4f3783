"""An experiment: every solver on every graph with every seed, under one set of limits."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.core.options import require_range
from ddbench.plugins.classes.digest import code_digest, is_users_own
from ddbench.plugins.programs.solver import ExternalSolver
from ddbench.plugins.specs import create_solver
from ddbench.problems import INDEPENDENT_SET
from ddbench.records.result import RunKey
from ddbench.runner.packing import PackedSolver, pack_solvers
from ddbench.runner.preparation import conditions_for, require_weights_taken
from ddbench.solvers.registry import BUILT_IN, is_built_in

if TYPE_CHECKING:
    from ddbench.instances.sources import InstanceSource

MAX_SEEDS = 100_000


@dataclass(frozen=True)
class Task:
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


@dataclass(frozen=True)
class Experiment:
    instances: Sequence[InstanceSource]
    solvers: Sequence[str | Solver]
    time_limit: float
    memory_limit: float | None = None
    seeds: int = 1  # the seeds are 0 to seeds - 1
    shuffle: bool = False
    threads: int = 1  # for the solvers that take threads

    def __post_init__(self) -> None:
        require_range("the number of seeds", self.seeds, 1, MAX_SEEDS)
        if not (self.conditions and self.packed):
            raise InputError("no solver is named; 'ddbench solvers' lists them")
        if self.weighted:
            self.require_weights_taken()

    @property
    def weighted(self) -> bool:
        """Whether any of the graphs has weights."""
        return any(source.weighted for source in self.instances)

    def require_weights_taken(self) -> None:
        for solver in self.methods.values():
            require_weights_taken(solver)

    @cached_property
    def conditions(self) -> list[Conditions]:
        limits = self.time_limit, self.memory_limit
        return [Conditions(seed, *limits, self.shuffle, self.threads) for seed in range(self.seeds)]

    @cached_property
    def threads_of(self) -> dict[str, int]:
        wanted = self.conditions[0]
        return {spec: conditions_for(each, wanted).threads for spec, each in self.methods.items()}

    @cached_property
    def methods(self) -> dict[str, Solver]:
        """The solvers by canonical spec, so that two spellings of one solver are run once."""
        methods: dict[str, Solver] = {}
        for given in self.solvers:
            solver = create_solver(given) if isinstance(given, str) else _well_named(given)
            if not _are_same(methods.setdefault(solver.spec, solver), solver):
                raise InputError(
                    f"two different solvers are named {solver.spec!r}; rename one, or make "
                    "what tells them apart a dataclass field, which becomes part of the name"
                )
        return methods

    @cached_property
    def packed(self) -> dict[str, PackedSolver]:
        return pack_solvers(self.methods)

    @cached_property
    def code_versions(self) -> dict[str, dict[str, str]]:
        """For each solver, a digest of its code or solver file unless it is built in."""
        return {spec: _digests(solver) for spec, solver in self.methods.items()}

    @cached_property
    def versions_here(self) -> dict[str, dict[str, str]]:
        """Those digests with the ones of programs and models, as far as this machine has them."""
        return {
            spec: _own_versions(solver) | self.code_versions[spec]
            for spec, solver in self.methods.items()
        }

    def tasks(self) -> Iterator[Task]:
        """The runs, graph by graph, so that half an experiment still compares all its solvers."""
        by_instance: dict[str, list[InstanceSource]] = {}
        for source in self.instances:
            by_instance.setdefault(source.id, []).append(source)
        rest = self.shuffle, self.time_limit, self.memory_limit
        alone = [dataclasses.replace(conditions, threads=1) for conditions in self.conditions]
        for sources in by_instance.values():
            digest, problem = sources[0].hash, sources[0].problem.name
            for parallel, sequential in zip(self.conditions, alone, strict=True):
                for spec, solver in self.packed.items():
                    conditions = parallel if self.threads_of[spec] > 1 else sequential
                    key = RunKey(digest, spec, conditions.seed, *rest, conditions.threads, problem)
                    yield Task(key, sources, solver, conditions)


def _digests(solver: Solver) -> dict[str, str]:
    if isinstance(solver, ExternalSolver):
        return solver.digests
    return {"code": code_digest(solver)} if is_users_own(solver) else {}


def _own_versions(solver: Solver) -> dict[str, str]:
    is_trained = solver.name == "portfolio" or getattr(solver, "classifier", False)
    try:
        return solver.versions() if is_trained or not is_built_in(solver) else {}
    except Exception:  # the solver may be able to run only on a cluster
        return {}


def _well_named(solver: Solver) -> Solver:
    """Records know a solver only by its name, so it needs one of its own."""
    title = type(solver).__name__
    try:
        name = solver.spec.partition(":")[0]
    except (AttributeError, TypeError):
        name = ""
    if not name.strip():
        raise InputError(f'give the class {title} a name for the records: name = "{title.lower()}"')
    if name in BUILT_IN and is_users_own(solver):
        raise InputError(f"{title} has the name of the built-in solver {name!r}; choose another")
    return solver


def _are_same(first: Solver, second: Solver) -> bool:
    """Equality compares only dataclass fields, so it cannot vouch for other attributes."""
    others = vars(first).keys() - {field.name for field in dataclasses.fields(first)}
    return first is second or (first == second and not (others and is_users_own(first)))
