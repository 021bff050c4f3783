"""`ddbench.solutions`: every optimal solution of one graph, or the best maximal ones."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, Unpack, cast

from ddbench.api.keywords import takes
from ddbench.api.options import SolutionsOptions
from ddbench.core.options import require_range
from ddbench.instances.given import as_instance
from ddbench.instances.options import reading_options
from ddbench.problems.vertex_sets import VertexSetProblem
from ddbench.solvers.counting.answers import Labels, Question


@takes(SolutionsOptions)
def solutions(graph: Any, **options: Unpack[SolutionsOptions]) -> Iterator[Labels]:
    """Yield every optimal solution once, as a tuple of labels. They are found as they are needed.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, or a path.
    """
    best, limit = options["best"], options["limit"]
    for name, number in {"best": best, "limit": limit}.items():
        require_range(name, 1 if number is None else number, 1, sys.maxsize)
    instance = as_instance(graph, reading_options(options))
    problem = cast(VertexSetProblem, instance.problem).asking(instance.data, options)
    return islice(chain.from_iterable(Question(problem, instance.data, best).batches()), limit)
