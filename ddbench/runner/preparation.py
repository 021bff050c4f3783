"""Fit a solver and an instance together, before any clock starts."""

from __future__ import annotations

import dataclasses
import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.core.interface import Goal, Run, Solver
from ddbench.problems.problem import Data

logger = logging.getLogger(__name__)


def as_solver(given: object) -> str | Solver:
    """A spec or a `Solver` object. A path becomes a spec."""
    if isinstance(given, type) and issubclass(given, Solver):
        raise InputError(f"solver must be an object, not a class: write {given.__name__}()")
    if not isinstance(given, str | os.PathLike | Solver):
        raise InputError(
            "solver must be a spec such as 'dd', a solver file or an object of a subclass of "
            f"ddbench.Solver, not {given!r}"
        )
    return given if isinstance(given, Solver) else os.fsdecode(given)


def require_weights_taken(solver: Solver) -> None:
    """Refuse a solver that would seek the largest set where the heaviest is wanted."""
    if not solver.takes_weights:
        raise InputError(
            f"solver {solver.spec} does not take vertex weights: ignore them with --unweighted, or "
            "see in 'ddbench solvers' which do; one of your own declares it with takes_weights"
        )


def conditions_for(solver: Solver, wanted: Conditions) -> Conditions:
    """A sequential solver gets one thread, and its record says so."""
    if wanted.threads == 1 or solver.takes_threads:
        return wanted
    logger.warning(
        "%s is sequential, so it runs on one thread, not %d", solver.spec, wanted.threads
    )
    return dataclasses.replace(wanted, threads=1)


def check_fit(solver: Solver, data: Any) -> None:
    """Raise `InputError` unless the solver takes this data, which is formulated for it."""
    if data.weighted:
        require_weights_taken(solver)
    solver.check_graph(data.uncached())


def warm_up_key(solver: Solver, data: Data) -> tuple[object, ...]:
    """All that a warm-up may depend on."""
    return solver.problem, data.n, data.m, data.weighted


def with_input_written(solver: Solver, data: Data, folder: Callable[[], Path]) -> Solver:
    """An outside program reads a file, and writing that is no part of its time."""
    write = getattr(solver, "with_graph_file", None)
    return write(data.uncached(), folder()) if write else solver


def start_run(goal: Goal, conditions: Conditions, on_change: Callable[[Run], None] | None) -> Run:
    return Run(
        goal,
        conditions.time_limit,
        conditions.seed,
        on_change,
        threads=conditions.threads,
        memory_limit=conditions.memory_limit,
    )
