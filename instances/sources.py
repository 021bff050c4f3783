"""An instance that has been checked and named, and is loaded when it is needed."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.sense import Value
from ddbench.instances.catalogue import PublicGraph, identify
from ddbench.instances.folders import stem
from ddbench.instances.known import Subject
from ddbench.instances.options import ReadingOptions
from ddbench.problems import INDEPENDENT_SET, instance_id, problem_named
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance, Problem


@dataclass(frozen=True)
class InstanceSource:
    """`n`, `m` and `hash` describe the instance's data."""

    name: str
    problem: Problem[Any]
    path: Path | None  # None if the data is held in memory or generated on demand
    group: str
    family: str | None
    n: int
    m: int
    hash: str
    complement: bool
    optimum: Value | None
    fetch: Callable[[], Any] = field(repr=False, compare=False)  # gives the data
    weighted: bool = False
    unweighted_hash: str | None = None  # of the same edges without weights
    # Only where a suite chose the problem: the hash of the graph whose independent sets answer it.
    set_hash: str | None = None

    @classmethod
    def of(
        cls, instance: Instance, fetch: Callable[[], Any], path: Path | None = None
    ) -> InstanceSource:
        data = instance.data
        names = instance.name, instance.problem, path, instance.group, instance.family
        facts = data.n, data.m, data.hash, instance.complement, instance.optimum
        plain = data.with_weights(None) if data.weighted and isinstance(data, Graph) else data
        return cls(*names, *facts, fetch, data.weighted, plain.hash)

    @classmethod
    def held(cls, instance: Instance, path: Path | None = None) -> InstanceSource:
        """The source of an instance that stays in memory."""
        return cls.of(instance, partial(getattr, instance, "data"), path)

    @classmethod
    def unfetched(cls, graph: PublicGraph, options: ReadingOptions) -> InstanceSource:
        """The catalogue tells enough of a graph to count its runs. It cannot be loaded."""
        weighting, is_flipped = options.weighting, bool(options.complement)
        weighted = weighting.is_required or (graph.weighted and weighting.wanted is not False)
        has_listed_weights = weighted == graph.weighted and weighting.source is None
        problem = options.problem or problem_named(INDEPENDENT_SET if is_flipped else graph.problem)
        asked = graph.as_problem(problem.name)
        return cls(
            *(graph.name, problem, None, graph.name, graph.family, asked.n, asked.m),
            # With other weights, the catalogue's hash would find the runs of another instance.
            hash=asked.hash if has_listed_weights and asked.hash else f"{graph.hash}?",
            complement=is_flipped,
            optimum=None,
            fetch=lambda: None,
            weighted=weighted,
            set_hash=graph.hash if has_listed_weights and problem.name == graph.problem else None,
        )

    @property
    def subject(self) -> Subject:
        return Subject(self.name, self.problem.name, self.hash, self.weighted, self.problem.sense)

    def listed_as(self, problem: str) -> PublicGraph | None:
        """A benchmark graph is still one when it is given weights."""
        return identify(problem, self.hash) or identify(problem, self.unweighted_hash or "")

    @property
    def title(self) -> str:
        return f"the complement of {self.name}" if self.complement else self.name

    @property
    def id(self) -> str:
        return instance_id(self.problem.name, self.hash)

    def data(self) -> Any:
        data = self.fetch()
        if data.hash != self.hash:
            raise InputError(
                f"{self.path or self.name} has changed since it was checked; run the command again"
            )
        return data

    def load(self) -> Instance:
        facts = self.group, self.family, self.complement, self.optimum
        return Instance(self.name, self.problem, self.data(), *facts)


class Recipes(ABC):
    """Graphs that are built whenever they are needed, and so take no memory in between."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def builders(self) -> Iterator[Callable[[], NamedGraph]]: ...


def named_apart(sources: list[InstanceSource]) -> list[InstanceSource]:
    """Make names unique: a file adds its extension and folders, and any other graph its hash."""
    names = [source.name for source in sources]
    depth = 0
    while clashes := {name for name, count in Counter(names).items() if count > 1}:
        depth += 1
        copies: Counter[str] = Counter()
        for place, source in enumerate(sources):
            name, path = names[place], source.path
            if name not in clashes:
                continue
            copies[name] += 1
            if path and depth <= len(path.parts) and source.name.startswith(stem(path)):
                number = source.name.removeprefix(stem(path))
                names[place] = Path(*path.parts[-depth:]).as_posix() + number
            elif source.hash[:8] not in name:
                names[place] += f"-{source.hash[:8]}"
            elif copies[name] > 1:
                names[place] += f"~{copies[name]}"
    return [
        replace(source, name=name, group=name if source.group == source.name else source.group)
        for source, name in zip(sources, names, strict=True)
    ]


class NamedGraph(Graph):
    """A graph that knows its `name`, its `group` and `family` in reports, and its `optimum`.

    `family` and `optimum` are None where they are not known.
    """

    def __init__(self, instance: Instance) -> None:
        vars(self).update(vars(instance.data))
        self.name, self.group, self.family = instance.name, instance.group, instance.family
        self.optimum = instance.optimum
        self._instance = instance

    def __repr__(self) -> str:
        return f"Graph({self.name!r}, n={self.n}, m={self.m}{', weighted' * self.weighted})"

    def as_instance(self) -> Instance:
        facts = self.group, self.family, self._instance.complement, self.optimum
        return Instance(self.name, IndependentSet(), self._instance.data, *facts)
