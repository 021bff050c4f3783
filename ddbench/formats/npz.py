"""Several NumPy arrays in a zip file, or a sparse matrix as `scipy.sparse.save_npz` writes it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from io import BytesIO

from ddbench.core.graph import Graph
from ddbench.formats import npy
from ddbench.formats.building.simple import Reading
from ddbench.formats.building.variables import from_arrays
from ddbench.formats.hints import Hints
from ddbench.formats.problems import FileError, library_errors
from ddbench.formats.storage.archives import archive_files, is_npz, is_zip
from ddbench.formats.text.output import to_sparse_matrix

_CSR_PARTS = ("data", "indices", "indptr", "shape")


def matches(data: bytes) -> bool:
    return is_npz(data)


def read(data: bytes, hints: Hints) -> Reading | list[Callable[[], Reading]]:
    from scipy import sparse

    if not is_zip(data):
        raise FileError("is not an .npz file")
    # A dense matrix of mostly zeros packs very well, so only its unpacked size is limited.
    files = {name.removesuffix(".npy"): part for name, part in archive_files(data, None).items()}
    if len(files) == 1:
        return npy.read(files.popitem()[1], hints)
    arrays = {name: npy.load_array(part) for name, part in files.items()}
    with library_errors("as a sparse matrix"):
        if {"format", "shape", "data"} <= arrays.keys():
            arrays = {"the matrix": sparse.load_npz(BytesIO(data))}
        # Data sets for graph learning store the parts of a matrix as adj_data, adj_indices, ...
        for prefix in [name.removesuffix("indptr") for name in arrays if name.endswith("indptr")]:
            *parts, shape = (arrays.pop(prefix + part) for part in _CSR_PARTS)
            arrays[prefix.rstrip("_.")] = sparse.csr_array(tuple(parts), shape=tuple(shape))
    return from_arrays("npz", arrays, 0, hints.no_edge)


def write(graph: Graph) -> Iterator[bytes]:
    from scipy import sparse

    file = BytesIO()
    sparse.save_npz(file, to_sparse_matrix(graph))
    yield file.getvalue()
