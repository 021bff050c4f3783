"""The shipped models, to subclass or to copy. `solver.py` runs any `ddbench.Model`."""

from ddbench.solvers.models.independent_set import IndependentSet
from ddbench.solvers.models.knapsack import Knapsack
from ddbench.solvers.models.max_cut import MaxCut
from ddbench.solvers.models.tsptw import Tsptw

__all__ = ["IndependentSet", "Knapsack", "MaxCut", "Tsptw"]

SHIPPED = {cls.problem: cls for cls in (IndependentSet, Knapsack, MaxCut, Tsptw)}
