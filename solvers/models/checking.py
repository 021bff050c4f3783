"""Look for a counterexample to a model's merge, bound, dominance or ILP.

Random walks lead to states near the end. Each is solved exactly, and then as the search would see
it: merged with others, and cut short by its bound. Values are to be maximised.
"""

from __future__ import annotations

import math
import random
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, permutations

from ddbench.problems.modelling import paths
from ddbench.problems.modelling.model import Model, State, defines
from ddbench.problems.modelling.paths import Subproblem, key_of, mistake, text_of

BRIEF, THOROUGH = 3000, 300_000  # steps of the model

_LAST_LAYERS = 100
_STEPS_IN_A_ROUND = 1000
_NODES_IN_A_LAYER = 8

# The best value through a node, as the model's ILP has it, or None if it cannot tell.
IlpValue = Callable[[Subproblem], float | None]


@dataclass(frozen=True, eq=False)
class Node:
    state: State
    value: float
    parent: Node | None = None  # the root and merged nodes have none
    choice: int = 0
    owed: float = -math.inf  # the best value of a solution that the node stands for


class _EnoughError(Exception):
    pass


def check(model: Model, steps: int, seed: int = 0, ilp: IlpValue | None = None) -> int:
    """Raise an `InputError` with a counterexample, or return the number of states that passed."""
    checker, budget = _Checker(model, random.Random(seed)), max(_STEPS_IN_A_ROUND, steps // 30)
    for number in count():
        checker.run_round(budget, ilp if number * budget < steps else None)
        if checker.steps >= steps:
            break
    return checker.passed


class _Checker:
    def __init__(self, model: Model, chance: random.Random) -> None:
        self._model, self._chance, self._sign = model, chance, model._sign
        self._variables, self._has_long_arcs = paths.variables_of(model), defines(model, "pending")
        self._known: dict[Hashable, float] = {}
        self.steps = self.passed = self._limit = self._top = 0

    def run_round(self, steps: int, ilp: IlpValue | None) -> None:
        """From the last layer up, until the subproblems grow too large."""
        layers, checked = deque(self._walk(), _LAST_LAYERS), None
        self.steps, self._limit = self.steps + steps // 10, self.steps + steps
        with suppress(_EnoughError):
            for place, layer in reversed(layers):
                self._top = place
                nodes = [replace(n, owed=n.value + self._exact(n.state, place)) for n in layer]
                self._check_layer(nodes, place)
                checked, self.passed = (nodes[0], place), self.passed + len(nodes)
        if ilp and checked:
            self._check_ilp(ilp, *checked)

    def _walk(self) -> Iterator[tuple[int, list[Node]]]:
        """Walks lean to the first choice or to the last, so that they end far apart."""
        chance, walks = self._chance, [Node(paths.root_of(self._model), 0)] * 4
        leanings = [(0, 1), (-1, 1), (chance.choice([0, -1]), chance.random()), (0, 0)]
        yield 0, walks[:1]
        for place in range(len(self._variables)):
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
            self.steps += 1
            state, gain = paths.step(model, node.state, variable, choice)
            paths.within_words(model, "step", state)
            yield Node(state, node.value + self._sign * gain, node, choice)

    def _best(self, state: State, place: int, *, is_bounded: bool = False) -> float:
        """The longest path in the exact diagram below the state, or as far as the bounds let it."""
        key = place, key_of(state), is_bounded
        if place < len(self._variables) and key not in self._known:
            if self.steps > self._limit or place - self._top > _LAST_LAYERS:
                raise _EnoughError
            children = self._children(Node(state, 0), place)
            ends = [
                c.value + self._best(c.state, place + 1, is_bounded=is_bounded) for c in children
            ]
            best = max(ends, default=-math.inf)
            self._known[key] = min(best, self._bound(state, place)) if is_bounded else best
        return self._known.get(key, 0)

    def _exact(self, state: State, place: int) -> float:
        best = self._best(state, place)
        if self._best(state, place, is_bounded=True) < best:
            self._blame_bound(state, place)
        return best

    def _bound(self, state: State, place: int) -> float:
        if self._has_long_arcs and not self._model.pending(state):
            return 0
        return paths.rough_bound(self._model, state, self._depth(place))

    def _depth(self, place: int) -> int:
        return 0 if self._has_long_arcs else place

    def _blame_bound(self, state: State, place: int) -> None:
        """Follow a longest path to the first bound that cuts it short."""
        while self._bound(state, place) >= (best := self._best(state, place)):
            children = self._children(Node(state, 0), place)
            state = max(children, key=lambda c: c.value + self._best(c.state, place + 1)).state
            place += 1
        claim = self._model.bound(state, self._depth(place))
        complaint = (
            f"gives {claim} for {self._at(state, place)}, but {self._sign * best} is reached"
        )
        raise mistake(self._model, "bound", f"{complaint} from there")

    def _check_layer(self, nodes: list[Node], place: int) -> None:
        model, merged = self._model, list[Node]()
        if place == len(self._variables):
            return
        for node in nodes:
            if model.can_stop(node.state) and not self._stops(node.state, place):
                complaint = f"holds for {self._at(node.state, place)}, where choosing only 0"
                raise mistake(model, "can_stop", f"{complaint} is not allowed or not worth 0")
            if node is not nodes[0]:
                merged.append(self._merged(merged[-1] if merged else nodes[0], node, place))
                merged.append(self._merged(node, nodes[0], place))
        for a, b in permutations(nodes + merged, 2):
            is_rival = a.parent is not None and a.value >= b.value and a.owed < b.owed
            is_rival = is_rival and model.pending(a.state) == model.pending(b.state)
            if is_rival and model.dominates(a.state, b.state):
                ends = f"ends at {self._sign * a.owed} against {self._sign * b.owed}"
                pair = f"{self._at(a.state, place)} over {text_of(b.state)}"
                raise mistake(model, "dominates", f"prefers {pair}, but the first {ends}")

    def _merged(self, a: Node, b: Node, place: int) -> Node:
        model, values = self._model, []
        state = paths.merge(model, a.state, b.state)
        for node in a, b:
            values.append(node.value + self._sign * model.merge_gain(node.state, state))
            if (reached := values[-1] + self._best(state, place)) < node.owed:
                complaint = (
                    f"is no relaxation: {self._at(a.state, place)} and {text_of(b.state)} give "
                    f"{text_of(state)}, so a path through {text_of(node.state)} that was worth "
                    f"{self._sign * node.owed} ends at no better than {self._sign * reached}"
                )
                raise mistake(model, "merge", complaint)
            if values[-1] + self._best(state, place, is_bounded=True) < node.owed:
                self._blame_bound(state, place)
        return Node(state, max(values), owed=max(a.owed, b.owed))

    def _stops(self, state: State, start: int) -> bool:
        nodes = [Node(state, 0)]
        for place in range(start, len(self._variables)):
            nodes = [c for node in nodes for c in self._children(node, place) if c.choice == 0]
        return any(node.value == 0 for node in nodes)

    def _check_ilp(self, ilp: IlpValue, node: Node, place: int) -> None:
        choices, above = [0] * len(self._variables), node
        for variable in reversed(self._variables[:place]):
            choices[variable], above = above.choice, above.parent or above
        sub = Subproblem(node.state, self._depth(place), self._sign * int(node.value), choices)
        if sub.is_open(self._model) and (total := ilp(sub)) not in (None, self._sign * node.owed):
            complaint = f"ends at {total} from {self._at(node.state, place)}"
            raise mistake(
                self._model, "ilp", f"{complaint}, and the model at {self._sign * node.owed}"
            )

    def _at(self, state: State, place: int) -> str:
        return text_of(state) + ("" if self._has_long_arcs else f" at depth {place}")
