"""Benchmarking harness and exact solvers for the maximum independent set problem.

The names in `__all__` are the public interface; every other module is internal.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ddbench.api.check import check as check
    from ddbench.api.check_model import check_model as check_model
    from ddbench.api.compile import compile_kernels as compile_kernels
    from ddbench.api.count import count as count
    from ddbench.api.diagram import diagram as diagram
    from ddbench.api.features import features as features
    from ddbench.api.fetch import fetch as fetch
    from ddbench.api.generate import generate as generate
    from ddbench.api.info import info as info
    from ddbench.api.label import label as label
    from ddbench.api.read_graph import read_graph as read_graph
    from ddbench.api.report import make_report as make_report
    from ddbench.api.results import load_results as load_results
    from ddbench.api.run import run as run
    from ddbench.api.solutions import solutions as solutions
    from ddbench.api.solve import solve as solve
    from ddbench.api.solvers import list_solvers as list_solvers
    from ddbench.api.suites import list_suites as list_suites
    from ddbench.api.train import train as train
    from ddbench.api.tune import tune as tune
    from ddbench.api.write_graph import write_graph as write_graph
    from ddbench.core.errors import InputError as InputError
    from ddbench.core.graph import Graph as Graph
    from ddbench.core.interface import Run as Run
    from ddbench.core.interface import Solver as Solver
    from ddbench.problems.modelling.model import Model as Model
    from ddbench.problems.modelling.sets import Set as Set
    from ddbench.records.result import Result as Result

__version__ = "0.3.0"

# In a clone, `solvers` and three more subpackages lie beside this folder. Python that is started
# there imports this folder in place of the installed package, and must still find them.
_HERE = Path(__file__).parent
if not (_HERE / "solvers").is_dir():
    __path__.append(str(_HERE.parent))

_MODULES = {
    "Graph": "core.graph",
    "InputError": "core.errors",
    "Model": "problems.modelling.model",
    "Result": "records.result",
    "Run": "core.interface",
    "Set": "problems.modelling.sets",
    "Solver": "core.interface",
    "check": "api.check",
    "check_model": "api.check_model",
    "compile_kernels": "api.compile",
    "count": "api.count",
    "diagram": "api.diagram",
    "features": "api.features",
    "fetch": "api.fetch",
    "generate": "api.generate",
    "info": "api.info",
    "label": "api.label",
    "list_solvers": "api.solvers",
    "list_suites": "api.suites",
    "load_results": "api.results",
    "make_report": "api.report",
    "read_graph": "api.read_graph",
    "run": "api.run",
    "solutions": "api.solutions",
    "solve": "api.solve",
    "train": "api.train",
    "tune": "api.tune",
    "write_graph": "api.write_graph",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `ddbench --help` does not wait for NumPy.
    if name not in _MODULES:
        raise AttributeError(f"module 'ddbench' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"ddbench.{_MODULES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
