"""`ddbench fetch`: download a public suite."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ddbench.cli.console import note
from ddbench.cli.options import ForceOption
from ddbench.report.text import plural, printable


def fetch(
    suite: Annotated[
        str,
        Argument(help="dimacs, bhoslib, pace2019, sloane, networks, weighted or weighted-sparse."),
    ],
    out: Annotated[
        Path | None, Option(help="The folder for the files.  [default: instances/SUITE]")
    ] = None,
    mirror: Annotated[
        str | None, Option(metavar="URL", help="Take the files from this address or folder.")
    ] = None,
    only: Annotated[
        str | None, Option(metavar="LIST", help="These graphs only; * stands for any text.")
    ] = None,
    force: ForceOption = False,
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

    files = fetch(suite, out=out, mirror=mirror, only=only, force=force)
    about, kept = public_suites()[suite.lower()], len(files) - files.written
    note(f"Credit: {about.credit}")
    note(f"Licence: {about.licence}")
    also = f" ({kept:,} already there)" if kept else ""
    run = shlex.join(["ddbench", "run", str(files.folder)])
    print(
        printable(f"Fetched {plural(files.written, 'graph')} to {files.folder}{also}; next: {run}")
    )
