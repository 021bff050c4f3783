"""The built-in solvers by name. A solver's module is imported only when it is asked for."""

from __future__ import annotations

from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.problems import GRAPH_PROBLEMS
from ddbench.problems.modelling.model import Model

# To add a solver, write its Solver subclass in a file of its own and name it here.
BUILT_IN = {
    "ilp": "ddbench.solvers.paper.ilp:Ilp",
    "dd": "ddbench.solvers.paper.dd:Dd",
    "portfolio": "ddbench.solvers.paper.portfolio:Portfolio",
    "hybrid": "ddbench.solvers.paper.hybrid:Hybrid",
    "hybrid-adaptive": "ddbench.solvers.adaptive.graphs:HybridAdaptive",
    "dd-tuned": "ddbench.solvers.tuned.dd:DdTuned",
    "clique": "ddbench.solvers.tuned.clique:Clique",
    "hybrid-tuned": "ddbench.solvers.tuned.solver:HybridTuned",
    "local-search": "ddbench.solvers.tuned.local_search:LocalSearchSolver",
    "cpsat": "ddbench.solvers.cpsat:CpSat",
}

# The solvers that take any model, and which method of `ModelSolver` each then is.
_METHODS = "ilp", "dd", "portfolio", "hybrid", "hybrid-adaptive", "dd-tuned"
_ON_MODELS = {name: name for name in _METHODS}
_ON_MODELS["hybrid-tuned"] = "dd-tuned"


def for_problem(solver: Solver, problem: str) -> Solver:
    """For `Solver._for`: the solver or, if the problem has a model, one that searches it."""
    is_ours = f"{type(solver).__module__}:{type(solver).__qualname__}" in BUILT_IN.values()
    if problem in GRAPH_PROBLEMS or not (is_ours and solver.name in _ON_MODELS):
        return solver
    from ddbench.solvers.models.solver import stand_in

    return stand_in(solver, _ON_MODELS[solver.name], problem)


def solver_class_of(model_class: type[Model]) -> type[Solver]:
    """A model of a built-in problem, as a solver that can be raced against others."""
    from ddbench.solvers.models.solver import ModelSolver

    name = model_class.__name__
    if model_class.problem is None:
        raise InputError(
            f"{name} is a model: give its objects as instances, with a solver such as dd"
        )
    members = {"model_class": model_class, "problem": model_class.problem, "name": name.lower()}
    about = {"__module__": model_class.__module__, "__doc__": model_class.__doc__}
    return type(name, (ModelSolver,), members | about)
