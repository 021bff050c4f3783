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
        self,
        parts: Sequence[tuple[Suite, range]],
        optima: Mapping[str, int | float],
        written: int = 0,
    ) -> None:
        self.written = written  # the files that `generate` added to its `out` folder
        self._parts = parts  # suites, each with the places of the graphs taken from it
        self._optima = optima  # by graph hash

    def __len__(self) -> int:
        return sum(len(places) for _, places in self._parts)

    def __repr__(self) -> str:
        if len(self) < 2:
            return f"<generated graphs: {[recipe.name for recipe in self.recipes()]}>"
        first, last = self._recipe(0).name, self._recipe(-1).name
        return f"<{len(self):,} generated graphs, from {first} to {last}>"

    @overload
    def __getitem__(self, index: int) -> NamedGraph: ...
    @overload
    def __getitem__(self, index: slice) -> GeneratedGraphs: ...
    def __getitem__(self, index: int | slice) -> NamedGraph | GeneratedGraphs:
        if not isinstance(index, slice):
            return self._build(self._recipe(index))
        wanted = range(len(self))[index]
        rising = wanted if wanted.step > 0 else wanted[::-1]
        parts, start = [], 0
        for suite, places in self._parts:
            inside = rising[len(range(rising.start, start, rising.step)) :]
            if inside:
                parts.append((suite, places[inside[0] - start : inside.stop - start : inside.step]))
            start += len(places)
        if wanted.step < 0:
            parts = [(suite, places[::-1]) for suite, places in reversed(parts)]
        return GeneratedGraphs(parts, self._optima)

    def __iter__(self) -> Iterator[NamedGraph]:
        return map(self._build, self.recipes())

    def __add__(self, other: Any) -> Sequence[Any]:
        if isinstance(other, GeneratedGraphs):
            return GeneratedGraphs([*self._parts, *other._parts], {**self._optima, **other._optima})
        return [*self, *other] if isinstance(other, list | tuple) else NotImplemented

    def __radd__(self, other: Any) -> Sequence[Any]:
        return [*other, *self] if isinstance(other, list | tuple) else NotImplemented

    def recipes(self) -> Iterator[Recipe]:
        return (suite[place] for suite, places in self._parts for place in places)

    def builders(self) -> Iterator[Callable[[], NamedGraph]]:
        return (partial(self._build, recipe) for recipe in self.recipes())

    def _build(self, recipe: Recipe) -> NamedGraph:
        graph = recipe.graph()
        graph.labels = range(1, graph.n + 1)  # as in its DIMACS file
        optimum = recipe.planted_optimum or self._optima.get(graph.hash)
        names = recipe.group_name, recipe.group.family
        return NamedGraph(Instance(recipe.name, IndependentSet(), graph, *names, optimum=optimum))

    def _recipe(self, index: int) -> Recipe:
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no graph {index}: the sequence holds {len(self):,}")
        index = range(len(self))[index]
        for suite, places in self._parts:
            if index < len(places):
                return suite[places[index]]
            index -= len(places)
        raise AssertionError
