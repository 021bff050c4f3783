"""`ddbench solvers`: each solver, its options, and whether it can run here."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import Annotated, Any

from typer import Argument

from ddbench.core.options import format_value
from ddbench.problems import INDEPENDENT_SET
from ddbench.report.text import printable

WIDTH, INDENT = 100, 28


def solvers(
    specs: Annotated[
        list[str] | None,
        Argument(metavar="[SPEC]...", help="Show only these specs, .py or .toml files."),
    ] = None,
) -> None:
    """List each solver, its options with their defaults, and whether it can run here.

    \b
    Examples:
      ddbench solvers
      ddbench solvers ilp:backend=gurobi clisat mine.py:Greedy
    """
    from ddbench.api.solvers import list_solvers

    blocks = ["\n".join(map(printable, _lines(solver))) for solver in list_solvers(specs or None)]
    print("\n\n".join(blocks))


def _lines(solver: dict[str, Any]) -> Iterator[str]:
    state = "available" if solver["available"] else f"unavailable: {solver['reason']}"
    marks = "  [takes weights]" * solver["takes_weights"] + "  [threads]" * solver["takes_threads"]
    if solver["problem"] != INDEPENDENT_SET:
        marks += f"  [solves {solver['problem']}]"
    yield f"{solver['name']}  [{state}]{marks}"
    yield from _wrapped(solver["description"], "  ", 2)
    for name, option in solver["options"].items():
        setting = f"    {name}={format_value(option['value'])}"
        choices = ", ".join(
            f"{choice} (unavailable)" if choice in option["unavailable"] else str(choice)
            for choice in option["choices"]
        )
        text = f"{option['help']} [{choices}]".strip() if choices else option["help"]
        yield from _wrapped(text, f"{setting:{INDENT - 2}}  ", INDENT) or [setting]


def _wrapped(text: str, start: str, indent: int) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent=start, subsequent_indent=" " * indent)
