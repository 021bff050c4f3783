"""`ddbench.fetch`: download a public suite, and write the manifest that `run` reads."""

from __future__ import annotations

from pathlib import Path
from typing import Unpack, cast

from ddbench.api.keywords import takes
from ddbench.api.options import FetchOptions
from ddbench.core.checks import checked
from ddbench.generators.codes import code_graph
from ddbench.generators.suites import SUITES
from ddbench.instances.catalogue import public_suite
from ddbench.instances.fetching import FetchedFiles, fetch_graphs


@takes(FetchOptions)
def fetch(suite: str, **options: Unpack[FetchOptions]) -> FetchedFiles:
    """Download a public suite, with a manifest that tells `run` what each graph is for.

    Every file is checked by SHA-256 and appears whole or not at all. Files that the folder already
    has are kept, so after a failure or an interrupt the same call gets only the rest.

    Args:
        suite: "dimacs", "bhoslib", "pace2019", "sloane", "networks", "weighted" or
            "weighted-sparse".

    Returns:
        The list of the files' paths, which can be passed to `run`.
    """
    public = public_suite(checked("suite", suite, str), SUITES)
    graphs = public.matching(cast("list[str] | None", options["only"]))
    folder = Path(options["out"] or f"instances/{public.name}")
    mirror = checked("mirror", options["mirror"], str | None)
    return fetch_graphs(graphs, folder, mirror, code_graph, force=options["force"])
