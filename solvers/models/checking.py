"""Look for a counterexample to a model's merge, bound, dominance or ILP.

Random walks lead to states near the end. Each is solved exactly, and then as a relaxed diagram
would see it: merged with others, and cut short by its bound. Values are to be maximised.
"""

from __future__ import annotations

import math
import random
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from itertools import permutations
from typing import Any, NamedTuple

from ddbench.problems.modelling import paths
from ddbench.problems.modelling.model import Model, State, defines
from ddbench.problems.modelling.paths import Subproblem, key_of, mistake, text_of

BRIEF, THOROUGH = 3000, 300_000  # steps of the model

_LAST_LAYERS = 100
_STEPS_IN_A_ROUND = 1000
_NODES_IN_A_LAYER = 8

# The best value through a node, as the model's ILP has it, or None if it cannot tell.
IlpValue = Callable[[Subproblem], float | None]


class Node(NamedTuple):
    state: State
    value: float = 0
    parent: Any = None
    choice: int = 0
    owed: float = -math.inf  # the best value of a solution that the node stands for


class _EnoughError(Exception):
    pass


class Checker:
    def __init__(self, model: Model, seed: int) -> None:
        self._model, self._chance, self._sign = model, random.Random(seed), model._sign
        self._variables, self._has_long_arcs = paths.variables_of(model), defines(model, "pending")
        self._known: dict[Hashable, float] = {}
        self._steps = self._limit = 0

    def check(self, steps: int, ilp: IlpValue | None) -> int:
        """Raise an `InputError` with a counterexample, or return how many states passed."""
        budget, passed, ilps = max(_STEPS_IN_A_ROUND, steps // 30), 0, 0
        while self._steps < steps:
            layers, last = deque(self._walk(), _LAST_LAYERS), None
            self._steps, self._limit = self._steps + budget // 10, self._steps + budget
            with suppress(_EnoughError):  # from the last layer up, until subproblems grow too large
                for place, layer in reversed(layers):
                    nodes = [n._replace(owed=n.value + self._best(n.state, place)) for n in layer]
                    self._check_layer(nodes, place)
                    last, passed = (nodes[0], place), passed + len(nodes)
            if ilp and last and (ilps := ilps + 1) * budget <= max(steps, budget):
                self._check_ilp(ilp, *last)
        return passed

    def _walk(self) -> Iterator[tuple[int, list[Node]]]:
        """Walks lean to the first choice or to the last, so that they end far apart."""
        chance, walks = self._chance, [Node(paths.root_of(self._model))] * 4
        leanings = [(0, 1), (-1, 1), (chance.choice([0, -1]), chance.random()), (0, 0)]
        yield 0, walks[:1]
        for place in range(len(self._variables) - 1):
            ways = [list(self._children(node, place)) for node in walks]
            if not (living := [each for each in ways if each]):
                return
            ways = [each or chance.choice(living) for each in ways]
            walks = [
                each[end] if chance.random() < strength else chance.choice(each)
                for each, (end, strength) in zip(ways, leanings, strict=True)
            ]
            layer = list({key_of(node.state): node for each in living for node in each}.values())
            yield place + 1, chance.sample(layer, min(len(layer), _NODES_IN_A_LAYER))

    def _children(self, node: Node, place: int) -> Iterator[Node]:
        model, variable = self._model, self._variables[place]
        if self._has_long_arcs and variable not in model.pending(node.state):
            yield Node(node.state, node.value, node)
            return
        for choice in model.choices(node.state, variable):
            self._steps += 1
            state, gain = paths.step(model, node.state, variable, choice)
            yield Node(state, node.value + self._sign * gain, node, choice)

    def _best(self, state: State, place: int, above: int = 0, *, is_exact: bool = True) -> float:
        """The longest path below the state. After a merge, its bounds may rightly be tighter."""
        key, model = (place, key_of(state), is_exact), self._model
        is_open = place < len(self._variables) and paths.is_open(model, state, place)
        if is_open and key not in self._known:
            if self._steps > self._limit or above > _LAST_LAYERS:
                raise _EnoughError
            ends = [
                child.value + self._best(child.state, place + 1, above + 1, is_exact=is_exact)
                for child in self._children(Node(state), place)
            ]
            best, depth = max(ends, default=-math.inf), 0 if self._has_long_arcs else place
            self._known[key] = min(best, paths.rough_bound(model, state, depth))
            if is_exact and self._known[key] < best:
                claim = f"gives {model.bound(state, depth)} for {self._at(state, place)}"
                raise mistake(
                    model, "bound", f"{claim}, but {self._sign * best} is reached from there"
                )
        return self._known.get(key, 0)

    def _check_layer(self, nodes: list[Node], place: int) -> None:
        model, merged = self._model, nodes[0]
        for node in nodes:
            if model.can_stop(node.state) and not self._stops(node.state, place):
                complaint = f"holds for {self._at(node.state, place)}, where choosing only 0"
                raise mistake(model, "can_stop", f"{complaint} is not allowed or not worth 0")
        for node in nodes[1:]:
            self._merged(node, nodes[0], place)
            merged = self._merged(merged, node, place)
        for a, b in permutations(nodes, 2):
            is_outdone = a.value >= b.value and a.owed < b.owed
            if is_outdone and paths.dominates(model, a.state, b.state):
                ends = f"ends at {self._sign * a.owed} against {self._sign * b.owed}"
                pair = f"{self._at(a.state, place)} over {text_of(b.state)}"
                raise mistake(model, "dominates", f"prefers {pair}, but the first {ends}")

    def _merged(self, a: Node, b: Node, place: int) -> Node:
        model, state = self._model, paths.merge(self._model, a.state, b.state)
        values = [n.value + self._sign * model.merge_gain(n.state, state) for n in (a, b)]
        for node, value in zip((a, b), values, strict=True):
            if (reached := value + self._best(state, place, is_exact=False)) < node.owed:
                doubt = ", or `bound` is wrong after it" * defines(model, "bound")
                complaint = (
                    f"is no relaxation{doubt}: "
                    f"{self._at(a.state, place)} and {text_of(b.state)} give {text_of(state)}, so "
                    f"a path through {text_of(node.state)} that was worth {self._sign * node.owed} "
                    f"ends at no better than {self._sign * reached}"
                )
                raise mistake(model, "merge", complaint)
        return Node(state, max(values), owed=max(a.owed, b.owed))

    def _stops(self, state: State, start: int) -> bool:
        nodes = [Node(state)]
        for place in range(start, len(self._variables)):
            nodes = [c for node in nodes for c in self._children(node, place) if c.choice == 0]
        return any(node.value == 0 for node in nodes)

    def _check_ilp(self, ilp: IlpValue, node: Node, place: int) -> None:
        choices, above, owed = [0] * len(self._variables), node, self._sign * node.owed
        for variable in reversed(self._variables[:place]):
            choices[variable], above = above.choice, above.parent
        depth = 0 if self._has_long_arcs else place
        sub = Subproblem(node.state, depth, self._sign * int(node.value), choices)
        if paths.is_open(self._model, node.state, depth) and (total := ilp(sub)) not in (
            None,
            owed,
        ):
            complaint = f"ends at {total} from {self._at(node.state, place)}"
            raise mistake(self._model, "ilp", f"{complaint}, and the model at {owed}")

    def _at(self, state: State, place: int) -> str:
        return text_of(state) + ("" if self._has_long_arcs else f" at depth {place}")
