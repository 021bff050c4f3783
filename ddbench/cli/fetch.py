"""`ddbench fetch`: download a public suite."""

from __future__ import annotations

import shlex
from typing import Annotated, Unpack

from typer import Argument

from ddbench.api.options import FetchOptions
from ddbench.cli.console import note
from ddbench.cli.options import with_flags
from ddbench.report.text import plural, printable


@with_flags(FetchOptions)
def fetch(
    suite: Annotated[str, Argument(help="One of the public suites that 'ddbench suites' lists.")],
    **options: Unpack[FetchOptions],
) -> None:
    """Download a public suite, checked by SHA-256, with a manifest for 'ddbench run'.

    After a failure or an interrupt, the same command gets only what is missing.

    \b
    Examples:
      ddbench fetch dimacs
      ddbench fetch bhoslib --only 'frb30-*,frb35-*' --mirror /shared/instances
    """
    from ddbench.api.fetch import fetch
    from ddbench.instances.catalogue import public_suites

    files = fetch(suite, **options)
    about, kept = public_suites()[suite.lower()], len(files) - files.written
    note(f"Credit: {about.credit}")
    note(f"Licence: {about.licence}")
    also = f" ({kept:,} already there)" if kept else ""
    run = shlex.join(["ddbench", "run", str(files.folder)])
    count = plural(files.written, "graph")
    print(printable(f"Fetched {count} to {files.folder}{also}; next: {run}"))
