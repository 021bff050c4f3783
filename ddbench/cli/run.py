"""`ddbench run`: run solvers on graphs, and store a record of each run."""

from __future__ import annotations

import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from ddbench.cli.cluster_options import (
    SbatchOption,
    SchedulerOption,
    SlurmInterfaceOption,
    SlurmMemoryOption,
    SlurmOption,
    SlurmTimeOption,
)
from ddbench.cli.console import comma_list, note
from ddbench.cli.graph_options import KnownOption, ProblemOption, reads_graphs
from ddbench.cli.signals import resumable
from ddbench.core import defaults

if TYPE_CHECKING:
    from ddbench.runner.experiment import Experiment

DEFAULT_SOLVERS = ",".join(defaults.SOLVERS)
FILES_IN_COMMAND = 30


@reads_graphs
def run(
    paths: Annotated[
        list[Path] | None,
        Argument(
            metavar="[PATH]...",
            help=f"Graph files and folders, or one experiment.toml.  [default: {defaults.GRAPHS}]",
        ),
    ] = None,
    solvers: Annotated[
        str | None,
        Option(
            metavar="LIST", help=f"Specs, FILE.py:CLASS or FILE.toml.  [default: {DEFAULT_SOLVERS}]"
        ),
    ] = None,
    problem: ProblemOption = None,
    time_limit: Annotated[
        float | None,
        Option(metavar="S", help=f"Seconds for each run.  [default: {defaults.TIME_LIMIT:g}]"),
    ] = None,
    memory_limit: Annotated[
        float | None, Option(metavar="MB", help="Memory for each run, with its child processes.")
    ] = None,
    jobs: Annotated[int, Option(metavar="N", help="Runs at a time.")] = 1,
    threads: Annotated[
        int | None,
        Option(metavar="N", help="Threads for each run that can use them.  [default: 1]"),
    ] = None,
    seeds: Annotated[
        int | None, Option(metavar="K", help="Repeat with the seeds 0 to K - 1.  [default: 1]")
    ] = None,
    shuffle: Annotated[bool, Option("--shuffle", help="Permute the vertices by seed.")] = False,
    known: KnownOption = None,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help=f"The result folder.  [default: {defaults.RESULTS}]"),
    ] = None,
    retry_failed: Annotated[
        bool, Option("--retry-failed", help="Redo the runs that ended in an error.")
    ] = False,
    redo: Annotated[
        str | None,
        Option(metavar="LIST", help="Redo these solvers' runs. The old ones move to replaced/."),
    ] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Only print the number of runs and the worst-case hours.")
    ] = False,
    scheduler: SchedulerOption = None,
    slurm: SlurmOption = False,
    slurm_time: SlurmTimeOption = None,
    slurm_memory: SlurmMemoryOption = None,
    slurm_option: SbatchOption = None,
    slurm_interface: SlurmInterfaceOption = None,
    **reading: Any,
) -> None:
    """Run solvers on graphs, check every answer, and append the records to a result folder.

    Stop it at any time: the same command again does only the runs that are missing.

    \b
    Examples:
      ddbench run --solvers ilp,dd,hybrid
      ddbench run graphs/ --solvers dd:width=256,cliquer --time-limit 600 --jobs 4
      ddbench run graphs/ --solvers mine.py:Greedy:restarts=5,dd --redo greedy
      ddbench run study.toml --dry-run
    """
    from ddbench.api.plan import make_plan
    from ddbench.cli.run_summary import announce, print_plan, print_summary
    from ddbench.runner.place import Place

    plan = make_plan(
        paths or None,
        None if solvers is None else comma_list(solvers),
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seeds=seeds,
        shuffle=shuffle or None,  # a flag that is left out does not override the experiment file
        reading=reading | {"problem": problem},
        known=known or None,
        out=out,
        retry_failed=retry_failed,
        redo=None if redo is None else comma_list(redo),
        dry_run=dry_run,
        place=Place(
            jobs, scheduler, slurm, slurm_time, slurm_memory, slurm_option, slurm_interface
        ),
    )
    announce(plan)
    if dry_run:
        print_plan(plan)
        return
    with resumable(plan.out, "the same command without --redo" if redo else "the same command"):
        results = plan.execute(_command_line(plan.experiment))
    print_summary(plan, results)
    if problems := plan.problems(results, "--retry-failed"):
        for problem in problems:
            note(problem)
        raise Exit(1)


def _command_line(experiment: Experiment) -> str:
    """The command as typed. Every record holds it, so a long list of files is cut short."""
    words = sys.argv[1:]
    graphs = {source.path.name for source in experiment.instances if source.path}
    files = [i for i, word in enumerate(words) if Path(word).name in graphs]
    if len(files) > FILES_IN_COMMAND:
        words[files[1]] = f"[{len(files) - 1} more files]"
        dropped = set(files[2:])
        words = [word for i, word in enumerate(words) if i not in dropped]
    return shlex.join(["ddbench", *words])
