"""`ddbench solutions`: every optimal solution of one graph, or the best maximal ones."""

from __future__ import annotations

import os
import sys
from typing import Unpack

from ddbench.api.options import SolutionsOptions
from ddbench.cli.console import spaced
from ddbench.cli.options import GraphFile, with_flags
from ddbench.report.text import printable


@with_flags(SolutionsOptions)
def solutions(file: GraphFile, **options: Unpack[SolutionsOptions]) -> None:
    """Print every optimal solution, one on each line, as they are found.

    \b
    Examples:
      ddbench solutions graph.dimacs --limit 100
      ddbench solutions network.txt --problem clique --best 10
    """
    from ddbench.api.solutions import solutions

    try:
        for solution in solutions(file, **options):
            print(printable(spaced(solution)), flush=True)
    except BrokenPipeError:  # the reader has enough, as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
