"""From the arguments of `run` to a checked experiment, for the function and the command alike."""

from __future__ import annotations

import functools
import logging
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ddbench.core import defaults
from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError, require_unix
from ddbench.core.toml_file import is_toml
from ddbench.instances.given import as_sources
from ddbench.instances.known import shortened
from ddbench.instances.known_file import read_known
from ddbench.instances.options import reading_options
from ddbench.instances.recognition import recognise, reviewed
from ddbench.instances.sources import InstanceSource
from ddbench.plugins.classes.importer import refuse_during_import
from ddbench.plugins.specs import as_solvers
from ddbench.problems import MODELS
from ddbench.problems.modelling.model import defines
from ddbench.records.result import Result
from ddbench.runner.cluster import cluster_for
from ddbench.runner.cluster.slurm import Slurm
from ddbench.runner.experiments.experiment import Experiment, Task
from ddbench.runner.experiments.folder import require_result_folder
from ddbench.runner.experiments.ledger import Ledger
from ddbench.runner.experiments.recorder import Recorder, describe_failure
from ddbench.runner.local.pool import Local
from ddbench.runner.measuring import require_weights_taken
from ddbench.runner.scoring import described_as
from ddbench.solvers.engines.mip import gurobi_licence

if TYPE_CHECKING:
    from ddbench.runner.experiments.experiment_file import ExperimentFile

logger = logging.getLogger(__name__)


class Plan:
    """An experiment, where it runs, and what is known of its graphs."""

    def __init__(self, graphs: Any, solvers: object, keywords: Mapping[str, Any]) -> None:
        """Check the arguments of `ddbench.run`. The graphs are read last, as that can take long."""
        given = {name: value for name, value in keywords.items() if value is not None}
        if not (dry_run := given.get("dry_run", False)):
            require_unix("running an experiment")
        refuse_during_import()
        if file := _experiment_file(graphs):
            if "weights" in given or given.get("weighted") is False:  # either overrides both keys
                given = {"weighted": None, "weights": None} | given
            given = file.settings | given
        if solvers is None:
            solvers = (file and file.solvers) or defaults.SOLVERS
        self.jobs, self.has_default_time_limit = given["jobs"], "time_limit" not in given
        limits = Conditions(
            time_limit=given.get("time_limit", defaults.TIME_LIMIT),
            memory_limit=given.get("memory_limit"),
            shuffled=given.get("shuffle", False),
            threads=given.get("threads", 1),
        )
        out = given.get("out", defaults.RESULTS)
        reading = replace(reading_options(given), only_graphs=False)
        self.experiment = _experiment(solvers, limits, out, given)
        self.executor = cluster_for(keywords, limits, out) or Local(self.jobs)
        rows = read_known(given.get("known"))
        if not dry_run:
            require_result_folder(out)
        if file:
            sources = file.sources(out, reading, dry_run=dry_run)
        else:
            sources = as_sources(defaults.GRAPHS if graphs is None else graphs, reading)
        if solvers is defaults.SOLVERS and any(map(_lacks_ilp, sources)):
            self.experiment = _experiment("dd", limits, out, given)
        self.experiment.instances, self._known = recognise(sources, rows)
        if any(source.weighted for source in sources):
            for solver in self.experiment.solvers.values():
                require_weights_taken(solver)

    def missing_runs(self) -> list[Task]:
        """The runs that `execute` would do. Nothing is written."""
        ledger = Ledger(self.experiment)
        is_replaced = ledger.replaced(self.experiment.versions_here, self.experiment.redo)
        return [t for t in ledger.tasks if not (run := ledger.stored(t)) or is_replaced(run)]

    def job_script(self) -> str | None:
        return self.executor.job_script() if isinstance(self.executor, Slurm) else None

    def worst_case_hours(self, runs: int, jobs: int) -> float:
        return math.ceil(runs / jobs) * (self.experiment.limits.time_limit or 0) / 3600

    @contextmanager
    def workers(self) -> Iterator[None]:
        gurobi_licence.release()  # an earlier solve in this process may hold a seat that they need
        with closing(self.executor):
            self.executor.check(self.experiment)
            try:
                yield
            except KeyboardInterrupt:
                out, how = self.experiment.out, " without redo" * bool(self.experiment.redo)
                logger.warning("interrupted: finished runs are in %s; repeat%s to go on", out, how)
                raise

    def execute(self, command: str | None = None) -> list[Result]:
        """Do the missing runs, and return all the experiment's records."""
        with self.workers():
            results = Recorder(self.experiment, self.executor, command).complete()
        self._review = reviewed(results, self._known)
        return self._review.results

    def in_callers_labels(self, results: list[Result]) -> list[Result]:
        """A stored label such as (2, 3) is only text, so look the objects up again by position."""
        held = {source.name: source for source in self.experiment.instances if source.path is None}
        load = functools.lru_cache(maxsize=8)(lambda name: held[name].load())  # runs go by graph
        return [described_as(r, load(r.instance)) if r.instance in held else r for r in results]

    def problems(self, retry_option: str) -> list[str]:
        """After `execute`, lines about whatever failed, was wrong or was left undone."""
        experiment, results = self.experiment, self._review.results
        wrong = [result for result in results if result.status == "wrong"]
        errors = [result for result in results if result.status == "error"]
        failures = map(describe_failure, wrong + errors)
        lines = shortened([*self._review.contradictions, *failures], "more")
        if errors:
            lines.append(f"each failed record holds its log; {retry_option} redoes the errors")
        expected = len(experiment.instances) * len(experiment.solvers) * experiment.seeds
        if skipped := expected - len(results):
            lines.append(f"runs not done, as the graph could no longer be read: {skipped:,}")
        return lines


def _experiment(
    solvers: object, limits: Conditions, out: Path, given: dict[str, Any]
) -> Experiment:
    experiment = Experiment(as_solvers(solvers), limits, out, given.get("seeds", 1))
    experiment.retry_failed = given.get("retry_failed", False)
    meant = map(experiment.specs_meant_by, as_solvers(given.get("redo", [])))
    experiment.redo = frozenset(spec for specs in meant for spec in specs)
    return experiment


def _lacks_ilp(source: InstanceSource) -> bool:
    return source.problem.name in MODELS.values() and not defines(source.data().model, "ilp")


def _experiment_file(graphs: Any) -> ExperimentFile | None:
    """The one that was given in place of graphs, if any."""
    if graphs is None and not (usual := defaults.GRAPHS).exists():
        raise InputError(f"{usual} does not exist: run 'ddbench generate', or name graphs")
    given: Sequence[Any] = graphs if isinstance(graphs, list | tuple) else [graphs]
    if not any(isinstance(item, str | os.PathLike) and is_toml(Path(item)) for item in given):
        return None
    if len(given) > 1:
        raise InputError("give an experiment file alone; a solver file goes after --solvers")
    from ddbench.runner.experiments.experiment_file import read_experiment_file

    return read_experiment_file(Path(given[0]))
