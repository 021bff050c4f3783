"""Follow a model's paths in plain Python, as the harness and the checks do."""

from __future__ import annotations

import copy
import math
import operator
from collections.abc import Hashable, Sequence
from functools import cached_property
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.interface import Goal, Run, Solution
from ddbench.core.sense import Sense
from ddbench.problems.modelling.model import METHODS, Model, State, defines
from ddbench.problems.modelling.sets import Set

M = TypeVar("M", bound=Model)


class Subproblem(NamedTuple):
    """An exact node. `choices` lead to it; they are by variable, and 0 where undecided."""

    state: State
    depth: int
    value: int
    choices: list[int]


def is_open(model: Model, state: State, depth: int) -> bool:
    """Whether a variable is left to decide."""
    return bool(model.pending(state)) if defines(model, "pending") else depth < model.depth()


def prepared(model: M) -> M:
    """A copy with nothing cached. Its arrays are read-only and, like compiled numbers, 64 bits."""
    cls, fresh = type(model), copy.copy(model)
    if model.sense not in ("max", "min"):
        raise InputError(f"{cls.__name__}.sense must be 'max' or 'min', not {model.sense!r}")
    for name, value in list(getattr(fresh, "__dict__", {}).items()):
        if name in METHODS:
            raise InputError(f"rename the field {name} of {cls.__name__}: it hides a Model method")
        if isinstance(getattr(cls, name, None), cached_property):
            del vars(fresh)[name]
        elif isinstance(value, np.ndarray | np.integer):
            wide = value.astype(np.int64, copy=False) if value.dtype.kind in "iu" else value
            vars(fresh)[name] = _read_only(wide) if wide.ndim else wide.item()
    return fresh


def mistake(model: Model, method: str, complaint: str) -> InputError:
    """An error that says where the method is."""
    code = getattr(type(model), method).__code__
    place = f"{code.co_filename}, line {code.co_firstlineno}"
    return InputError(f"{type(model).__name__}.{method} ({place}) {complaint}")


def root_of(model: Model) -> State:
    return _checked(model, "root", model.root())


def step(model: Model, state: State, variable: int, choice: int) -> tuple[State, int]:
    """`Model.step`, checked. It leaves `state` as it is."""
    child, gain = model.step(_thawed(state), variable, choice)
    if _kind(gain) is not int:
        raise mistake(model, "step", f"must return a whole gain, not {gain!r}; scale the data")
    return _checked(model, "step", child, state), int(gain)


def merge(model: Model, a: State, b: State) -> State:
    return _checked(model, "merge", model.merge(_thawed(a), b), a)


def dominates(model: Model, a: State, b: State) -> bool:
    """With long arcs, a node must not dominate the only way on from it, which has less pending."""
    are_rivals = model.group(a) == model.group(b) and model.pending(a) == model.pending(b)
    return are_rivals and bool(model.dominates(a, b))


def rough_bound(model: Model, state: State, depth: int) -> float:
    """`Model.bound` times the sign: whole, or infinite."""
    bound = model._sign * model.bound(state, depth)
    return rounded_down(bound) if math.isfinite(bound) else float(bound)


def rounded_down(bound: float) -> int:
    """An upper bound that was computed in floats may have come out a little low."""
    return math.floor(bound + 1e-6 + 1e-12 * abs(bound)) if isinstance(bound, float) else int(bound)


def key_of(state: State) -> Hashable:
    """Equal for equal states."""
    return tuple([part.tobytes() if type(part) is np.ndarray else part for part in state])


def text_of(state: State) -> str:
    parts = (part.tolist() if isinstance(part, np.ndarray) else part for part in state)
    return f"({', '.join(map(str, parts))})"


def variables_of(model: Model) -> Sequence[int]:
    """The variables in a fixed order. A model with `pending` must allow any."""
    n = model.depth()
    if defines(model, "pending") or not defines(model, "order"):
        return range(n)
    order = [int(model.order(SimpleNamespace(depth=depth))) for depth in range(n)]
    if sorted(order) != list(range(n)):
        raise mistake(model, "order", f"must give each of the {n} variables at one depth")
    return order


def goal_of(model: Model) -> Goal:
    sense = Sense(model.sense)
    return Goal(sense, lambda chosen: replay(model, chosen)[0], None, -sense.nothing)


def replay(model: Model, solution: Solution | Sequence[int]) -> tuple[int, str | None]:
    """The value of these choices, as far as the model allows them, and why it does not."""
    if len(solution) != model.depth():
        return 0, f"it has {len(solution)} choices for {model.depth()} variables"
    state, value, has_long_arcs = root_of(model), 0, defines(model, "pending")
    for variable in variables_of(model):
        choice = solution[variable]
        is_skipped = has_long_arcs and variable not in model.pending(state)
        if choice not in ([0] if is_skipped else model.choices(state, variable)):
            return value, f"the model does not allow {choice!r} for variable {variable}"
        if not is_skipped:
            state, gain = model.step(_thawed(state), variable, choice)
            value += operator.index(gain + 0)
    return value, None


def report_choices(run: Run, choices: list[int]) -> None:
    """Where a solution is a set, it holds the variables that are not 0."""
    run.report_solution(np.flatnonzero(choices) if run.goal.is_set else choices)


def _kind(part: Any) -> object:
    """Compiled, a number of over 64 bits would wrap around in silence."""
    if isinstance(part, (int, np.integer, np.bool_)):
        return int if -(2**63) <= part < 2**63 else None
    if isinstance(part, np.ndarray):
        return part.shape if part.ndim == 1 and part.dtype.kind in "iu" else None
    return Set if isinstance(part, Set) else None


def _checked(model: Model, method: str, state: State, like: State = None) -> State:
    """The state in plain numbers, and with read-only copies of its vectors."""
    kinds = list(map(_kind, state)) if isinstance(state, tuple) else [None]
    if None in kinds or (like is not None and kinds != list(map(_kind, like))):
        wanted = "a tuple of whole numbers of up to 64 bits, ddbench.Set objects and NumPy vectors"
        wanted += "" if like is None else f", with parts like those of {text_of(like)}"
        shown = " ".join(repr(state).split())[:200]
        raise mistake(model, method, f"must return {wanted}, not {shown}")
    return tuple(map(_frozen, state))


def _frozen(part: Any) -> Any:
    if isinstance(part, np.ndarray):
        return _read_only(part.astype(np.int64))
    return part if isinstance(part, Set) else int(part)


def _thawed(state: State) -> State:
    return tuple([part.copy() if type(part) is np.ndarray else part for part in state])


def _read_only(array: Any) -> Any:
    view = array.view()
    view.flags.writeable = False
    return view
