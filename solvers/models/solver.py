"""The paper's four methods, `dd-tuned` and `hybrid-adaptive`, for any model."""

from __future__ import annotations

import math
from contextlib import closing
from dataclasses import dataclass
from importlib import import_module
from typing import Any, ClassVar, Literal, cast

from ddbench.core.clock import off_the_clock
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option, option_fields
from ddbench.problems import MODELS
from ddbench.problems.modelling.model import Model, defines
from ddbench.problems.modelling.paths import Subproblem, goal_of, is_open, prepared, root_of
from ddbench.solvers.adaptive.models import AdaptiveSearch
from ddbench.solvers.adaptive.shallow import policies
from ddbench.solvers.engines.mip.backend import search_thread, warn_if_unproven
from ddbench.solvers.kernels.mode import kernel_versions
from ddbench.solvers.models import SHIPPED, checking
from ddbench.solvers.models.search.loop import Search, is_compiled
from ddbench.solvers.models.search.tuned import TunedSearch
from ddbench.solvers.paper.hybrid import Hybrid
from ddbench.solvers.paper.ilp import Backend, Ilp, adapter, counted_as_sub_ilp

Method = Literal["dd", "dd-tuned", "hybrid", "hybrid-adaptive", "ilp", "portfolio"]

_SEARCHES = {"dd-tuned": TunedSearch, "hybrid-adaptive": AdaptiveSearch}

_checked: set[tuple[object, ...]] = set()  # so that a loop of solves pays only once


def _as_in_hybrid(name: str) -> Any:
    field = Hybrid.__dataclass_fields__[name]
    return option(field.default, field.metadata["help"])


