"""Choose the stored runs to do again: those of a solver that has changed, and any on request."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from contextlib import suppress

from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.core.options import suggest
from ddbench.plugins.specs import create_solver
from ddbench.records.result import Result
from ddbench.records.versions import is_other_version, solver_name
from ddbench.runner.experiments.executor import Versions
from ddbench.runner.experiments.experiment import Experiment


def specs_to_redo(experiment: Experiment, wanted: Iterable[str | Solver]) -> frozenset[str]:
    """The experiment's solvers that are meant. A bare name means that solver with any options."""
    specs, found = list(experiment.methods), set()
    for solver in wanted:
        text = solver if isinstance(solver, str) else solver.spec
        meant = [spec for spec in specs if text in (spec, solver_name(spec))]
        if not meant:
            with suppress(InputError):
                meant = [spec for spec in [create_solver(text).spec] if spec in specs]
        if not meant:
            raise InputError(
                f"cannot redo {text!r}, which is not a solver of this experiment; "
                + suggest(text, specs)
            )
        found.update(meant)
    return frozenset(found)


def records_to_replace(
    experiment: Experiment, specs: frozenset[str], versions: Versions
) -> Callable[[Result], bool]:
    """A test for the runs of `specs` in this experiment, and for any run of an earlier version."""
    tasks = experiment.tasks() if specs else ()
    keys = {key for task in tasks if task.key.solver in specs for key in task.keys}
    is_stale = functools.cache(lambda spec, items: is_other_version(spec, dict(items), versions))

    def is_chosen(run: Result) -> bool:
        items = tuple(zip(run.environment, map(str, run.environment.values()), strict=True))
        return is_stale(run.solver, items) or (bool(keys) and run.key in keys)

    return is_chosen
