"""The catalogue of public benchmark graphs: where each is published, and what is known of it.

The facts are in two files of `ddbench.instances`: catalogue.csv has a row for each graph, and
catalogue.toml has the suites, the repositories and the sources of the values. No solver may import
this module, which a contract in pyproject.toml enforces.
"""

from __future__ import annotations

import csv
import tomllib
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache
from importlib.resources import files
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import msgspec

from ddbench.core.errors import InputError
from ddbench.core.options import suggest
from ddbench.problems import CLIQUE, COVER, INDEPENDENT_SET


@dataclass(frozen=True, kw_only=True)
class PublicGraph:
    """One benchmark graph. `n`, `m` and `hash` are of the graph whose independent set is wanted."""

    suite: str
    name: str
    family: str
    n: int
    m: int
    hash: str
    clique_hash: str | None = None  # of the complement, if that is published as a clique instance
    weighted: bool = False  # the hashes cover the file's weights, and the values are weights
    optimum: int | None = None
    best: int | None = None  # the best known value, if none is proven
    source: str | None = None  # of the value, as a key of the table [sources]
    complement: bool = False  # the file holds the clique instance
    repository: str | None = None  # None if the graph is built from its definition
    path: str | None = None
    bytes: int = 0
    sha256: str | None = None

    @property
    def problem(self) -> str:
        """The one that it was published for."""
        return CLIQUE if self.complement else _notes()["problems"].get(self.suite, INDEPENDENT_SET)

    def as_problem(self, problem: str) -> PublicGraph:
        """The same with the edges, the hash and the values that runs of this problem have."""
        if problem == CLIQUE:
            return replace(self, m=self.n * (self.n - 1) // 2 - self.m, hash=self.clique_hash or "")
        if problem != COVER:
            return self
        if self.weighted:  # the catalogue lacks the total weight
            return replace(self, optimum=None, best=None)
        optimum, best = (size and self.n - size for size in (self.optimum, self.best))
        return replace(self, optimum=optimum, best=best)

    @property
    def file_name(self) -> str:
        """The name in a fetched folder: the graph's own, and an extension for its format."""
        if self.path is None:
            return f"{self.name}.dimacs"
        published = PurePosixPath(self.path).name
        if self.weighted:  # published as .wclq, .grf and .mwvc, which are all DIMACS
            return f"{self.name}.dimacs" + ".gz" * published.endswith(".gz")
        for ending in (".clq.b", ".gr.bz2"):
            if published.endswith(ending):
                return self.name + ending
        return self.name + PurePosixPath(published).suffix


@dataclass(frozen=True)
class PublicSuite:
    name: str
    description: str
    credit: str
    licence: str

    @property
    def graphs(self) -> tuple[PublicGraph, ...]:
        return tuple(graph for graph in public_graphs() if graph.suite == self.name)

    def matching(self, only: Sequence[str] | None) -> list[PublicGraph]:
        """The graphs of these names, in which * stands for any text, or else all."""
        patterns = [each.strip() for each in ",".join(["*"] if only is None else only).split(",")]
        chosen: set[PublicGraph] = set()
        for pattern in list(filter(None, patterns)) or [""]:
            matches = {g for g in self.graphs if fnmatchcase(g.name.lower(), pattern.lower())}
            if not matches:
                advice = f"'ddbench suites {self.name}' lists them"
                raise InputError(f"{self.name} has no graph named {pattern!r}; {advice}")
            chosen |= matches
        return [graph for graph in self.graphs if graph in chosen]

    def summary(self) -> dict[str, Any]:
        problems = dict.fromkeys(graph.problem for graph in self.graphs)
        return {
            "name": self.name,
            "kind": "public",
            "problem": ", ".join(problems),
            "description": self.description,
            "graphs": len(self.graphs),
            "optima": sum(graph.optimum is not None for graph in self.graphs),
            "megabytes": round(sum(graph.bytes for graph in self.graphs) / 1e6, 1),
            "credit": self.credit,
            "licence": self.licence,
        }

    def listing(self, url_of: Callable[[PublicGraph], str]) -> list[dict[str, Any]]:
        """Each graph, as the problem that it was published for has it."""
        keys = "name", "n", "m", "optimum", "hash", "best", "problem", "complement", "weighted"
        return [
            {key: getattr(graph.as_problem(graph.problem), key) for key in keys}
            | {
                "source": source_of(graph),
                "file": graph.file_name,
                "url": graph.repository and url_of(graph),
                "sha256": graph.sha256,
                "licence": graph.repository and repository(graph.repository).licence,
            }
            for graph in self.graphs
        ]


class Repository(NamedTuple):
    commit: str
    licence: str


@cache
def public_graphs() -> tuple[PublicGraph, ...]:
    rows = csv.DictReader(_text("catalogue.csv").splitlines())
    filled = [{column: cell for column, cell in row.items() if cell} for row in rows]
    return msgspec.convert(filled, tuple[PublicGraph, ...], strict=False)


def public_suites() -> dict[str, PublicSuite]:
    return {name: PublicSuite(name, **about) for name, about in _notes()["suites"].items()}


def public_suite(name: str, generated: Collection[str]) -> PublicSuite:
    """`generated` are the names of the other suites, for the advice about a wrong name."""
    suites = public_suites()
    if name.lower() in generated:
        advice = f"make it with 'ddbench generate --suite {name}'"
        raise InputError(f"{name} is not downloaded: {advice}")
    if name.lower() not in suites:
        raise InputError(f"unknown suite {name!r}; {suggest(name, [*suites, *generated])}")
    return suites[name.lower()]


def repository(name: str) -> Repository:
    return Repository(**_notes()["repositories"][name])


def source_of(graph: PublicGraph) -> str | None:
    """Where the graph's optimum or best known value comes from, in words."""
    return None if graph.source is None else str(_notes()["sources"][graph.source])


def identify(problem: str, graph_hash: str) -> PublicGraph | None:
    """The benchmark graph with this hash, which covers any weights, and this problem's values."""
    graph = _by_hash().get((problem == CLIQUE, graph_hash))
    if graph is None or problem in (INDEPENDENT_SET, CLIQUE):
        return graph
    return graph.as_problem(COVER) if problem == COVER and not graph.weighted else None


def published_problem(file_name: str, graph_hash: str) -> str:
    """What a fetched file is for. A graph may be in several suites, each under its own name."""
    alike = (g for g in public_graphs() if g.hash == graph_hash and g.file_name == file_name)
    return next((graph.problem for graph in alike), INDEPENDENT_SET)


@cache
def _by_hash() -> dict[tuple[bool, str | None], PublicGraph]:
    """By whether cliques are sought, and the hash. Of a graph's several names the first is kept."""
    graphs = public_graphs()[::-1]
    return {key: g for g in graphs for key in ((False, g.hash), (True, g.clique_hash))}


@cache
def _notes() -> dict[str, Any]:
    return tomllib.loads(_text("catalogue.toml"))


def _text(name: str) -> str:
    return (files("ddbench.instances") / name).read_text("utf-8")
