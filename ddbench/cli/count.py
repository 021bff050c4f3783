"""`ddbench count`: the number of optimal solutions of one graph."""

from __future__ import annotations

import sys
from json import dumps
from typing import Annotated, Unpack

from typer import Option

from ddbench.api.options import CountOptions
from ddbench.cli.options import AsJson, GraphFile, with_flags


@with_flags(CountOptions)
def count(
    file: GraphFile,
    time_limit: Annotated[
        float | None, Option(metavar="S", help="Give up after this many seconds.")
    ] = None,
    json: AsJson = False,
    **options: Unpack[CountOptions],
) -> None:
    """Count the optimal solutions exactly. --json adds the number that hold each vertex.

    \b
    Example:
      ddbench count lattice.dimacs --time-limit 60 --json
    """
    from ddbench.api.count import count

    found = count(file, time_limit, **options)
    sys.set_int_max_str_digits(0)
    if json:
        holding = found.holding and {str(label): sets for label, sets in found.holding.items()}
        print(dumps(vars(found) | {"holding": holding}))
    elif found.count is None:
        print(f"status  {found.status} (the count did not finish)")
    else:
        print(f"status  {found.status}\noptimum {found.optimum}\ncount   {found.count}")
