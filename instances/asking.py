"""From a graph as it was read, to the instance that the user or its suite asks about."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import located
from ddbench.instances.catalogue import published_problem
from ddbench.instances.manifest import ManifestEntry
from ddbench.instances.options import ReadingOptions
from ddbench.instances.weighting import Weighting
from ddbench.problems import problem_named
from ddbench.problems.clique import Clique
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance
from ddbench.problems.vertex_sets import VertexSetProblem

_HUGE = 10_000_000  # edges of a complement, which then takes seconds to build and to send


def asked(given: Instance, options: ReadingOptions, where: object) -> Instance:
    """`given` asks for an independent set, and knows its optimum if anything does."""
    problem, graph = options.problem or IndependentSet(), given.data
    if options.complement:
        is_huge = graph.non_edges > max(_HUGE, graph.m)
        if is_huge and options.may_seek_cliques and problem == IndependentSet():
            return _restated(given, Clique())
        group = f"{given.group}-complement" if given.family else given.group
        flipped = complement_of(graph, where)
        given = Instance(given.name, given.problem, flipped, group, None, not given.complement)
    return _restated(given, problem)


def as_listed(
    name: str, reading: Reading, entry: ManifestEntry, options: ReadingOptions
) -> Instance | None:
    """The instance with what its manifest knows of it. None if the file now holds another graph."""
    stored, problem = reading.graph, options.problem
    if entry.complement and stored.non_edges != entry.m:
        return None
    graph = stored.complement() if entry.complement else stored
    listed = graph
    if graph.hash != entry.hash:
        listed = graph.with_weights(None)
        if entry.weighted:
            with suppress(InputError):
                listed = Weighting(wanted=True).apply(replace(reading, graph=listed), name).graph
    if listed.hash != entry.hash:
        return None
    facts = entry.group, entry.family, entry.complement, entry.optimum
    instance = reweighted(Instance(name, IndependentSet(), listed, *facts), graph)
    if problem is None and options.complement is None:
        problem = _published_problem(entry)
    if not entry.complement:
        return asked(instance, replace(options, problem=problem), name)
    if options.complement:
        return _restated(instance, problem or IndependentSet())
    optimum = instance.optimum if problem == Clique() else None
    own = problem or IndependentSet()
    return replace(instance, problem=own, data=stored, complement=False, optimum=optimum)


def reweighted(instance: Instance, graph: Graph) -> Instance:
    """The instance with other weights or none, and so without its known optimum."""
    optimum = instance.optimum if graph.hash == instance.data.hash else None
    return replace(instance, data=graph, optimum=optimum)


def complement_of(graph: Graph, where: object) -> Graph:
    with located(where):
        return graph.complement()


def _published_problem(entry: ManifestEntry) -> VertexSetProblem | None:
    if entry.complement:
        return Clique()
    is_fetched = entry.seed is None
    problem = problem_named(published_problem(entry.file, entry.hash)) if is_fetched else None
    return problem if isinstance(problem, VertexSetProblem) else None


def _restated(given: Instance, problem: VertexSetProblem) -> Instance:
    """Another question about the same graph."""
    if given.optimum is None or problem.in_complement:
        return replace(given, problem=problem, optimum=None)
    optimum = problem.from_set_value(given.data, given.optimum)
    return replace(given, problem=problem, optimum=optimum)
