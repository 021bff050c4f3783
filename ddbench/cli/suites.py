"""`ddbench suites`: list the generated and the public suites, or the graphs of one."""

from __future__ import annotations

from json import dumps
from typing import Annotated, Any

from typer import Argument, Option


def suites(
    suite: Annotated[str | None, Argument(help="List the graphs of this suite.")] = None,
    json: Annotated[bool, Option("--json", help="Print everything as JSON.")] = False,
) -> None:
    """List the generated and the public suites, or the graphs of one with their known optima.

    \b
    Examples:
      ddbench suites
      ddbench suites dimacs
    """
    from ddbench.api.suites import list_suites

    rows = list_suites(suite)
    if json:
        print(dumps(rows, indent=2))
    elif suite is None:
        print(_table(rows, "name kind problem graphs optima megabytes description"))
        print("\nMake a generated suite with 'ddbench generate --suite NAME'.")
        print("Get a public one with 'ddbench fetch NAME'. 'ddbench suites NAME' has its credit.")
    else:
        print(_table(rows, "name problem n m optimum best source"))
        for about in list_suites():
            if about["name"] == suite.lower() and "credit" in about:
                print(f"\nCredit: {about['credit']}\nLicence: {about['licence']}")


def _table(rows: list[dict[str, Any]], columns: str) -> str:
    from tabulate import tabulate

    filled = [name for name in columns.split() if any(row.get(name) is not None for row in rows)]
    return tabulate([[row.get(name) for name in filled] for row in rows], filled, intfmt=",")
