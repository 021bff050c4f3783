"""`ddbench.count`: the number of optimal solutions of one graph."""

from __future__ import annotations

import math
from typing import Any, Unpack, cast

from ddbench.api.keywords import takes
from ddbench.api.options import CountOptions
from ddbench.core.checks import checked
from ddbench.core.conditions import Conditions
from ddbench.instances.given import as_instance
from ddbench.instances.options import reading_options
from ddbench.problems.vertex_sets import VertexSetProblem
from ddbench.solvers.counting.answers import Count, Question


@takes(CountOptions)
def count(graph: Any, time_limit: float | None = None, **options: Unpack[CountOptions]) -> Count:
    """Count the optimal solutions exactly, and for each vertex those that hold it.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, or a path.
        time_limit: After this many seconds the count has the status "timeout".

    Returns:
        An object with `status`, `optimum`, `count`, and `holding`, a dict by vertex. Unless the
        status is "counted", the other three are None.
    """
    seconds = checked("time_limit", time_limit, float | None)
    limits = Conditions(time_limit=None if seconds == math.inf else seconds)
    instance = as_instance(graph, reading_options(options))
    problem = cast(VertexSetProblem, instance.problem).asking(instance.data, options)
    return Question(problem, instance.data).count(limits.time_limit or math.inf)
