"""`ddbench.run`: run solvers on graphs under hard limits, and store every run."""

from __future__ import annotations

import functools
import logging
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ddbench.api.plan import ExperimentPlan, make_plan
from ddbench.api.results import results_frame
from ddbench.api.solvers import SolverLike
from ddbench.records.result import Result, RunKey
from ddbench.runner.place import Place
from ddbench.runner.scoring import described_as

if TYPE_CHECKING:
    import pandas as pd

logger = logging.getLogger(__name__)


def run(
    graphs: Any = None,
    solvers: SolverLike | Iterable[SolverLike] | None = None,
    *,
    problem: str | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    jobs: int = 1,
    threads: int | None = None,
    seeds: int | None = None,
    shuffle: bool | None = None,
    format: str | None = None,
    no_edge: float | None = None,
    keep_na: bool | None = None,
    complement: bool | None = None,
    weighted: bool | None = None,
    weights: Any = None,
    known: Any = None,
    out: str | os.PathLike[str] | None = None,
    retry_failed: bool = False,
    redo: SolverLike | Iterable[SolverLike] | None = None,
    dry_run: bool = False,
    scheduler: str | None = None,
    slurm: bool = False,
    slurm_time: str | None = None,
    slurm_memory: int | None = None,
    slurm_option: str | Iterable[str] | None = None,
    slurm_interface: str | None = None,
) -> pd.DataFrame:
    """Run every solver on every graph, check each answer, and store the runs in a result folder.

    Each run has a process of its own, which is killed at its limits. A run that crashes or gives a
    wrong answer becomes a row and a logged warning, not an exception. Runs that the folder already
    holds are not repeated, so after an interrupt the same call does only the rest.

    Args:
        graphs: A ddbench, networkx or igraph graph, an adjacency matrix, a file, a folder, what
            `generate` returns, a list of these, or a dict from names to graphs. Or else one
            experiment file, whose settings apply wherever an argument is left out. The default is
            the folder "instances/generated".
        solvers: Specs such as "dd:width=256" or "mine.py:Greedy", solver files, and `Solver`
            objects, whose class may be defined in a script or a notebook cell. The default is
            ilp, dd and hybrid.
        problem: "independent-set", "clique" or "cover". By default it is the first, but a graph in
            a fetched folder is asked what its suite was published for.
        time_limit: Wall-clock seconds for each run; 10 by default.
        memory_limit: Megabytes for each run, with its child processes; no limit by default.
        jobs: The number of runs at a time. With `slurm`, the number of Slurm jobs.
        threads: The threads of each run, for the solvers that can use several; 1 by default.
        seeds: Repeat each run with the seeds 0 to `seeds - 1`; 1 by default.
        shuffle: Permute each graph's vertices by the seed before the solver sees it.
        format, no_edge, keep_na, complement, weighted, weights: As for `read_graph`.
        known: Your own values to check the runs against: a CSV file or a DataFrame with the columns
            `instance` and `optimum`, or `best` if not proven, or a dict from names to optima.
        out: The result folder; "results" by default.
        retry_failed: Also redo the stored runs whose status is "error".
        redo: Solvers of this experiment, by name or as in `solvers`, whose stored runs are done
            again whatever their status. The old records move to "replaced" in the result folder.
        dry_run: Run nothing and write nothing, but return the runs that are still to do.
        scheduler: The address of a running Dask scheduler to send the runs to.
        slurm: Submit Slurm jobs that do the runs. This needs `memory_limit`.
        slurm_time: The time of a job as sbatch writes it, such as "04:00:00". The default holds
            five runs, and is at least an hour.
        slurm_memory: The megabytes of a job; `memory_limit` + 1024 by default.
        slurm_option: Further options for sbatch, such as ["--partition=long"].
        slurm_interface: The network interface on which jobs reach this machine, such as "ib0".

    Returns:
        A DataFrame with the columns of `load_results` and a row for each run of this experiment,
        whether it was done now or earlier. `solution` holds the caller's own vertex labels.
        A dry run has only the columns that are known beforehand, and its `attrs` hold
        "worst_case_hours" and, with `slurm`, "job_script".
    """
    plan = make_plan(
        graphs,
        solvers,
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seeds=seeds,
        shuffle=shuffle,
        reading={
            "problem": problem,
            "format": format,
            "no_edge": no_edge,
            "keep_na": keep_na,
            "complement": complement,
            "weighted": weighted,
            "weights": weights,
        },
        known=known,
        out=out,
        retry_failed=retry_failed,
        redo=redo,
        dry_run=dry_run,
        place=Place(
            jobs, scheduler, slurm, slurm_time, slurm_memory, slurm_option, slurm_interface
        ),
    )
    if dry_run:
        return _runs_to_do(plan)
    try:
        results = plan.execute()
    except KeyboardInterrupt:
        call = "the same call without redo" if plan.redo else "the same call"
        logger.warning("interrupted: finished runs are in %s, and %s resumes", plan.out, call)
        raise
    for problem in plan.problems(results, "retry_failed=True"):
        logger.warning("%s", problem)
    return results_frame(_in_callers_labels(results, plan))


def _in_callers_labels(results: list[Result], plan: ExperimentPlan) -> list[Result]:
    """A stored label such as (2, 3) is only text, so look the objects up again by position."""
    held = {source.name: source for source in plan.experiment.instances if source.path is None}
    load = functools.lru_cache(maxsize=8)(lambda name: held[name].load())  # results go by graph
    return [described_as(r, load(r.instance)) if r.instance in held else r for r in results]


def _runs_to_do(plan: ExperimentPlan) -> pd.DataFrame:
    import pandas as pd

    tasks = plan.missing_runs()
    about = ["instance", "group", "family", "n", "m"]
    rows = [(s.name, s.group, s.family, s.n, s.m, *t.key) for t in tasks for s in t.sources[:1]]
    frame = pd.DataFrame(rows, columns=[*about, *RunKey._fields])
    frame.attrs["worst_case_hours"] = plan.worst_case_hours(len(tasks), plan.jobs)
    if plan.job_script is not None:
        frame.attrs["job_script"] = plan.job_script
    return frame
