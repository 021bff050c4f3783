"""An experiment as one TOML file: its graphs or how to generate them, solvers, limits and seeds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ddbench.core.toml_file import Section, read_table
from ddbench.generators.families import FAMILIES
from ddbench.generators.suites import LISTS, SETTINGS, SUITES, Suite, requested_suite
from ddbench.instances.options import READING_KEYS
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


@dataclass(frozen=True)
class Download:
    """A public suite to fetch, with the arguments of `fetch`."""

    suite: str
    out: Path
    mirror: str | None = None
    only: tuple[str, ...] | None = None


@dataclass(frozen=True)
class ExperimentFile:
    """The settings in a file, with paths resolved from its folder. By default nothing is set."""

    graphs: tuple[Path, ...] = ()
    suites: tuple[Suite, ...] = ()
    downloads: tuple[Download, ...] = ()
    solvers: tuple[str, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)  # as keywords of `run`


def read_experiment_file(path: Path) -> ExperimentFile:
    table = read_table(path, _KEYS)

    def beside(name: str) -> Path:
        return path.parent / Path(name).expanduser()

    def spec_beside(spec: str) -> str:
        file, rest = split_path(spec)
        return spec if file is None else f"{path.parent / file}{rest}"

    settings = {key: table.optional(key, kind) for key, kind in _SETTINGS.items() if key in table}
    settings["known"] = list(map(beside, table.items("known", str)))
    if (out := settings.get("out")) is not None:
        settings["out"] = beside(out)
    if (weights := settings.get("weights")) and beside(weights).is_file():
        settings["weights"] = beside(weights)
    file = ExperimentFile(
        graphs=tuple(map(beside, table.items("graphs", str))),
        suites=_read_suites(table),
        downloads=_read_downloads(table, beside),
        solvers=tuple(map(spec_beside, table.items("solvers", str))),
        settings=settings,
    )
    if not (file.graphs or file.suites or file.downloads):
        table.refuse('name the graphs with graphs = ["folder"], a suite or a [generate] table')
    if settings.get("weighted") is False and weights is not None:
        table.refuse("weights contradicts weighted = false; remove one of them")
    return file


def _read_suites(file: Section) -> tuple[Suite, ...]:
    """The suites to generate: those under the key suite that are not public, and the tables."""
    suites = [SUITES[name] for name in file.items("suite", str) if name in SUITES]
    for table in file.tables("generate", ("suite", *LISTS, "count", "seed", "weights", *SETTINGS)):
        lists: dict[str, list[Any]] = {
            key: table.items(key, kind) for key, kind in LISTS.items() if key in table
        }
        if ("suite" in table) == bool(lists) or not _is_complete(lists):
            table.refuse("give either suite, or all of families, sizes and densities")
        if not all(lists.values()):
            table.refuse("families, sizes and densities each need a value or more")
        settings = {
            key: table.optional(key, kind) for key, kind in SETTINGS.items() if key in table
        }
        name, count = table.optional("suite", str), table.optional("count", int)
        seed, weights = table.get("seed", int, 0), table.optional("weights", str)
        suites.append(requested_suite(name, lists, count, seed, settings, weights))
    return tuple(suites)


def _is_complete(lists: dict[str, list[Any]]) -> bool:
    """Whether the lists leave no size to a default, nor the density of the paper's families."""
    if not lists:
        return True
    needs_density = any(family.upper() in FAMILIES for family in lists.get("families", ()))
    has_sizes = "sizes" in lists or "sides" in lists
    return "families" in lists and has_sizes and ("densities" in lists or not needs_density)


def _read_downloads(file: Section, beside: Callable[[str], Path]) -> tuple[Download, ...]:
    names = [name for name in file.items("suite", str) if name not in SUITES]
    downloads = [Download(name, beside(f"instances/{name.lower()}")) for name in names]
    for table in file.tables("fetch", ("suite", "out", "mirror", "only")):
        name, mirror = table.optional("suite", str), table.optional("mirror", str)
        if name is None:
            table.refuse('name the suite, as in suite = "dimacs"')
        if mirror is not None and "://" not in mirror:
            mirror = str(beside(mirror))
        out = beside(table.get("out", str, f"instances/{name.lower()}"))
        only = tuple(table.items("only", str)) if "only" in table else None
        downloads.append(Download(name, out, mirror, only))
    return tuple(downloads)
