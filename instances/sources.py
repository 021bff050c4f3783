"""Turn graph files into instances: graphs with the name, group and family that reports use."""

from __future__ import annotations

import logging
import os
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.sense import Value
from ddbench.formats.building.simple import Reading
from ddbench.formats.reading import GraphFile
from ddbench.formats.storage.locations import STANDARD_INPUT, can_be_read_again, shown
from ddbench.instances.asking import as_listed, asked, complement_of
from ddbench.instances.catalogue import PublicGraph, identify
from ddbench.instances.file_names import stem
from ddbench.instances.folders import FoundFile, graph_files, is_same_file, manifest_in, only_file
from ddbench.instances.known import Subject
from ddbench.instances.manifest import ManifestEntry
from ddbench.instances.options import ReadingOptions
from ddbench.instances.side_files import Sighting, side_files, sighting
from ddbench.instances.weighting import Weighting
from ddbench.problems import INDEPENDENT_SET, instance_id, problem_named
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance, Problem

_GENERATED_NAME = re.compile(r"((?:ER|WS|BA|HK){1,2})-\d+-\d+(?:\.\d+)?(?=$|[-_])")

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class InstanceSource:
    """A checked instance that is loaded when it is needed.

    `n`, `m` and `hash` describe its data.
    """

    name: str
    problem: Problem[Any]
    path: Path | None  # None if the data is held in memory or generated on demand
    group: str
    family: str | None
    n: int
    m: int
    hash: str
    complement: bool
    optimum: Value | None
    fetch: Callable[[], Any] = field(repr=False, compare=False)  # gives the data
    weighted: bool = False
    unweighted_hash: str | None = None  # of the same edges without weights
    # Only where a suite chose the problem: the hash of the graph whose independent sets answer it.
    set_hash: str | None = None

    @classmethod
    def of(
        cls, instance: Instance, fetch: Callable[[], Any], path: Path | None = None
    ) -> InstanceSource:
        data = instance.data
        names = instance.name, instance.problem, path, instance.group, instance.family
        facts = data.n, data.m, data.hash, instance.complement, instance.optimum
        return cls(*names, *facts, fetch, data.weighted, _unweighted_hash(data))

    @classmethod
    def held(cls, instance: Instance, path: Path | None = None) -> InstanceSource:
        """The source of an instance that stays in memory."""
        return cls.of(instance, partial(getattr, instance, "data"), path)

    @classmethod
    def unfetched(cls, graph: PublicGraph, options: ReadingOptions) -> InstanceSource:
        """The catalogue tells enough of a graph to count its runs. It cannot be loaded."""
        weighting, is_flipped = options.weighting, bool(options.complement)
        weighted = weighting.is_required or (graph.weighted and weighting.wanted is not False)
        has_listed_weights = weighted == graph.weighted and weighting.source is None
        problem = options.problem or problem_named(INDEPENDENT_SET if is_flipped else graph.problem)
        posed = graph.posed_as(problem.name)
        return cls(
            *(graph.name, problem, None, graph.name, graph.family, posed.n, posed.m),
            # With other weights, the catalogue's hash would find the runs of another instance.
            hash=posed.hash if has_listed_weights and posed.hash else f"{graph.hash}?",
            complement=is_flipped,
            optimum=None,
            fetch=lambda: None,
            weighted=weighted,
            set_hash=graph.hash if has_listed_weights and problem.name == graph.problem else None,
        )

    @property
    def subject(self) -> Subject:
        return Subject(self.name, self.problem.name, self.hash, self.weighted, self.problem.sense)

    @property
    def title(self) -> str:
        return f"the complement of {self.name}" if self.complement else self.name

    @property
    def id(self) -> str:
        return instance_id(self.problem.name, self.hash)

    def data(self) -> Any:
        data = self.fetch()
        if data.hash != self.hash:
            raise InputError(
                f"{self.path or self.name} has changed since it was checked; run the command again"
            )
        return data

    def load(self) -> Instance:
        facts = self.group, self.family, self.complement, self.optimum
        return Instance(self.name, self.problem, self.data(), *facts)


