"""`ddbench.list_suites`: the suites that can be generated or fetched, and the graphs in one."""

from __future__ import annotations

from typing import Any

from ddbench.core.checks import checked
from ddbench.generators.folder import shipped_manifest
from ddbench.generators.suites import SUITES
from ddbench.instances.catalogue import public_suite, public_suites
from ddbench.instances.download import ORIGIN, pinned_path
from ddbench.problems import INDEPENDENT_SET


def list_suites(suite: str | None = None) -> list[dict[str, Any]]:
    """Describe each suite, or each graph of one suite. Nothing is downloaded.

    Args:
        suite: The name of a suite, to list its graphs.

    Returns:
        Without a name, a dict for each suite: `name`, `kind` ("generated" or "public"), `problem`,
        `description`, the numbers of `graphs` and of known `optima`, and for a public suite its
        `megabytes`, `credit` and `licence`. With a name, a dict for each graph: `name`, `n`, `m`,
        `optimum` and `hash`. A public graph has these as in the `problem` that it was published
        for, and also `best` (a size that is not proven), the `source` of that value, `weighted`,
        `file`, `url`, `sha256` and `licence`.
    """
    if suite is None:
        return [*map(_generated_suite, SUITES), *(s.summary() for s in public_suites().values())]
    if (name := checked("suite", suite, str).lower()) not in SUITES:
        return public_suite(name, SUITES).listing(lambda graph: f"{ORIGIN}/{pinned_path(graph)}")
    listed = shipped_manifest(name)  # no graph is built, so what the manifest lacks is None
    keys = "m", "optimum", "hash"
    return [
        {"name": recipe.name, "n": recipe.group.n}
        | {key: getattr(listed.get(recipe.file_name), key, None) for key in keys}
        for recipe in SUITES[name]
    ]


def _generated_suite(name: str) -> dict[str, Any]:
    suite, entries = SUITES[name], shipped_manifest(name).values()
    counts = {"graphs": len(suite), "optima": sum(entry.optimum is not None for entry in entries)}
    about = {"kind": "generated", "problem": INDEPENDENT_SET, "description": suite.description}
    return {"name": name, **about, **counts}
