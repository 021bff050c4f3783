"""Solvers and graphs in a form that any worker can load, though it never saw the caller's script.

A class from a script or a notebook cell cannot be imported elsewhere, so cloudpickle sends its
code. For a solver that was named as `mine.py:Greedy`, the source files are sent instead. These
pickles go only from a runner to its own workers, and are never stored.
"""

from __future__ import annotations

import sys
import uuid
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.problems.problem import D

_PLAIN_LABELS = frozenset({int, str, float, bool, bytes, type(None)})


@dataclass(frozen=True)
class PackedSolver:
    """One solver of a batch that was pickled together.

    A worker loads a batch once and keeps it. Loading a class a second time would replace its
    methods and their global variables, and so undo what `warm_up` had compiled or cached.
    """

    spec: str
    batch: str  # unique, so that a redefined class is never mistaken for the old one
    data: bytes = field(repr=False)  # the batch: importers, and a dict from spec to solver
    until_optimum: bool = False  # the runner ends its run there; the solver is told nothing


def pack_solvers(solvers: Mapping[str, Solver]) -> dict[str, PackedSolver]:
    """Pickle the solvers as one batch, or raise an InputError that names the one at fault."""
    try:
        data = _pickled(solvers)
    except Exception:
        for spec, solver in solvers.items():
            try:
                _pickled({spec: solver})
            except Exception as error:
                raise InputError(
                    f"solver {spec} cannot be sent to a worker process ({error}): it, or a global "
                    "variable that it uses, holds something like an open file, a lock or a "
                    "connection; create that inside warm_up or solve"
                ) from error
        raise
    batch = uuid.uuid4().hex
    return {spec: PackedSolver(spec, batch, data) for spec in solvers}


def _pickled(solvers: Mapping[str, Solver]) -> bytes:
    import cloudpickle

    from ddbench.plugins.classes.importer import importer_of

    names = {cls.__module__ for solver in solvers.values() for cls in type(solver).__mro__}
    # These come first in the pickle, so that a worker can import the classes that follow.
    importers = [importer for name in names if (importer := importer_of(name))]
    names -= {"__main__", *cloudpickle.list_registry_pickle_by_value()}
    # A module that was loaded from a path is as unknown to a worker as the script itself.
    unknown = [sys.modules[name] for name in names & sys.modules.keys() if not _can_import(name)]
    for module in unknown:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps((importers, dict(solvers)), protocol=5))
    finally:
        for module in unknown:
            cloudpickle.unregister_pickle_by_value(module)


def _can_import(module: str) -> bool:
    return any(finder.find_spec(module.partition(".")[0], None) for finder in sys.meta_path)


def portable(data: D) -> D:
    """A copy that any worker can load, without what was cached, which a run must pay for.

    A graph keeps its labels if they are numbers, text or tuples of these. Others become numbers.
    """
    from ddbench.core.graph import Graph  # late, so that a worker can be started before NumPy

    bare = data.uncached()
    if isinstance(bare, Graph) and not isinstance(bare.labels, range):
        bare.labels = list(bare.labels) if all(map(_is_plain, bare.labels)) else range(bare.n)
    return bare


def _is_plain(label: Hashable) -> bool:
    if type(label) in _PLAIN_LABELS:
        return True
    if isinstance(label, tuple | frozenset):
        return type(label) in (tuple, frozenset) and all(map(_is_plain, label))
    return type(label).__module__ == "numpy"
