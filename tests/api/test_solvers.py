from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import pytest

import ddbench
from ddbench.solvers.registry import BUILT_IN


@dataclass(frozen=True)
class Picky(ddbench.Solver):
    """Needs a licence for one engine.

    This line is not part of the description.
    """

    name = "picky"
    engine: Literal["free", "paid"] = "free"

    def check_available(self):
        if self.engine == "paid":
            raise ddbench.InputError("no licence")

    def solve(self, graph, run):
        pass


def test_every_built_in_solver_is_described():
    solvers = {solver["name"]: solver for solver in ddbench.list_solvers()}
    assert list(solvers)[: len(BUILT_IN)] == list(BUILT_IN)
    assert solvers["clisat"]["options"]["ordering"]["value"] == 1
    assert all(solver["description"] for solver in solvers.values())
    assert (solvers["dd"]["available"], solvers["dd"]["options"]["width"]["value"]) == (True, 128)


def test_what_cannot_run_here_is_marked():
    option = {"value": "paid", "help": "", "choices": ["free", "paid"], "unavailable": ["paid"]}
    assert ddbench.list_solvers(Picky("paid")) == [
        {
            "name": "picky:engine=paid",
            "description": "Needs a licence for one engine.",
            "problem": "independent-set",
            "takes_weights": False,
            "takes_threads": False,
            "available": False,
            "reason": "no licence",
            "options": {"engine": option},
        }
    ]


def test_specs_and_solver_files_can_be_named():
    file = Path(__file__).parents[1] / "samples" / "solver-v1.toml"
    names = [solver["name"] for solver in ddbench.list_solvers(["dd:width=64", file])]
    assert names == ["dd:width=64", "cliquer"]
    with pytest.raises(ddbench.InputError, match="must be a spec"):
        ddbench.list_solvers(5)
