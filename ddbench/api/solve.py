"""`ddbench.solve`: one solver on one graph."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Hashable, Iterable
from typing import Any, Unpack

from ddbench.api.keywords import takes
from ddbench.api.options import SolveOptions, SolverLike
from ddbench.core.checks import checked
from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.plugins.specs import as_solver
from ddbench.records.result import Result
from ddbench.runner.scoring import Progress
from ddbench.runner.solving import solve_one, solver_object

logger = logging.getLogger(__name__)


@takes(SolveOptions)
def solve(
    graph: Any,
    solver: SolverLike = "hybrid-tuned",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    start: Iterable[Hashable] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Solve one graph. All sets are in the caller's own vertex labels.

    The solver runs in this process. With a memory limit it runs in another, as in `run`, and then
    takes neither `start` nor `on_progress`. On a cluster its subproblems are spread over workers.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, or a path.
        solver: A spec such as "dd:width=256", a solver file, or a `Solver` object.
        time_limit: After this many seconds the result has the status "timeout", the best
            solution found and a valid bound.
        seed: The solver's random seed.
        start: A solution to start from. The result is never worse.
        on_progress: Called with a `Progress` whenever the best set or the bound improves. Its
            time counts as the solver's, and an exception from it ends the solve.
    """
    seconds = None if time_limit is None else checked("time_limit", time_limit, float | None)
    seed = checked("seed", seed, int)
    if on_progress is not None and not callable(on_progress):
        raise InputError(f"on_progress must be a function of one argument, not {on_progress!r}")
    limit = None if seconds == math.inf else seconds
    conditions = Conditions(seed, limit, options["memory_limit"], threads=options["threads"])
    chosen = solver_object(as_solver(solver))
    review = solve_one(graph, chosen, conditions, options, on_progress, start=start)
    for line in review.contradictions:
        logger.warning("%s", line)
    return review.results[0]
