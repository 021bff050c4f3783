"""`ddbench.tune`: find the hybrid's thresholds for a kind of graph."""

from __future__ import annotations

import dataclasses
import html
import logging
import math
import os
import time
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ddbench.api.plan import as_solvers
from ddbench.core import defaults
from ddbench.core.checks import checked, checked_list
from ddbench.core.errors import InputError, require_unix
from ddbench.core.interface import Solver
from ddbench.core.options import require_range
from ddbench.instances.given import as_sources
from ddbench.instances.options import reading_options
from ddbench.report.content.table import Column, Row, Table
from ddbench.report.render.terminal import to_terminal
from ddbench.report.text import plural, printable
from ddbench.runner import tuning
from ddbench.runner.cluster.scheduler import DaskExecutor, KeptConnected
from ddbench.runner.experiment import Experiment
from ddbench.runner.place import Place
from ddbench.runner.tuning import NEVER, NOISE, PAPER, PENALTY, Standings, Tuning
from ddbench.solvers.paper.hybrid import Hybrid

logger = logging.getLogger(__name__)


@dataclass(frozen=True, repr=False)
class TuningResult:
    """What `tune` found. It prints as the command does, and shows its tables in a notebook."""

    spec: str | None  # the solver to use; None if no setting solved any graph
    verdict: str  # the reason, in a sentence
    race: Table  # every setting on the graphs that were tuned on, best first
    check: Table  # the finalists on the other graphs
    failed_runs: int  # runs that crashed or were wrong, and so count as unsolved

    def __repr__(self) -> str:
        return "\n".join([to_terminal(self.race), to_terminal(self.check), *self._conclusion()])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def _conclusion(self) -> list[str]:
        return [self.verdict, *([printable(f"Use: {self.spec}")] if self.spec else [])]


def tune(
    graphs: Any,
    *,
    budget: float = 600,
    time_limit: float = defaults.TIME_LIMIT,
    solver: str | Solver = "hybrid",
    n_ilp: int | Iterable[int] | None = None,
    p_ilp: float | Iterable[float] | None = None,
    min_n_ilp: int | Iterable[int] | None = None,
    memory_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: str | os.PathLike[str] = "tuning",
    format: str | None = None,
    no_edge: float | None = None,
    keep_na: bool = False,
    complement: bool | None = None,
    weighted: bool | None = None,
    weights: Any = None,
    slurm: bool = False,
    slurm_time: str | None = None,
    slurm_memory: int | None = None,
    slurm_option: str | Iterable[str] | None = None,
    slurm_interface: str | None = None,
) -> TuningResult:
    """Find the thresholds `n_ilp`, `p_ilp` and `min_n_ilp` at which the hybrid is fastest.

    The settings race on two thirds of the graphs, and the winner is checked on the rest. Every run
    is stored, so the same call again continues where the last one stopped, with a new budget.

    Args:
        graphs: Three or more graphs like those that you want to solve, of any kind that `run`
            takes except an experiment file.
        budget: Wall-clock seconds for the whole search.
        time_limit: Seconds for each run. An unsolved graph counts as twice this.
        solver: The hybrid to tune, with any other options, such as "hybrid:backend=cbc".
        n_ilp: The subproblem sizes to try; 20% to 80% of the largest graph's by default.
        p_ilp: The densities to try, in percent; 5, 10, 20 and 40 by default.
        min_n_ilp: The least subproblem sizes to try with the three best settings of the other two
            thresholds, and with those of the highest `n_ilp`; 50% and 75% of a setting's `n_ilp` by
            default. With 0, none is tried.
        memory_limit: Megabytes for each run; no limit by default.
        jobs: The number of runs at a time.
        scheduler: The address of a running Dask scheduler to send the runs to.
        out: The result folder.
        format, no_edge, keep_na, complement, weighted, weights: As for `read_graph`.
        slurm: Submit `jobs` Slurm jobs that do the runs. This needs `memory_limit`.
        slurm_time: The time of a job, as for `run`.
        slurm_memory: The megabytes of a job, as for `run`.
        slurm_option: Further options for sbatch, as for `run`.
        slurm_interface: The network interface for jobs, as for `run`.

    Returns:
        An object with `spec`, the recommended solver, which `run` and `solve` accept (None if no
        setting solved a graph); `verdict`, the reason in a sentence; the tables `race` and
        `check`; and `failed_runs`, the number of runs that crashed or were wrong.
    """
    require_unix("tuning")
    budget = checked("budget", budget, float)
    if not 0 < budget < math.inf:
        raise InputError(f"--budget must be a positive number of seconds, not {budget:g}")
    deadline = time.monotonic() + budget
    seconds = checked("time_limit", time_limit, float)
    megabytes = checked("memory_limit", memory_limit, float | None)
    experiment = Experiment((), as_solvers([solver]), seconds, megabytes)
    [hybrid] = experiment.methods.values()
    if not isinstance(hybrid, Hybrid):
        raise InputError(f"only hybrid has n_ilp and p_ilp; tune that, and not {hybrid.spec}")
    sizes = [] if n_ilp is None else checked_list("n_ilp", n_ilp, int)
    densities = [] if p_ilp is None else checked_list("p_ilp", p_ilp, float)
    least_sizes = [] if min_n_ilp is None else checked_list("min_n_ilp", min_n_ilp, int)
    require_range("min_n_ilp", min(least_sizes, default=0), 0)
    folder, jobs = checked("out", out, Path), checked("jobs", jobs, int)
    place = Place(jobs, scheduler, slurm, slurm_time, slurm_memory, slurm_option, slurm_interface)
    executor = place.executor(experiment.conditions[0], folder)
    if isinstance(executor, DaskExecutor):
        executor = KeptConnected(executor)

    sources = as_sources(
        graphs, reading_options(format, no_edge, keep_na, complement, weighted, weights)
    )
    to_race, to_check = tuning.split(sources)
    settings = tuning.candidates(sources, sizes, densities)
    logger.info(
        "%d settings, %d graphs to tune on, %d to check",
        *(len(settings), len(to_race), len(to_check)),
    )
    with closing(executor):
        executor.check(experiment)
        trial = tuning.runner_trial(hybrid, experiment, folder, executor)
        found = tuning.tune(trial, settings, (to_race, to_check), deadline, jobs, least_sizes)

    runs = [run for tally in (*found.race.values(), *found.check.values()) for run in tally.runs]
    if failed := sum(run.status in ("error", "wrong") for run in runs):
        logger.warning(
            "%s failed or gave a wrong answer, which counts as unsolved; see %s",
            *(plural(failed, "run"), folder),
        )
    graphs_checked = len(found.check[NEVER].runs)
    return TuningResult(
        spec=found.best.applied_to(hybrid).spec if _solved_any(found) else None,
        verdict=_verdict(found),
        race=_table("race", "Race", found.race, found.graphs_raced, len(to_race)),
        check=_table("check", "Check on other graphs", found.check, graphs_checked, len(to_check)),
        failed_runs=failed,
    )


