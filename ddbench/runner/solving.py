"""The one path of a single solve, for the function and the command alike. No record is stored."""

from __future__ import annotations

import functools
import weakref
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ddbench.core.conditions import Conditions
from ddbench.core.deadline import wait_for_those_left_behind
from ddbench.core.errors import InputError, ProgramError
from ddbench.core.interface import Run, Solver
from ddbench.plugins.specs import created, is_built_in
from ddbench.problems import GRAPH_PROBLEMS
from ddbench.problems.problem import Instance
from ddbench.records.result import Point, Result
from ddbench.records.versions import version_of
from ddbench.runner.attempt import INTERRUPTED, Attempt
from ddbench.runner.challenge import Challenger
from ddbench.runner.cluster import cluster_for
from ddbench.runner.local.pool import warn_of_crowding
from ddbench.runner.local.worker import Stop, Worker
from ddbench.runner.measuring import Measurement, Warm
from ddbench.runner.scoring import Watch, progress_of, score

if TYPE_CHECKING:
    from ddbench.instances.known import Review
    from ddbench.runner.long_solve import LongSolve

# What a Slurm job must have room for. Its tasks take seconds, and one that is cut off is redone.
_JOB_SIZE = Conditions(time_limit=10, memory_limit=512)
_HERE = Path()

# So that a loop of solves pays only once.
_challenges: dict[str, Point] = {}  # by instance
_warm: dict[int, Warm] = {}  # by the id of a solver object
_identities: dict[tuple[Solver, type], tuple[str, dict[str, str]]] = {}


def solve_one(
    graph: Any,
    solver: str | Solver,
    conditions: Conditions,
    keywords: Mapping[str, Any],
    watch: Watch | None,
    *,
    start: Iterable[Hashable] | None = None,
    listen: Callable[..., Stop] | None = None,
) -> Review:
    """A review, whose only result is the run.

    A command passes `listen`, which installs its signal handlers. A signal then ends the run as
    INTERRUPTED, with what it found.
    """
    warn_of_crowding(jobs=1, threads=conditions.threads)
    long = _long_solve(solver, conditions, keywords)
    # Only a worker can be held to a memory limit, or be stopped even in native code. But a signal
    # must reach the process that saves a checkpoint and cancels a cluster's jobs.
    needs_worker = not long and (listen is not None or conditions.memory_limit is not None)
    if needs_worker and not listen and (start is not None or watch is not None):
        raise InputError("memory_limit cannot be combined with start or on_progress")
    with ExitStack() as held:
        # It starts while NumPy is imported here.
        worker = held.enter_context(Worker(alone=True)).start() if needs_worker else None
        from ddbench.runner.asking import asked_of, review_of

        if worker and isinstance(solver, str) and _is_large_file(graph):
            worker.check(solver)  # so that a mistyped spec is refused at once
        instance, known = asked_of(graph, keywords, may_seek_cliques=not long)
        if long and instance.problem.name not in GRAPH_PROBLEMS:
            raise InputError("a checkpoint or a cluster serves one solve only for sets of vertices")
        stop = listen(interrupt=not worker) if listen else lambda: False
        run: Callable[..., Result] = partial(worker.run, stop=stop) if worker else _run_here
        if worker:
            result = run(solver, instance, conditions, watch=watch)
            if worker.refusal:
                raise InputError(worker.refusal)
        else:
            first = None if start is None else instance.problem.start_from(instance.data, start)
            result = run(solver, instance, conditions, watch, first, long, is_command=bool(listen))
        if not is_built_in(solver) and not stop():
            result = Challenger(run, _challenges)(result, lambda: instance)
    return review_of(result, known)


def _is_large_file(graph: object) -> bool:
    return isinstance(graph, Path) and graph.is_file() and graph.stat().st_size > 2**20


def _long_solve(
    solver: str | Solver, conditions: Conditions, keywords: Mapping[str, Any]
) -> LongSolve | None:
    if keywords["checkpoint"] is None and keywords["checkpoint_interval"] is not None:
        raise InputError("--checkpoint-interval needs --checkpoint")
    if keywords["jobs"] != 1 and not keywords["slurm"]:
        raise InputError("--jobs counts Slurm jobs; for the cores of this machine use --threads")
    cluster = cluster_for(keywords, _JOB_SIZE, _HERE)
    if cluster is None and keywords["checkpoint"] is None:
        return None
    from ddbench.runner.long_solve import LongSolve

    return LongSolve(created(solver), conditions, cluster, keywords)


@functools.lru_cache
def _built_in(spec: str) -> Solver:
    return created(spec)


def solver_object(given: str | Solver) -> Solver:
    """A built-in spec gives the same object every time, which then needs no second warm-up."""
    return _built_in(given) if isinstance(given, str) and is_built_in(given) else created(given)


def _identity(given: Solver, solver: Solver, problem: str) -> tuple[str, dict[str, str]]:
    """The spec and the versions of `solver`, which stands in for the one that was `given`."""
    is_fixed = problem in GRAPH_PROBLEMS and is_built_in(given)
    if is_fixed and (known := _identities.get((given, type(solver)))):
        return known
    spec, versions = solver.spec, solver.versions()
    if is_fixed and not version_of(versions):  # a classifier may be trained again
        _identities[given, type(solver)] = spec, versions
    return spec, versions


def _run_here(
    given: str | Solver,
    instance: Instance,
    conditions: Conditions,
    watch: Watch | None = None,
    start: list[int] | None = None,
    long: LongSolve | None = None,
    *,
    is_command: bool = False,
) -> Result:
    """What `Worker.run` does, in this process and so with no hard limits."""
    wait_for_those_left_behind()
    problem, data, given = instance.problem, instance.data, solver_object(given)
    solver = given if long else given._for(problem.name, data)
    measurement = Measurement(solver, problem, data, conditions)
    solver.check_available()
    if id(solver) not in _warm:
        weakref.finalize(solver, _warm.pop, id(solver))
    # A cluster's workers would go on while the clocks stand still.
    on_demand = not (long and long.cluster)
    measurement.warm_up(_warm.setdefault(id(solver), set()), on_demand=on_demand)

    formulation, run, errors = measurement.formulation, None, list[BaseException]()
    first = None if start is None else formulation.to_solver(start)
    spec, versions = _identity(given, solver, problem.name)
    attempt = Attempt(spec, has_reported=True, failure=("error", INTERRUPTED), versions=versions)
    attempt.notation = getattr(solver, "notation", None)

    def on_change(run: Run) -> None:
        try:
            if watch and not errors:
                solution = None if is_command else run.solution
                watch(progress_of(run.trace[-1], instance, formulation, solution))
        except BaseException as error:
            errors.append(error)
            raise

    try:
        with long.ready(measurement, instance.name) if long else measurement.ready() as search:
            run = measurement.start(on_change if watch else None)
            try:
                with measurement.until_reached():
                    if first is not None:
                        run.report_solution(first)
                    search(run)
                attempt.failure = None
            except ProgramError as error:
                attempt.failure = error.status, str(error)
            finally:
                attempt.wall_time, attempt.cpu_time = measurement.times()
    except KeyboardInterrupt:
        if run is None or not is_command:
            raise
    finally:
        if errors and not is_command:  # an ILP back end swallows it, or raises one of its own
            raise errors[0] from None
    assert run is not None
    attempt.solution, attempt.trace, attempt.stats = run.solution, run.trace, run.stats
    if start:  # so that this run is never taken for one that started from nothing
        attempt.stats["start_size"] = len(start)
    result = score(attempt, instance, measurement.conditions, formulation)
    return long.with_workers(result) if long else result
