"""An experiment as one TOML file: its graphs or how to generate them, solvers, limits and seeds."""

from __future__ import annotations

import tempfile
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ddbench.core.progress import progress
from ddbench.core.toml_file import Section, read_table
from ddbench.generators.codes import code_graph
from ddbench.generators.folder import write_suite
from ddbench.generators.suites import LISTS, SETTINGS, SUITES, Suite, requested_suite
from ddbench.instances.catalogue import PublicGraph, public_suite
from ddbench.instances.fetching import fetch_graphs
from ddbench.instances.given import as_sources
from ddbench.instances.options import READING_KEYS, ReadingOptions
from ddbench.instances.sources import InstanceSource
from ddbench.plugins.specs import split_path

_SETTINGS = READING_KEYS | {
    "time_limit": float,
    "memory_limit": float,
    "seeds": int,
    "shuffle": bool,
    "threads": int,
    "out": str,
}
_KEYS = ("graphs", "suite", "generate", "fetch", "known", "solvers", *_SETTINGS)

Download = tuple[list[PublicGraph], Path, str | None]  # the graphs, their folder, and any mirror


@dataclass(frozen=True)
class ExperimentFile:
    """What a file says, with paths resolved from its folder."""

    graphs: list[Path]
    suites: list[Suite]
    downloads: list[Download]
    solvers: list[str]
    settings: dict[str, Any]  # as keywords of `run`

    def sources(self, out: Path, reading: ReadingOptions, *, dry_run: bool) -> list[InstanceSource]:
        """Generate and fetch what is missing, and check every graph. A dry run fetches nothing."""
        paths, listed, generated = [*self.graphs], [], out / "instances"
        for graphs, folder, mirror in self.downloads:
            if dry_run:
                listed += [InstanceSource.unfetched(graph, reading) for graph in graphs]
            else:
                paths += fetch_graphs(graphs, folder, mirror, code_graph, force=None)
        with ExitStack() as held:
            if dry_run and not generated.exists():
                generated = Path(held.enter_context(tempfile.TemporaryDirectory(prefix="ddbench-")))
            for suite in self.suites:
                with progress("Generating", len(suite)) as advance:
                    write_suite(suite, generated, advance)
                paths += [generated / recipe.file_name for recipe in suite]
            return [*(as_sources(list(dict.fromkeys(paths)), reading) if paths else ()), *listed]


def read_experiment_file(path: Path) -> ExperimentFile:
    table = read_table(path, _KEYS)

    def beside(name: str) -> Path:
        return path.parent / Path(name).expanduser()

    def spec_beside(spec: str) -> str:
        file, rest = split_path(spec)
        return spec if file is None else f"{path.parent / file}{rest}"

    def download(fetch: Section) -> Download:
        name = fetch.get("suite", str, "") or fetch.refuse('name the suite, as in suite = "dimacs"')
        only = fetch.items("only", str) if "only" in fetch else None
        if (mirror := fetch.optional("mirror", str)) is not None and "://" not in mirror:
            mirror = str(beside(mirror))
        folder = beside(fetch.get("out", str, f"instances/{name.lower()}"))
        return list(public_suite(name, SUITES).matching(only)), folder, mirror

    settings = table.given(_SETTINGS)
    settings["known"] = list(map(beside, table.items("known", str)))
    if "out" in settings:
        settings["out"] = beside(settings["out"])
    if (weights := settings.get("weights")) and beside(weights).is_file():
        settings["weights"] = beside(weights)
    if settings.get("weighted") is False and weights is not None:
        table.refuse("weights contradicts weighted = false; remove one of them")
    named = table.items("suite", str)
    public = [
        Section({"suite": name}, ["suite"], str(path)) for name in named if name not in SUITES
    ]
    fetches = [*public, *table.tables("fetch", ("suite", "out", "mirror", "only"))]
    recipes = table.tables("generate", ("suite", *LISTS, "count", "seed", "weights", *SETTINGS))
    suites = [*(SUITES[name] for name in named if name in SUITES), *map(_suite, recipes)]
    graphs = list(map(beside, table.items("graphs", str)))
    if not (graphs or suites or fetches):
        table.refuse('name the graphs with graphs = ["folder"], a suite or a [generate] table')
    solvers = list(map(spec_beside, table.items("solvers", str)))
    return ExperimentFile(graphs, suites, list(map(download, fetches)), solvers, settings)


def _suite(table: Section) -> Suite:
    lists: dict[str, Any] = {
        key: table.items(key, kind) for key, kind in LISTS.items() if key in table
    }
    others = {"suite": str, "count": int, "seed": int, "weights": str}
    return requested_suite(lists | table.given(others | SETTINGS))
