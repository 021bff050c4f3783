"""`ddbench.list_suites`: the suites that can be generated or fetched, and the graphs in one."""

from __future__ import annotations

from typing import Any

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.options import suggest
from ddbench.generators.folder import shipped_manifest
from ddbench.generators.suites import SUITES
from ddbench.instances.catalogue import (
    PublicGraph,
    PublicSuite,
    public_suites,
    repository,
    source_of,
)
from ddbench.instances.download import ORIGIN, pinned_path

_FROM_MANIFEST = ("m", "optimum", "hash")


def list_suites(suite: str | None = None) -> list[dict[str, Any]]:
    """Describe each suite, or each graph of one suite. Nothing is downloaded.

    Args:
        suite: The name of a suite, to list its graphs.

    Returns:
        Without a name, a dict for each suite: `name`, `kind` ("generated" or "public"),
        `description`, the numbers of `graphs` and of known `optima`, and for a public suite its
        `megabytes`, `credit` and `licence`. With a name, a dict for each graph: `name`, `n`, `m`,
        `optimum` and `hash`, and for a public graph also `best` (a size that is not proven), the
        `source` of that value, the `problem` that it was published for, `complement`,
        `weighted`, `file`, `url`, `sha256` and `licence`.
    """
    if suite is None:
        return [*map(_generated_suite, SUITES), *map(_public_suite, public_suites().values())]
    if (name := checked("suite", suite, str).lower()) in SUITES:
        return _generated_graphs(name)
    return [_public_graph(graph) for graph in public_suite(name).graphs]


def public_suite(name: str) -> PublicSuite:
    suites = public_suites()
    if name.lower() in SUITES:
        raise InputError(
            f"{name} is not downloaded: make it with 'ddbench generate --suite {name}'"
        )
    if name.lower() not in suites:
        raise InputError(f"unknown suite {name!r}; {suggest(name, [*suites, *SUITES])}")
    return suites[name.lower()]


def _generated_suite(name: str) -> dict[str, Any]:
    return {
        "name": name,
        "kind": "generated",
        "description": SUITES[name].description,
        "graphs": len(SUITES[name]),
        "optima": sum(entry.optimum is not None for entry in shipped_manifest(name).values()),
    }


def _public_suite(suite: PublicSuite) -> dict[str, Any]:
    return {
        "name": suite.name,
        "kind": "public",
        "description": suite.description,
        "graphs": len(suite.graphs),
        "optima": sum(graph.optimum is not None for graph in suite.graphs),
        "megabytes": round(sum(graph.bytes for graph in suite.graphs) / 1e6, 1),
        "credit": suite.credit,
        "licence": suite.licence,
    }


def _generated_graphs(name: str) -> list[dict[str, Any]]:
    """No graph is built, so what the suite's manifest lacks is None."""
    manifest = shipped_manifest(name)
    return [
        {"name": recipe.name, "n": recipe.group.n}
        | {key: getattr(manifest.get(recipe.file_name), key, None) for key in _FROM_MANIFEST}
        for recipe in SUITES[name]
    ]


def _public_graph(graph: PublicGraph) -> dict[str, Any]:
    return {key: getattr(graph, key) for key in ("name", "n", *_FROM_MANIFEST, "best")} | {
        "source": source_of(graph),
        "problem": graph.problem,
        "complement": graph.complement,
        "weighted": graph.weighted,
        "file": graph.file_name,
        "url": graph.repository and f"{ORIGIN}/{pinned_path(graph)}",
        "sha256": graph.sha256,
        "licence": graph.repository and repository(graph.repository).licence,
    }
