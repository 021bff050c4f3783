"""`ddbench run`: run solvers on graphs, and store a record of each run."""

from __future__ import annotations

import shlex
import sys
from pathlib import Path
from typing import Annotated, Unpack

from typer import Argument, Exit, Option

from ddbench.api.options import RunOptions
from ddbench.cli.console import note
from ddbench.cli.options import comma_list, with_flags
from ddbench.cli.signals import StopRequests
from ddbench.core import defaults

DEFAULT_SOLVERS = ",".join(defaults.SOLVERS)
FILES_IN_COMMAND = 30


@with_flags(RunOptions)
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
    **options: Unpack[RunOptions],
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
    from ddbench.cli.run_summary import announce, print_plan, print_summary
    from ddbench.runner.experiments.plan import Plan

    plan = Plan(paths or None, None if solvers is None else comma_list(solvers), options)
    announce(plan)
    if options["dry_run"]:
        print_plan(plan)
        return
    graphs = {source.path.name for source in plan.experiment.instances if source.path}
    with StopRequests() as requests:
        requests.listen(interrupt=True)
        results = plan.execute(_command_line(graphs))
    print_summary(plan, results)
    for problem in (problems := plan.problems("--retry-failed")):
        note(problem)
    if problems:
        raise Exit(1)


def _command_line(graphs: set[str]) -> str:
    """The command as typed. Every record holds it, so a long list of files is cut short."""
    words = sys.argv[1:]
    files = [i for i, word in enumerate(words) if Path(word).name in graphs]
    if len(files) > FILES_IN_COMMAND:
        words[files[1]] = f"[{len(files) - 1} more files]"
        dropped = set(files[2:])
        words = [word for i, word in enumerate(words) if i not in dropped]
    return shlex.join(["ddbench", *words])
