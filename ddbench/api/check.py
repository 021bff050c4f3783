"""`ddbench.check`: verify a solution from anywhere, and compare it with what is known."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any, Unpack

from ddbench.api.keywords import takes
from ddbench.api.options import CheckOptions
from ddbench.core.errors import InputError
from ddbench.instances.checking import Check, verdict_on
from ddbench.instances.given import as_source
from ddbench.instances.known_file import read_known
from ddbench.instances.options import reading_options
from ddbench.instances.other_checking import verdict_on_other
from ddbench.instances.other_problems import is_other
from ddbench.instances.recognition import recognise
from ddbench.problems import GRAPH_PROBLEMS


@takes(CheckOptions)
def check(graph: Any, solution: Any, **options: Unpack[CheckOptions]) -> Check:
    """Verify a solution, and compare its size with the known optimum.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, a path, or a `Model`.
        solution: Vertices in the graph's own labels, a 0/1 vector with an entry for each vertex, a
            dict from vertices to 0 or 1, a `Result`, or the path of a solution file.
            A `Result` tells its own problem, and a PACE solution file says that it is a cover.
            For another problem, it is as in `Result.solution`, and its value is the `weight`.

    Returns:
        A verdict that is true if the solution is valid. It has the attributes `valid`, `message`,
        `size`, `weight` (None without weights), `solution`, `edge` (a violated edge), `optimum`,
        `best` and `contradictions`.
    """
    if all(isinstance(x, str | os.PathLike) and os.fspath(x) == "-" for x in (graph, solution)):
        raise InputError("standard input can hold the graph or the solution, but not both")
    is_cover, first, rows = options["cover"], options["first_vertex"], read_known(options["known"])
    reading = replace(reading_options(options), only_graphs=False)
    if not is_other(graph, reading):
        reading = reading.for_checking(solution, is_cover=is_cover)
    [source], values = recognise([as_source(graph, reading)], rows)
    if source.problem.name not in GRAPH_PROBLEMS:
        if is_cover:
            raise InputError(f"--cover does not apply to {source.problem.name}")
        return verdict_on_other(solution, source, values, first)
    return verdict_on(solution, source, values, is_cover=is_cover, first_vertex=first)