def _solved_any(found: Tuning) -> bool:
    return any(tally.solved for tally in found.race.values())


def _table(name: str, title: str, standings: Standings, reached: int, graphs: int) -> Table:
    names = {NEVER: "never call the ILP", PAPER: "the paper's"}
    rows: list[Row] = []
    for setting, tally in standings.items():
        thresholds = [None] * 3 if setting == NEVER else dataclasses.astuple(setting)
        counts = len(tally.runs), tally.solved, tally.sub_ilps
        rows.append([names.get(setting, ""), *thresholds, *counts, tally.cost / len(tally.runs)])
    return Table(
        name,
        title,
        [
            Column("Setting"),
            *(Column(head, "{:g}".format) for head in ("n_ilp", "p_ilp", "min_n_ilp")),
            *(Column(head, "{:,}".format) for head in ("Graphs", "Solved", "Sub-ILPs")),
            Column(f"Mean PAR{PENALTY} (s)", "{:.3f}".format),
        ],
        rows,
        note=f"The budget covered {reached} of {graphs} graphs; tune again to continue."
        if reached < graphs
        else "",
    )


def _verdict(found: Tuning) -> str:
    if not _solved_any(found):
        return "No setting solved a graph, so there is nothing to compare: raise --time-limit."
    if found.challenger is None:
        return "No setting called the ILP in the race, so the hybrid is dd on those graphs."
    if found.best != NEVER:
        share = found.check[found.best].cost / found.check[NEVER].cost
        return f"In the check, the winner took {share:.0%} of the time of never calling the ILP."
    if found.ilp_pays(found.race):
        return "Never calling the ILP is the safe choice: the winner's lead did not pass the check."
    if found.ilp_pays(found.check):
        return "Never calling the ILP won the race but lost the check: tune on more graphs."
    return f"Never calling the ILP is best: no setting beat it by {NOISE:.0%}."
