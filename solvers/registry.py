"""Solvers by name. A solver's module is imported only when it is asked for."""

from __future__ import annotations

from pkgutil import resolve_name

from ddbench.errors import InputError
from ddbench.interface import Solver
from ddbench.options import build, split_spec, suggest

BUILT_IN = {
    "ilp": "ddbench.solvers.ilp.solver:Ilp",
    "dd": "ddbench.solvers.dd.solver:Dd",
    "portfolio": "ddbench.solvers.portfolio:Portfolio",
    "hybrid": "ddbench.solvers.hybrid:Hybrid",
    "dd-tuned": "ddbench.solvers.dd.solver:DdTuned",
    "clique": "ddbench.solvers.clique.solver:Clique",
    "hybrid-tuned": "ddbench.solvers.tuned.solver:HybridTuned",
    "cpsat": "ddbench.solvers.cpsat:CpSat",
}


def solver_class(name: str) -> type[Solver]:
    if name not in BUILT_IN:
        raise InputError(f"unknown solver {name!r}; {suggest(name, BUILT_IN)}")
    cls: type[Solver] = resolve_name(BUILT_IN[name])
    return cls


def create_solver(spec: str) -> Solver:
    """The solver that a spec such as `dd:width=256` names."""
    name, options = split_spec(spec)
    return build(name, solver_class(name), options)
