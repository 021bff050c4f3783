"""Rules that make weights up: `mod:200` and `uniform:1:100`."""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph

RULES = "mod:K or uniform:LOW:HIGH[:SEED]"

_NUMBER = r"(-?[0-9]{1,18})"


@dataclass(frozen=True)
class Modulo:
    """Vertex i, counted from 1, weighs i mod `period` + 1, as in the weighted clique literature."""

    period: int

    @property
    def name(self) -> str:
        """For the names of files, where a colon cannot stand."""
        return f"mod{self.period}"

    def weigh(self, graph: Graph) -> Graph:
        return graph.with_weights(np.arange(1, graph.n + 1) % self.period + 1)


@dataclass(frozen=True)
class Uniform:
    """Whole weights from `low` to `high`, which depend only on the edges and on `seed`."""

    low: int
    high: int
    seed: int = 0

    @property
    def name(self) -> str:
        return f"uniform{self.low}to{self.high}" + f"seed{self.seed}" * bool(self.seed)

    def weigh(self, graph: Graph) -> Graph:
        # A digest gives the same stream with every NumPy. With 128 bits a draw, no bias shows.
        key = f"{graph.with_weights(None).hash} {self.seed}".encode()
        stream, span = hashlib.shake_128(key).digest(16 * graph.n), self.high - self.low + 1
        draws = (int.from_bytes(stream[at : at + 16]) for at in range(0, len(stream), 16))
        return graph.with_weights([self.low + draw % span for draw in draws])


Rule = Modulo | Uniform


def is_rule(text: str) -> bool:
    """Whether the text is meant as a rule, even if it is not a valid one."""
    return text.startswith(("mod:", "uniform:"))


def parse_rule(text: str) -> Rule:
    if (match := re.fullmatch(f"mod:{_NUMBER}", text)) and int(match[1]) > 0:
        return Modulo(int(match[1]))
    if match := re.fullmatch(f"uniform:{_NUMBER}:{_NUMBER}(?::{_NUMBER})?", text):
        rule = Uniform(*map(int, match.groups("0")))
        if rule.low <= rule.high:
            return rule
    raise InputError(
        f"'{text}' is not a rule for weights: write {RULES} in whole numbers, with K from 1 and "
        "LOW up to HIGH, as in mod:200 or uniform:1:100"
    )