@dataclass(frozen=True)
class ModelSolver(Solver):
    """One of the built-in methods, on the model that `model_class` makes of each instance."""

    model_class: ClassVar[type[Model] | None] = None  # None if the instance is a model already
    search_class: ClassVar[type[Search] | None] = None  # in place of the method's own
    takes_weights: ClassVar[bool] = True
    _loads_on_demand: ClassVar[bool] = True

    method: Method = option("dd", "Which of the built-in solvers it acts as.")
    width: int = _as_in_hybrid("width")
    cutset: Literal["frontier", "lel"] = _as_in_hybrid("cutset")
    memory: float = _as_in_hybrid("memory")
    backend: Backend = option("highs", "The MIP solver.")
    n_ilp: int = _as_in_hybrid("n_ilp")
    min_n_ilp: int = _as_in_hybrid("min_n_ilp")
    cutoff: Literal["on", "strict", "off"] = _as_in_hybrid("cutoff")
    sub_time_limit: float | None = _as_in_hybrid("sub_time_limit")
    cache: bool = option(True, "As dd-tuned, skip states that were reached as well before.")
    local_bounds: bool = option(True, "As dd-tuned, bound each cutset node by its longest path.")
    restricted: bool = option(False, "As dd-tuned, restrict at each node in place of beams.")
    ilp: bool = option(True, "As hybrid-adaptive, use the ILP.")

    def __post_init__(self) -> None:
        Hybrid(**{k: v for k, v in vars(self).items() if k in Hybrid.__dataclass_fields__})

    @property
    def _needs_ilp(self) -> bool:
        return not self.method.startswith("dd")

    def check_available(self) -> None:
        if self._needs_ilp:
            Ilp(self.backend).check_available()

    def versions(self) -> dict[str, str]:
        return kernel_versions() | (Ilp(self.backend).versions() if self._needs_ilp else {})

    def check_graph(self, graph: Any) -> None:
        """A merge or a bound that is no relaxation would give a false optimum, so look for one."""
        model = self._model(graph)
        if self._needs_ilp and not defines(model, "ilp"):
            raise InputError(
                f"{self.method} needs the method ilp in {type(model).__name__}; use dd or dd-tuned"
            )
        key = type(model), graph.hash, self.method
        if self.model_class not in SHIPPED.values() and key not in _checked:
            self.check(model, checking.BRIEF)
            _checked.add(key)

    def check(self, model: Model, steps: int, seed: int = 0) -> int:
        def ilp_value(node: Subproblem) -> float | None:
            bound = self.ask_ilp(model, run := Run(goal_of(model), 10), node)
            return bound if bound == run.objective else None

        return checking.Checker(model, seed).check(steps, ilp_value if self._needs_ilp else None)

    def warm_up(self, graph: Any) -> None:
        model = self._model(graph)
        self._load_ilp()
        if self.method != "ilp":
            self._search(model, Run(goal_of(model))).compiled()

    def solve(self, graph: Any, run: Run) -> None:
        self._load_ilp()
        model = self._model(graph)
        root = Subproblem(root_of(model), 0, 0, [0] * model.depth())
        is_for_ilp = self.method == "ilp"
        if self.method == "portfolio":  # it decides once, as the hybrid does at each node
            is_for_ilp = model.depth() <= self.n_ilp and model.use_ilp(root.state, 0)
        if is_for_ilp and is_open(model, root.state, 0):
            self.ask_ilp(model, run, root, on_bound=run.report_bound)
            if self.method == "ilp":
                return warn_if_unproven(run)
        if self.method == "hybrid":
            run.stats.update(sub_ilps=0, ilp_time=0.0)
        if not is_compiled(model):
            run.stats["compiled"] = "no"
        if self.method == "hybrid-adaptive" and self.ilp:
            with closing(policies(run, can_pause=Ilp(self.backend).can_pause)) as each:
                for policy in each:
                    cast(AdaptiveSearch, self._search(model, run)).finish_under(policy)
        if not run.finished:
            with search_thread():
                self._search(model, run).finish()

    def solve_sub_ilp(self, model: Model, run: Run, node: Subproblem, seconds: float) -> float:
        """Report better solutions through the node, and return a bound on those."""
        lead = {"on": 0, "strict": 1, "off": -math.inf}[self.cutoff]
        at_least = model._sign * run.objective + lead
        with counted_as_sub_ilp(run):
            return self.ask_ilp(model, run, node, at_least=at_least, seconds=seconds)

    def _model(self, data: Any) -> Model:
        return prepared(data.model if self.model_class is None else self.model_class.of(data))

    def _search(self, model: Model, run: Run) -> Search:
        # The other half of the limit is for the diagram, the data and Python.
        memory = self.memory if run.memory_limit is None else min(self.memory, run.memory_limit / 2)
        usual = _SEARCHES.get(self.method, Search)
        return (self.search_class or usual)(model, run, self, memory * 2**20)

    def _load_ilp(self) -> None:
        if self._needs_ilp:
            with off_the_clock():
                import_module("ddbench.solvers.models.ilp")
                Ilp(self.backend).warm_up(Graph(0))

    def ask_ilp(self, model: Model, run: Run, node: Subproblem, **options: Any) -> float:
        from ddbench.solvers.models.ilp import solve_ilp

        return solve_ilp(model, run, node, adapter(self.backend), **options)


def stand_in(solver: Solver, method: str, problem: str) -> Solver:
    """What runs in place of a built-in solver on a problem that is not about independent sets."""
    if problem not in SHIPPED and problem not in MODELS.values():
        return solver
    options = {}
    for field in option_fields(solver):
        if field.name in ModelSolver.__dataclass_fields__:
            if (value := getattr(solver, field.name)) is not None:
                options[field.name] = value
        elif getattr(solver, field.name) != field.default:
            raise InputError(f"the option {field.name} of {solver.name} is only for vertex sets")
    members = {"model_class": SHIPPED.get(problem), "problem": problem, "spec": solver.spec}
    cls = type("StandIn", (ModelSolver,), members | {"takes_threads": method == "ilp"})
    made: Solver = cls(method, **options)
    return made
