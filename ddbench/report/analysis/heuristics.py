"""Tell heuristics from exact solvers, by their records alone.

The status does not say: "timeout" stands for any run that ended with no proof, however early.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Literal

from ddbench.instances.known import UNCONFIRMED
from ddbench.records.result import Result
from ddbench.report.analysis.names import bare_name
from ddbench.solvers.registry import BUILT_IN

# A presumed heuristic is treated as one, but an exact solver could have left the same records.
SolverKind = Literal["exact", "heuristic", "presumed heuristic"]

_BUILT_IN_HEURISTICS = ("local-search",)
_EARLY = 0.5  # of the limit; a solver with its own clock may round the limit down a long way


def solver_kinds(results: Iterable[Result]) -> dict[str, SolverKind]:
    """The kind of each solver, by its spec."""
    by_solver: dict[str, list[Result]] = defaultdict(list)
    for result in results:
        by_solver[result.solver].append(result)
    return {spec: _kind(bare_name(spec), runs) for spec, runs in by_solver.items()}


def stopped_early(result: Result) -> bool:
    """Whether the solver ended by itself with no proof, well before its time limit."""
    limit = result.time_limit or math.inf
    has_no_proof = result.status == "timeout" and result.message != UNCONFIRMED
    return has_no_proof and result.wall_time < _EARLY * limit


def has_solution(result: Result) -> bool:
    """Whether the run did better than its start."""
    return result.sense.is_better(result.objective, result.start[0])


def _kind(name: str, runs: Sequence[Result]) -> SolverKind:
    if name in _BUILT_IN_HEURISTICS:
        return "heuristic"
    if name in BUILT_IN:
        return "exact"
    answered = [run for run in runs if run.status in ("optimal", "infeasible", "timeout")]
    early = sum(map(stopped_early, answered))
    if early > len(answered) / 2:  # even if it has a bound, or can prove a few easy graphs
        return "heuristic"
    has_bound = any(run.sense.is_better(run.start[1], run.bound) for run in runs)
    if has_bound or any(run.stats.get("seeks_proof") for run in runs):
        return "exact"
    if early:
        return "heuristic"
    # It always ran to the limit with no bound. Many exact programs print their set only at the end.
    if not any(r.status == "timeout" and r.verified and has_solution(r) for r in answered):
        return "exact"
    # A program's bounds may have gone unread, but a Python class would have reported its own.
    return "heuristic" if all("code" in run.environment for run in runs) else "presumed heuristic"
