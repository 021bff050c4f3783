"""From the arguments of `run` to a checked experiment, for the function and the command alike."""

from __future__ import annotations

import dataclasses
import functools
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ddbench.core import defaults
from ddbench.core.errors import InputError, require_unix
from ddbench.core.interface import Solver
from ddbench.core.toml_file import is_toml
from ddbench.instances.given import as_sources
from ddbench.instances.known import KnownValues, review, shortened
from ddbench.instances.known_file import read_known
from ddbench.instances.options import reading_options
from ddbench.instances.recognition import recognise, reviewed
from ddbench.plugins.classes.importer import refuse_during_import
from ddbench.records.result import Result
from ddbench.runner.cluster.slurm import Slurm
from ddbench.runner.experiments.executor import Executor
from ddbench.runner.experiments.experiment import Experiment, Task
from ddbench.runner.experiments.experiment_file import ExperimentFile, read_experiment_file
from ddbench.runner.experiments.folder import require_result_folder
from ddbench.runner.experiments.graphs import sources_of
from ddbench.runner.experiments.ledger import Ledger
from ddbench.runner.experiments.recorder import describe_failure, run_experiment
from ddbench.runner.experiments.redo import records_to_replace, specs_to_redo
from ddbench.runner.place import Place
from ddbench.runner.preparation import as_solver
from ddbench.runner.scoring import described_as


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
        """The runs that `execute` would do. Nothing is written."""
        experiment = self.experiment
        is_replaced = records_to_replace(experiment, self.redo, experiment.versions_here)
        ledger = Ledger(self.out, ignore=is_replaced)
        tasks = experiment.tasks()
        return [task for task in tasks if ledger.is_missing(task, retry_failed=self.retry_failed)]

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

    def in_callers_labels(self, results: list[Result]) -> list[Result]:
        """A stored label such as (2, 3) is only text, so look the objects up again by position."""
        held = {source.name: source for source in self.experiment.instances if source.path is None}
        load = functools.lru_cache(maxsize=8)(lambda name: held[name].load())  # runs go by graph
        return [described_as(r, load(r.instance)) if r.instance in held else r for r in results]

    def problems(self, results: list[Result], retry_option: str) -> list[str]:
        """Lines about what failed, was wrong or was left undone. Empty if all went well."""
        experiment = self.experiment
        wrong = [result for result in results if result.status == "wrong"]
        errors = [result for result in results if result.status == "error"]
        contradictions = review(results, self.known).contradictions
        lines = shortened([*contradictions, *map(describe_failure, wrong + errors)], "more")
        if errors:
            lines.append(f"each failed record holds its log; {retry_option} redoes the errors")
        expected = len(experiment.instances) * len(experiment.methods) * experiment.seeds
        if skipped := expected - len(results):
            lines.append(f"runs not done, as the graph could no longer be read: {skipped:,}")
        return lines


def make_plan(graphs: Any, solvers: object, keywords: Mapping[str, Any]) -> ExperimentPlan:
    """Check the arguments of `ddbench.run`. The graphs are read last, as that can take long."""
    place, dry_run = Place.among(keywords), keywords["dry_run"]
    if not dry_run:
        require_unix("running an experiment")
    refuse_during_import()
    graphs, file = _graphs_or_file(graphs)
    settings = _over(file.settings, keywords)
    out = settings.get("out", defaults.RESULTS)
    experiment = Experiment(
        instances=(),
        solvers=(file.solvers or defaults.SOLVERS) if solvers is None else as_solvers(solvers),
        time_limit=settings.get("time_limit", defaults.TIME_LIMIT),
        **{
            k: settings[k] for k in ("memory_limit", "seeds", "shuffle", "threads") if k in settings
        },
    )
    executor = place.executor(experiment.conditions[0], out)
    redo = specs_to_redo(experiment, as_solvers(settings.get("redo", [])))
    reading = reading_options(settings)
    if reading.weighting.is_required:
        experiment.require_weights_taken()
    rows = read_known(settings.get("known"))
    if not dry_run:
        require_result_folder(out)

    if graphs is None:
        sources = sources_of(file, out, reading, dry_run=dry_run)
    else:
        sources = as_sources(graphs, reading)
    sources, values = recognise(sources, rows)
    return ExperimentPlan(
        dataclasses.replace(experiment, instances=sources),
        executor,
        out,
        jobs=place.jobs,
        retry_failed=settings["retry_failed"],
        redo=redo,
        has_default_time_limit="time_limit" not in settings,
        known=values,
    )


def _over(of_file: dict[str, Any], keywords: Mapping[str, Any]) -> dict[str, Any]:
    """A keyword that is given wins over the experiment file."""
    given = {name: value for name, value in keywords.items() if value is not None}
    if "weights" in given or given.get("weighted") is False:  # either overrides both of the file's
        given = {"weighted": None, "weights": None} | given
    return of_file | given


def as_solvers(solvers: object) -> list[str | Solver]:
    """Specs and `Solver` objects, from one of them or from several."""
    if isinstance(solvers, Iterable) and not isinstance(solvers, str | bytes | dict | Solver):
        return [as_solver(solver) for solver in solvers]
    return [as_solver(solvers)]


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
