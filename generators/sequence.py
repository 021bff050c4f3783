"""A sequence of generated graphs that holds only their recipes, and so takes little memory."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, overload

from ddbench.core.sense import Value
from ddbench.generators.suites import Recipe
from ddbench.instances.sources import NamedGraph, Recipes
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance


class GeneratedGraphs(Sequence[NamedGraph], Recipes):
    """Generated graphs. Each is built when it is asked for, and is the same every time."""

    def __init__(self, recipes: Iterable[Recipe], optima: Mapping[str, Value], written: int = 0):
        self.written = written  # the files that `generate` added to its `out` folder
        self._recipes = list(recipes)
        self._optima = optima  # by graph hash
        # After a search: what it measured on each graph, and what it could not find, with why.
        self.orders = {each.name: each.order for each in self._recipes if each.order}
        self.missing: dict[str, str] = {}
        self.failed_runs = 0

    def __len__(self) -> int:
        return len(self._recipes)

    def __repr__(self) -> str:
        if len(names := [recipe.name for recipe in self._recipes]) < 2:
            return f"<generated graphs: {names}>"
        return f"<{len(names):,} generated graphs, from {names[0]} to {names[-1]}>"

    @overload
    def __getitem__(self, index: int) -> NamedGraph: ...
    @overload
    def __getitem__(self, index: slice) -> GeneratedGraphs: ...
    def __getitem__(self, index: int | slice) -> NamedGraph | GeneratedGraphs:
        if isinstance(index, slice):
            return GeneratedGraphs(self._recipes[index], self._optima)
        return self._build(self._recipes[index])

    def __add__(self, other: Any) -> Sequence[Any]:
        if isinstance(other, GeneratedGraphs):
            optima = {**self._optima, **other._optima}
            return GeneratedGraphs(self._recipes + other._recipes, optima)
        return [*self, *other] if isinstance(other, list | tuple) else NotImplemented

    def __radd__(self, other: Any) -> Sequence[Any]:
        return [*other, *self] if isinstance(other, list | tuple) else NotImplemented

    def builders(self) -> Iterator[Callable[[], NamedGraph]]:
        return (partial(self._build, recipe) for recipe in self._recipes)

    def _build(self, recipe: Recipe) -> NamedGraph:
        graph = recipe.graph()
        graph.labels = range(1, graph.n + 1)  # as in its DIMACS file
        optimum = recipe.optimum(graph.hash, self._optima)
        names = recipe.group_name, recipe.group.family
        return NamedGraph(Instance(recipe.name, IndependentSet(), graph, *names, optimum=optimum))