class Recipes(ABC):
    """Graphs that are built whenever they are needed, and so take no memory in between."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def builders(self) -> Iterator[Callable[[], NamedGraph]]: ...


def _read(file: GraphFile, index: int, weighting: Weighting) -> Reading:
    where = shown(file.path) + f"#{index + 1}" * (len(file) > 1)
    return weighting.apply(file.read(index), where)


def _reread(path: Path, index: int, options: ReadingOptions) -> Graph:
    graph = _read(GraphFile(path, options.hints), index, options.weighting).graph
    return complement_of(graph, path) if options.complement else graph


def read_from(file: GraphFile, index: int, options: ReadingOptions) -> tuple[Reading, Instance]:
    """Read one graph of a file, and log its warnings."""
    reading = _read(file, index, options.weighting)
    for warning in reading.warnings:
        logger.warning("%s: %s", shown(file.path), warning)
    manifest = manifest_in(file.path.parent)
    return reading, _instance(file, index, reading, manifest, "", options)


def read_one(path: Path, options: ReadingOptions) -> Instance:
    """The one graph that the path names."""
    file, indices, *_ = only_file(path, options.hints)
    if len(indices) > 1:
        raise InputError(
            f"{shown(file.path)} holds {len(indices):,} graphs: name one, as in '{file.path}#1', "
            "or give the file to 'ddbench run', which takes them all"
        )
    return read_from(file, indices[0], options)[1]


def scan(
    paths: Iterable[str | os.PathLike[str]], options: ReadingOptions
) -> dict[tuple[Path, int], InstanceSource]:
    """Check every graph, and list them by file and position in it. Names may still clash."""
    manifest = cache(manifest_in)
    sources: dict[tuple[Path, int], InstanceSource] = {}
    for given in map(Path, paths):
        if is_same_file(given, options.weighting.path):  # as a shell's * brings it
            continue
        loose: dict[tuple[Path, int], InstanceSource] = {}
        packed: dict[tuple[Path, int], InstanceSource] = {}
        seen: list[Sighting] = []
        for found in graph_files(given, options.hints, leave_out=options.weighting.path):
            checked = _checked(found, manifest(found.file.path.parent), options, seen)
            (packed if found.in_archive else loose).update(checked)
        weights = side_files(seen)
        loose, packed = (
            {key: source for key, source in each.items() if key[0] not in weights}
            for each in (loose, packed)
        )
        # An archive often lies beside the files that were unpacked from it.
        hashes = {source.hash for source in loose.values()}
        loose |= {key: source for key, source in packed.items() if source.hash not in hashes}
        if not loose:
            raise InputError(f"{given} holds no graph files; 'ddbench generate' makes some")
        sources |= {key: source for key, source in loose.items() if key not in sources}
    return sources


def _checked(
    found: FoundFile,
    manifest: Mapping[str, ManifestEntry],
    options: ReadingOptions,
    seen: list[Sighting],
) -> dict[tuple[Path, int], InstanceSource]:
    """Read each graph of a file once. Only a graph that cannot be read again stays in memory."""
    file, sources = found.file, {}
    path = Path(os.path.abspath(file.path))  # noqa: PTH100 (links keep their names)
    warnings: dict[str, None] = {}
    for index in found.indices:
        reading = _read(file, index, options.weighting)
        instance = _instance(file, index, reading, manifest, found.subfolder, options)
        if reading.warnings and not (file.path.name in manifest and _is_catalogued(instance)):
            warnings |= dict.fromkeys(reading.warnings)
        if can_be_read_again(file.path):
            fetch = partial(_reread, path, index, replace(options, complement=instance.complement))
            source = InstanceSource.of(instance, fetch, path)
            seen.append(sighting(path, reading, fetch))
        else:
            source = InstanceSource.held(instance)
        if options.problem is None and instance.problem != IndependentSet():
            as_sets = instance.problem.formulate(instance.data, INDEPENDENT_SET)
            source = replace(source, set_hash=as_sets.identity)
        sources[path, index] = source
    for warning in warnings:
        logger.warning("%s: %s", shown(file.path), warning)
    return sources


def _is_catalogued(instance: Instance) -> bool:
    """If so, the graph was read correctly, whatever flaws its published file has."""
    problem, graph = instance.problem.name, instance.data
    return any(identify(problem, digest) for digest in {graph.hash, _unweighted_hash(graph)})


def _unweighted_hash(data: Any) -> str:
    return str(
        (data.with_weights(None) if data.weighted and isinstance(data, Graph) else data).hash
    )


def _instance(
    file: GraphFile,
    index: int,
    reading: Reading,
    manifest: Mapping[str, ManifestEntry],
    folder: str,
    options: ReadingOptions,
) -> Instance:
    name = "stdin" if file.path == STANDARD_INPUT else stem(file.path)
    group, family = folder or name, None
    if generated := _GENERATED_NAME.match(name):
        group, family = generated[0], generated[1]
    if len(file) > 1:
        name = f"{name}#{index + 1}"
    instance = Instance(name, IndependentSet(), reading.graph, group, family)
    if entry := manifest.get(file.path.name):
        if listed := as_listed(name, reading, entry, options):
            return listed
        logger.warning("%s differs from its manifest entry, which is ignored", file.path)
    return asked(instance, options, file.path)


def named_apart(sources: list[InstanceSource]) -> list[InstanceSource]:
    """Make names unique: a file adds its extension and folders, and any other graph its hash."""
    names = [source.name for source in sources]
    depth = 0
    while clashes := {name for name, count in Counter(names).items() if count > 1}:
        depth += 1
        copies: Counter[str] = Counter()
        for place, source in enumerate(sources):
            name, path = names[place], source.path
            if name not in clashes:
                continue
            copies[name] += 1
            if path and depth <= len(path.parts) and source.name.startswith(stem(path)):
                number = source.name.removeprefix(stem(path))
                names[place] = Path(*path.parts[-depth:]).as_posix() + number
            elif source.hash[:8] not in name:
                names[place] += f"-{source.hash[:8]}"
            elif copies[name] > 1:
                names[place] += f"~{copies[name]}"
    return [
        replace(source, name=name, group=name if source.group == source.name else source.group)
        for source, name in zip(sources, names, strict=True)
    ]


class NamedGraph(Graph):
    """A graph that knows its `name`, its `group` and `family` in reports, and its `optimum`.

    `family` and `optimum` are None where they are not known.
    """

    def __init__(self, instance: Instance) -> None:
        vars(self).update(vars(instance.data))
        self.name, self.group, self.family = instance.name, instance.group, instance.family
        self.optimum = instance.optimum
        self._instance = instance

    def __repr__(self) -> str:
        return f"Graph({self.name!r}, n={self.n}, m={self.m}{', weighted' * self.weighted})"

    def as_instance(self) -> Instance:
        facts = self.group, self.family, self._instance.complement, self.optimum
        return Instance(self.name, IndependentSet(), self._instance.data, *facts)
