"""A user's model as a problem and its data, so that the harness can run it and check the answer."""

from __future__ import annotations

import hashlib
import pickle
import sys
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ddbench.core.interface import Goal
from ddbench.core.sense import Sense, Value
from ddbench.problems import MODELS
from ddbench.problems.modelling.code import Code, described, is_users_own
from ddbench.problems.modelling.model import METHODS, Model
from ddbench.problems.modelling.paths import goal_of, prepared, replay
from ddbench.problems.numbers import Numbers
from ddbench.problems.problem import Instance, Problem


class ModelData(Numbers):
    def __init__(self, model: Model, hash: str | None = None) -> None:
        self.model = prepared(model)  # a solver starts from a copy of its own
        self.hash, self.n = hash or self._digest(), int(self.model.depth())

    def unscaled(self, value: int, /) -> Value:
        return self.model._unscaled(value)

    def _digest(self) -> str:
        """It covers the code too, so that runs from before an edit are not reused."""
        model, code = self.model, self._code
        constants = {
            name: getattr(model, name)
            for name in ["sense", "prunes", "caches", *code.names]
            if name not in code.functions and (hasattr(type(model), name) or hasattr(model, name))
        }
        facts = code.digest, described(constants), described(getattr(model, "__dict__", {}))
        return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]

    @cached_property
    def _code(self) -> Code:
        return Code(type(self.model), METHODS)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker never saw the user's own files, so their code goes with the data."""
        import cloudpickle

        names = {cls.__module__ for cls in type(self.model).__mro__} | self._code.modules
        names -= {"__main__", *cloudpickle.list_registry_pickle_by_value()}
        own = [sys.modules[name] for name in names & sys.modules.keys() if is_users_own(name)]
        for module in own:
            cloudpickle.register_pickle_by_value(module)
        try:
            return _unpacked, (cloudpickle.dumps(prepared(self.model)), self.hash)
        finally:
            for module in own:
                cloudpickle.unregister_pickle_by_value(module)


def _unpacked(model: bytes, hash: str) -> ModelData:
    data = ModelData(pickle.loads(model), hash)
    for function in data._code.wrapped:  # cloudpickle drops the file's name, which errors show
        if function.__code__.co_filename.startswith("<") and "__file__" in function.__globals__:
            file = function.__globals__["__file__"]
            function.__code__ = function.__code__.replace(co_filename=file)
    return data


class Maximised(Problem[ModelData]):
    """A solution has the choice for each variable, and is checked by replaying it."""

    name, title, sense = MODELS["max"], "Model", Sense.MAX

    def goal(self, data: ModelData) -> Goal:
        return goal_of(data.model)

    def fault(self, data: ModelData, solution: Sequence[int]) -> str | None:
        return replay(data.model, solution)[1]


class Minimised(Maximised):
    name, sense = MODELS["min"], Sense.MIN


def instance_of(model: Model) -> Instance:
    data, kind = ModelData(model), type(model).__name__
    problem = Maximised() if model.sense == "max" else Minimised()
    return Instance(f"{kind}-{data.hash[:8]}", problem, data, f"{kind}-{data.n}", kind)
