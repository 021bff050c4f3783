"""Benchmarking harness and exact solvers for the maximum independent set problem.

The names in `__all__` are the public interface; every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ddbench.api import load_results, solve
    from ddbench.errors import InputError
    from ddbench.graph import Graph
    from ddbench.interface import Run, Solver
    from ddbench.records import Result

__version__ = "0.1.0"
__all__ = ["Graph", "InputError", "Result", "Run", "Solver", "load_results", "solve"]

_HOMES = {
    "Graph": "graph",
    "InputError": "errors",
    "Result": "records",
    "Run": "interface",
    "Solver": "interface",
    "load_results": "api",
    "solve": "api",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `ddbench --help` does not wait for NumPy.
    if name not in _HOMES:
        raise AttributeError(f"module 'ddbench' has no attribute {name!r}")
    return getattr(import_module(f"ddbench.{_HOMES[name]}"), name)
