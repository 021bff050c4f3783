"""The `hybrid-tuned` solver."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from ddbench.solvers.clique.solver import Clique


@dataclass(frozen=True)
class HybridTuned(Clique):
    """Presolve, local search and community bounds around the engine that suits each subproblem."""

    name: ClassVar[str] = "hybrid-tuned"
