"""Find the graph files that a path stands for. Zip and tar archives count as folders."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePath
from typing import NamedTuple

from ddbench.core.errors import InputError
from ddbench.formats.problems import DoubtError, FileError, NotAGraphError, located
from ddbench.formats.reading import GraphFile
from ddbench.formats.registry import COMPRESSIONS, EXTENSIONS, Hints, extension, find_format
from ddbench.formats.storage.archives import is_archive
from ddbench.formats.storage.locations import content, files_below, files_in, shown
from ddbench.formats.storage.packing import unpacked
from ddbench.instances.manifest import MANIFEST_NAME
from ddbench.instances.weighting import Weighting

FILES_WORTH_A_NOTE = 2000

# Documents, programs and solutions may quote a graph or resemble one, so they are never opened.
_COMPANION = re.compile(
    r"(readme|licen[cs]e|copying|makefile)\b.*|.*_(coord\.mtx|nodename\.txt)"
    r"|.*\.(md|rst|tex|bib|pdf|png|jpe?g|svg|html|py|ipynb|sh|c|cpp|h|jsonl|toml|ya?ml|log|sol)",
    re.IGNORECASE,
)
# Results and settings are saved in these formats too, so a fault in one need not be in a graph.
_FORMATS_FOR_ANY_DATA = ("json", "npy", "npz", "mat")

logger = logging.getLogger(__name__)
# Files with these extensions often hold something other than a graph.
_GENERAL_EXTENSIONS = (
    *(".txt", ".csv", ".tsv", ".dat", ".xml"),
    *(".json", ".net", ".npy", ".npz", ".mat", ".cnf"),
)


class FoundFile(NamedTuple):
    file: GraphFile
    indices: range  # of the graphs that are wanted from it
    subfolder: PurePath = PurePath()  # below the folder or archive that was searched
    in_archive: bool = False


def graph_files(given: Path, hints: Hints, leave_out: Path | None = None) -> Iterator[FoundFile]:
    """The file itself, or each graph file in the folder or archive. `a.g6#3` picks one graph."""
    if given.is_dir():
        yield from _in_folder(given, hints, leave_out)
        return
    path, chosen = given, None
    if (match := re.fullmatch(r"(.+)#([0-9]{1,9})", given.name)) and not given.exists():
        path, chosen = given.parent / match[1], int(match[2])
    data = b"" if (files := files_below(path)) else content(path)
    if (archive := files or files_in(path, data)) is None:
        file = GraphFile(path, hints, data)
        found: Iterable[FoundFile] = [FoundFile(file, range(len(file)))]
    else:
        found = _in_archive(path, archive, hints, PurePath())
    for each in found:
        if chosen is not None and not 1 <= chosen <= len(each.file):
            raise InputError(f"{path} has no graph #{chosen}: choose from 1 to {len(each.file)}")
        yield each if chosen is None else each._replace(indices=range(chosen - 1, chosen))


def only_file(path: Path, hints: Hints) -> FoundFile:
    """The one graph file that the path names, which may be the only one in an archive."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; name one graph file in it")
    found = graph_files(path, hints)
    if (first := next(found, None)) is None:
        raise InputError(f"{shown(path)} is an archive that holds no graph files")
    if next(found, None):
        advice = f"name one, as in {first.file.path}"
        raise InputError(f"{shown(path)} holds several graph files; {advice}")
    return first


def is_same_file(path: Path, other: Path | None) -> bool:
    return other is not None and os.path.realpath(path) == os.path.realpath(other)


def _in_folder(folder: Path, hints: Hints, leave_out: Path | None) -> Iterator[FoundFile]:
    paths = [path for path in _walk(folder, set()) if not is_same_file(path, leave_out)]
    if len(paths) >= FILES_WORTH_A_NOTE:
        logger.info("checking %s files in %s", f"{len(paths):,}", folder)
    for path in filter(_may_be_a_graph, paths):
        data, subfolder = content(path), path.parent.relative_to(folder)
        if (archive := files_in(path, data)) is not None:
            yield from _in_archive(path, archive, hints, subfolder)
        elif file := _opened(path, data, hints):
            yield FoundFile(file, range(len(file)), subfolder)


def _in_archive(
    archive: Path, files: dict[str, bytes], hints: Hints, subfolder: PurePath
) -> Iterator[FoundFile]:
    for name in sorted(files, key=_natural):
        path, inner = archive / name, PurePath(name)
        if any(map(_is_hidden, inner.parts)) or not _may_be_a_graph(path):
            continue
        with located(path):
            nested = is_archive(data := unpacked(files[name]))
        if nested:
            logger.info("skipped %s: is an archive within an archive; unpack the outer one", path)
        elif file := _opened(path, data, hints):
            yield FoundFile(file, range(len(file)), subfolder / inner.parent, in_archive=True)


def _may_be_a_graph(path: Path) -> bool:
    if is_companion := bool(_COMPANION.fullmatch(path.name)):
        logger.info("skipped %s: is not a graph file", path)
    return not is_companion


def _opened(path: Path, data: bytes, hints: Hints) -> GraphFile | None:
    """A file that is no graph is skipped, unless its extension says that it should be one."""
    kind = EXTENSIONS.get(extension(path))
    try:
        if kind == "json" and hints.format and find_format(hints.format).name != kind:
            raise NotAGraphError(f"{path}: is JSON")
        return GraphFile(path, hints, data)
    except NotAGraphError as error:
        if has_graph_extension(path):
            raise
        logger.info("skipped %s", error)
    except FileError as error:
        if kind not in _FORMATS_FOR_ANY_DATA or isinstance(error, DoubtError):
            raise
        logger.warning("skipped %s", error)
    return None


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    if folder.resolve() in seen:  # links may form a loop
        return
    seen.add(folder.resolve())
    for path in sorted(folder.iterdir(), key=lambda path: _natural(path.name)):
        if _is_hidden(path.name):
            continue
        if path.is_dir():
            yield from _walk(path, seen)
        elif path.is_file() or not path.exists():  # a dangling link is reported, a pipe is not read
            yield path


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "__")) or name == MANIFEST_NAME


def _natural(name: str) -> tuple[str, str]:
    """A sort key that puts g2 before g10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name), name


def holds(path: Path, graph_hash: str, weighted: bool = False) -> bool:
    try:
        reading = GraphFile(path).read()
        return (Weighting(wanted=weighted).apply(reading, path)).graph.hash == graph_hash
    except InputError:
        return False


def has_graph_extension(path: PurePath) -> bool:
    """Whether the file's extension is one that only graph files have."""
    return extension(path) in EXTENSIONS and extension(path) not in _GENERAL_EXTENSIONS


def stem(path: PurePath) -> str:
    """The name without the suffixes of formats and compressions: C125.9.clq.gz gives C125.9."""
    name = PurePath(path.name)
    while name.suffix.lower() in (*COMPRESSIONS, *EXTENSIONS, *_GENERAL_EXTENSIONS):
        name = PurePath(name.stem)
    return name.name
