"""Instances that are not about vertex sets: cuts, knapsacks, time windows and users' models."""

from __future__ import annotations

import logging
import os
import re
import runpy
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ddbench.core.errors import InputError
from ddbench.formats import number_files
from ddbench.formats.building.simple import Reading
from ddbench.formats.edge_weights import weights_in_file, weights_in_object
from ddbench.formats.problems import located
from ddbench.formats.reading import GraphFile
from ddbench.formats.storage.locations import content, shown
from ddbench.instances import folders
from ddbench.instances.manifest import read_manifest
from ddbench.instances.options import ReadingOptions
from ddbench.instances.sources import NamedGraph
from ddbench.problems import GRAPH_PROBLEMS
from ddbench.problems.max_cut import CutGraph, MaxCut
from ddbench.problems.modelling.model import Model
from ddbench.problems.modelling.problem import instance_of
from ddbench.problems.problem import Instance, Problem

_READERS: dict[str, Callable[[bytes], Any]]
_READERS = {"knapsack": number_files.read_knapsack, "tsptw": number_files.read_tsptw}
_GENERATED_NAME = re.compile(r"(([a-z]+)-\d+)-s\d+-\d+")

logger = logging.getLogger(__name__)


def is_other(given: Any, options: ReadingOptions) -> bool:
    is_script = isinstance(given, str | os.PathLike) and Path(given).suffix == ".py"
    is_asked = options.problem is not None and options.problem.name not in GRAPH_PROBLEMS
    if options.only_graphs and (is_script or is_asked or isinstance(given, Model)):
        raise InputError(
            "only solve, run, check and draw take models, cuts, knapsacks and time windows"
        )
    return is_script or is_asked or isinstance(given, Model | Instance)


def others_in(path: Path, options: ReadingOptions) -> list[Instance]:
    """Of a file or a folder."""
    if path.suffix == ".py":
        return _of_script(path)
    problem = _problem(options)
    files = filter(folders._may_be_a_graph, folders._walk(path, set())) if path.is_dir() else [path]
    found = [each for file in files for each in _of_file(file, path, problem, options)]
    if not found:
        raise InputError(f"{path} holds no files; 'ddbench generate --problem' makes some")
    return found


def only_other_in(path: Path, options: ReadingOptions) -> Instance:
    if len(found := others_in(path, options)) > 1:
        raise InputError(f"{path} holds {len(found):,} instances; 'ddbench run' takes them all")
    return found[0]


def other_of(
    given: Any, name: str, read: Callable[[], Reading] | None, options: ReadingOptions
) -> Instance:
    """Of an object, which `read` reads if it is a graph."""
    if isinstance(given, Model | Instance):
        return instance_of(given) if isinstance(given, Model) else given
    if (problem := _problem(options)) != MaxCut() or read is None:
        kind = type(given).__name__
        raise InputError(f"{problem.name} takes a file or a ddbench.Model, not a {kind}")
    reading = read()
    has_weights = reading.weights and options.weighting.wanted is not False
    listed = weights_in_object(given, reading.graph) if has_weights else None
    data = number_files.cut_graph(reading.graph, listed)
    if isinstance(given, NamedGraph):
        return Instance(given.name, problem, data, given.group, given.family)
    return Instance(name or f"graph-{data.hash[:8]}", problem, data)


def _problem(options: ReadingOptions) -> Problem[Any]:
    assert options.problem is not None
    if options.complement or options.weighting.source is not None:
        raise InputError(f"--complement and --weights do not apply to {options.problem.name}")
    return options.problem


def _of_file(
    file: Path, top: Path, problem: Problem[Any], options: ReadingOptions
) -> Iterator[Instance]:
    """A generated file keeps its group, and any other has that of its folder."""
    data, name = content(file), folders.stem(file)
    if problem.name in _READERS:
        with located(shown(file)):
            found = [_READERS[problem.name](data)]
    else:
        found = list(_cuts(file, data, options))
    group, family = file.parent.relative_to(top).as_posix() if top in file.parents[1:] else "", None
    if entry := read_manifest(file.parent).get(file.name):
        group, family = entry.group, entry.family
    elif generated := _GENERATED_NAME.fullmatch(name):
        group, family = generated.groups()
    for number, each in enumerate(found, 1):
        yield Instance(name + f"#{number}" * (len(found) > 1), problem, each, group, family)


def _cuts(file: Path, data: bytes, options: ReadingOptions) -> Iterator[CutGraph]:
    is_weighted = options.weighting.wanted is not False
    if not (options.hints.format or folders.has_graph_extension(file)):
        with located(shown(file)):
            if rudy := number_files.read_rudy(data, is_weighted=is_weighted):
                yield rudy
                return
    graphs = GraphFile(file, options.hints, data)
    for reading in map(graphs.read, range(len(graphs))):
        for warning in replace(reading, weights=0).warnings:
            logger.warning("%s: %s", shown(file), warning)
        with located(shown(file)):
            own = data if len(graphs) == 1 else b""  # a library would read only the first
            listed = weights_in_file(own, reading) if is_weighted else None
            yield number_files.cut_graph(reading.graph, listed)


def _of_script(path: Path) -> list[Instance]:
    """A Python file has its models in `instances`: one, a list, or a dict by name."""
    content(path)  # for the usual errors
    sys.path.insert(0, folder := str(path.absolute().parent))
    try:
        held = runpy.run_path(str(path), run_name=f"<{path.stem}>").get("instances", [])
        held = held if isinstance(held, Iterable) else [held]
        models = list(held.values() if isinstance(held, Mapping) else held)
        if not models or not all(isinstance(model, Model) for model in models):
            raise InputError(f"{path} must set `instances` to a list or a dict of ddbench.Model")
        made = list(map(instance_of, models))
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        place = f"{path}, line {frames[-1].lineno}" if frames else path
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(folder)
    names = held if isinstance(held, Mapping) else [each.name for each in made]
    return [replace(each, name=str(name)) for name, each in zip(names, made, strict=True)]
