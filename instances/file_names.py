"""What the name of a file says: whether it must hold a graph, and what that graph is called."""

from __future__ import annotations

from pathlib import PurePath

from ddbench.formats.registry import COMPRESSIONS, EXTENSIONS, extension

# Files with these extensions often hold something other than a graph.
_GENERAL_EXTENSIONS = (
    *(".txt", ".csv", ".tsv", ".dat", ".xml"),
    *(".json", ".net", ".npy", ".npz", ".mat", ".cnf"),
)


def has_graph_extension(path: PurePath) -> bool:
    """Whether the file's extension is one that only graph files have."""
    return extension(path) in EXTENSIONS and extension(path) not in _GENERAL_EXTENSIONS


def stem(path: PurePath) -> str:
    """The name without the suffixes of formats and compressions: C125.9.clq.gz gives C125.9."""
    name = PurePath(path.name)
    while name.suffix.lower() in (*COMPRESSIONS, *EXTENSIONS, *_GENERAL_EXTENSIONS):
        name = PurePath(name.stem)
    return name.name
