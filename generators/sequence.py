"""A sequence of generated graphs that holds only their recipes, and so takes little memory."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, overload

from ddbench.generators.suites import Recipe, Suite
from ddbench.instances.sources import NamedGraph, Recipes
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance


class GeneratedGraphs(Sequence[NamedGraph], Recipes):
    """Generated graphs. Each is built when it is asked for, and is the same every time."""

    def __init__(
        self, recipes: Suite | list[Recipe], optima: Mapping[str, int | float], written: int = 0
    ) -> None:
        self.written = written  # the files that `generate` added to its `out` folder
        self._recipes = recipes
        self._optima = optima  # by graph hash

    def __len__(self) -> int:
        return len(self._recipes)

    def __repr__(self) -> str:
        if len(self) < 2:
            return f"<generated graphs: {[recipe.name for recipe in self.recipes()]}>"
        first, last = self._recipes[0].name, self._recipes[len(self) - 1].name
        return f"<{len(self):,} generated graphs, from {first} to {last}>"

    @overload
    def __getitem__(self, index: int) -> NamedGraph: ...
    @overload
    def __getitem__(self, index: slice) -> GeneratedGraphs: ...
    def __getitem__(self, index: int | slice) -> NamedGraph | GeneratedGraphs:
        places = range(len(self))
        if isinstance(index, slice):
            return GeneratedGraphs([self._recipes[place] for place in places[index]], self._optima)
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no graph {index}: the sequence holds {len(self):,}")
        return self._build(self._recipes[places[index]])

    def __iter__(self) -> Iterator[NamedGraph]:
        return map(self._build, self.recipes())

    def __add__(self, other: Any) -> Sequence[Any]:
        if isinstance(other, GeneratedGraphs):
            recipes = [*self._recipes, *other._recipes]
            return GeneratedGraphs(recipes, {**self._optima, **other._optima})
        return [*self, *other] if isinstance(other, list | tuple) else NotImplemented

    def __radd__(self, other: Any) -> Sequence[Any]:
        return [*other, *self] if isinstance(other, list | tuple) else NotImplemented

    def recipes(self) -> Iterator[Recipe]:
        return iter(self._recipes)

    def builders(self) -> Iterator[Callable[[], NamedGraph]]:
        return (partial(self._build, recipe) for recipe in self.recipes())

    def _build(self, recipe: Recipe) -> NamedGraph:
        graph = recipe.graph()
        graph.labels = range(1, graph.n + 1)  # as in its DIMACS file
        optimum = recipe.planted_optimum or self._optima.get(graph.hash)
        names = recipe.group_name, recipe.group.family
        return NamedGraph(Instance(recipe.name, IndependentSet(), graph, *names, optimum=optimum))
