"""`ddbench.fetch`: download a public suite, and write the manifest that `run` reads."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ddbench.api.options import PathLike
from ddbench.core import defaults
from ddbench.core.checks import checked, checked_list
from ddbench.generators.codes import code_graph
from ddbench.generators.suites import SUITES
from ddbench.instances.catalogue import public_suite
from ddbench.instances.fetching import FetchedFiles, fetch_graphs


def fetch(
    suite: str,
    *,
    out: PathLike | None = None,
    mirror: PathLike | None = None,
    only: str | Iterable[str] | None = None,
    force: bool = False,
) -> FetchedFiles:
    """Download a public suite, with a manifest that tells `run` what each graph is for.

    Every file is checked by SHA-256 and appears whole or not at all. Files that the folder already
    has are kept, so after a failure or an interrupt the same call gets only the rest.

    Args:
        suite: "dimacs", "bhoslib", "pace2019", "sloane", "networks", "weighted" or
            "weighted-sparse".
        out: The folder for the files; "instances/" and the suite's name by default.
        mirror: An address or a folder to take the files from, such as a copy of a fetched folder.
        only: Names of graphs, in which * stands for any text, as in "brock200*"; all by default.
        force: Replace files that have the name of a graph, and hold something else.

    Returns:
        The list of the files' paths, which can be passed to `run`.
    """
    public = public_suite(checked("suite", suite, str), SUITES)
    return fetch_graphs(
        public.matching(None if only is None else checked_list("only", only, str)),
        checked("out", out, Path | None) or defaults.FETCHED / public.name,
        checked("mirror", mirror, str | None),
        code_graph,
        force=checked("force", force, bool),
    )
