"""From the arguments of `run` to a checked experiment, for the function and the command alike."""

from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from ddbench.api.experiment_graphs import sources_of
from ddbench.core import defaults
from ddbench.core.checks import checked
from ddbench.core.errors import InputError, require_unix
from ddbench.core.interface import Solver
from ddbench.core.toml_file import is_toml
from ddbench.instances.given import as_sources
from ddbench.instances.known import KnownValues, review
from ddbench.instances.known_file import read_known
from ddbench.instances.options import reading_options
from ddbench.instances.recognition import recognise, reviewed
from ddbench.plugins.classes.importer import refuse_during_import
from ddbench.records.result import Result
from ddbench.report.text import plural
from ddbench.runner.cluster.slurm import Slurm
from ddbench.runner.execute import missing_runs, run_experiment
from ddbench.runner.executor import Executor
from ddbench.runner.experiment import Experiment, Task
from ddbench.runner.experiment_file import ExperimentFile, read_experiment_file
from ddbench.runner.place import Place
from ddbench.runner.recorder import describe_failure
from ddbench.runner.redo import specs_to_redo

T = TypeVar("T")

FAILURES_LISTED = 10


@dataclass(frozen=True)
class ExperimentPlan:
    """An experiment, with where it runs and where its records go."""

    experiment: Experiment
    executor: Executor
    out: Path
    jobs: int
    retry_failed: bool
    redo: frozenset[str]  # the specs whose stored runs are to be replaced
    has_default_time_limit: bool
    known: KnownValues

    @property
    def job_script(self) -> str | None:
        return self.executor.job_script() if isinstance(self.executor, Slurm) else None

    def missing_runs(self) -> list[Task]:
        return missing_runs(self.experiment, self.out, self.retry_failed, self.redo)

    def worst_case_hours(self, runs: int, jobs: int) -> float:
        return math.ceil(runs / jobs) * self.experiment.time_limit / 3600

    def execute(self, command: str | None = None) -> list[Result]:
        """Do the missing runs, and return all the experiment's records."""
        results = run_experiment(
            self.experiment,
            self.out,
            self.executor,
            retry_failed=self.retry_failed,
            redo=self.redo,
            command=command,
        )
        return reviewed(results, self.known).results

    def problems(self, results: list[Result], retry_option: str) -> list[str]:
        """Lines about what failed, was wrong or was left undone. Empty if all went well."""
        experiment = self.experiment
        wrong = [result for result in results if result.status == "wrong"]
        errors = [result for result in results if result.status == "error"]
        lines = review(results, self.known).contradictions
        lines += map(describe_failure, wrong + errors)
        if len(lines) > FAILURES_LISTED:
            lines[FAILURES_LISTED:] = [f"... and {len(lines) - FAILURES_LISTED:,} more"]
        if errors:
            lines.append(f"each failed record holds its log; {retry_option} redoes the errors")
        expected = len(experiment.instances) * len(experiment.methods) * experiment.seeds
        if skipped := expected - len(results):
            lines.append(f"{plural(skipped, 'run')} not done, as the graph could no longer be read")
        return lines


def make_plan(
    graphs: Any,
    solvers: object,
    *,
    time_limit: float | None,
    memory_limit: float | None,
    threads: int | None,
    seeds: int | None,
    shuffle: bool | None,
    reading: dict[str, Any],
    known: object,
    out: str | os.PathLike[str] | None,
    retry_failed: bool,
    redo: object,
    dry_run: bool,
    place: Place,
) -> ExperimentPlan:
    """Check the arguments of `ddbench.run`. The graphs are read last, as that can take long."""
    if not checked("dry_run", dry_run, bool):
        require_unix("running an experiment")
    refuse_during_import()
    graphs, file = _graphs_or_file(graphs)

    def setting(name: str, given: object, kind: Any, default: T) -> T:
        """An argument wins over the experiment file, and the file over the default."""
        found: tuple[Any, ...] = (checked(name, given, kind | None), getattr(file, name), default)
        return next((value for value in found if value is not None), default)

    folder = setting("out", out, Path, defaults.RESULTS)
    experiment = Experiment(
        instances=(),
        solvers=(file.solvers or defaults.SOLVERS) if solvers is None else as_solvers(solvers),
        time_limit=setting("time_limit", time_limit, float, defaults.TIME_LIMIT),
        memory_limit=setting("memory_limit", memory_limit, float, None),
        seeds=setting("seeds", seeds, int, 1),
        shuffle=setting("shuffle", shuffle, bool, False),
        threads=setting("threads", threads, int, 1),
    )
    executor = place.executor(experiment.conditions[0], folder)
    retry_failed = checked("retry_failed", retry_failed, bool)
    again = [] if redo is None else as_solvers(redo)
    to_redo = specs_to_redo(experiment, [s if isinstance(s, str) else s.spec for s in again])
    given = {name: value for name, value in reading.items() if value is not None}
    if "weights" in given or given.get("weighted") is False:  # either overrides both of the file's
        given = {"weighted": None, "weights": None} | given
    options = reading_options(**file.reading | given)
    if options.weighting.is_required:
        experiment.require_weights_taken()
    rows = read_known(file.known if known is None else known)

    if graphs is None:
        sources = sources_of(file, folder, options, dry_run)
    else:
        sources = as_sources(graphs, options)
    sources, values = recognise(sources, rows)
    experiment = dataclasses.replace(experiment, instances=sources)
    is_default = time_limit is None and file.time_limit is None
    return ExperimentPlan(
        experiment, executor, folder, int(place.jobs), retry_failed, to_redo, is_default, values
    )


def as_solvers(solvers: object) -> list[str | Solver]:
    """Specs and `Solver` objects, from one of them or from several. A path becomes a spec."""
    is_single = isinstance(solvers, str | bytes | dict | Solver) or not isinstance(
        solvers, Iterable
    )
    given: Any = [solvers] if is_single else solvers
    found = [os.fsdecode(each) if isinstance(each, os.PathLike) else each for each in given]
    for solver in found:
        if isinstance(solver, type) and issubclass(solver, Solver):
            raise InputError(f"pass a solver object and not its class: {solver.__name__}()")
        if not isinstance(solver, str | Solver):
            raise InputError(
                "a solver must be a spec such as 'dd', a solver file or an object of a subclass "
                f"of ddbench.Solver, not {solver!r}"
            )
    return found


def _graphs_or_file(graphs: Any) -> tuple[Any, ExperimentFile]:
    """The graphs that were given, or else the experiment file that was given in their place."""
    if graphs is None:
        if not defaults.GRAPHS.exists():
            raise InputError(
                f"{defaults.GRAPHS} does not exist: run 'ddbench generate', or name graphs"
            )
        return defaults.GRAPHS, ExperimentFile()
    given = graphs if isinstance(graphs, list | tuple) else [graphs]
    if not any(isinstance(item, str | os.PathLike) and is_toml(Path(item)) for item in given):
        return graphs, ExperimentFile()
    if len(given) > 1:
        raise InputError("give an experiment file alone; a solver file goes after --solvers")
    return None, read_experiment_file(Path(given[0]))
