"""Write a question about a graph for general solvers: as LP, MPS, OPB or WCNF.

The variable xi is 1 if vertex i, counted from 1, is in the solution. Nothing is presolved, so the
file owes nothing to our solvers. Only LP has a way to maximise that every reader follows.
"""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from ddbench.core.graph import Graph
from ddbench.core.sense import Sense
from ddbench.core.weights import MAX_DIGITS
from ddbench.formats.writers import weight_texts
from ddbench.problems.vertex_sets import VertexSetProblem

_TERMS_IN_A_LINE = 10  # readers of LP limit its length
_MARKER = "'MARKER'"


@dataclass(frozen=True)
class Program:
    """A solution holds at most one vertex of each row or, if it is a cover, all but one."""

    problem: VertexSetProblem
    graph: Graph
    rows: list[list[int]]

    def encoded(self, format: str) -> Iterator[bytes]:
        lines = {"lp": self._lp, "mps": self._mps, "opb": self._opb, "wcnf": self._wcnf}[format]()
        return (f"{line}\n".encode() for line in lines)

    def _lp(self) -> Iterator[str]:
        yield from self._comments("\\", "The optimum is the objective.")
        yield "Maximize" if self._is_max else "Minimize"
        yield " value:"
        yield from (f" {weight:+} x{v}" for v, weight in enumerate(self._weights(), 1))
        yield "Subject To"
        for number, row in enumerate(self._some_rows, 1):
            terms = (" +" if k % _TERMS_IN_A_LINE else "\n +" for k in range(1, len(row)))
            total = "".join(f"{plus} x{v + 1}" for plus, v in zip(["", *terms], row, strict=True))
            yield f" r{number}:{total} {'<=' if self._is_max else '>='} {self._limit(row)}"
        yield "Binaries"
        yield from (f" x{v + 1}" for v in range(self.graph.n))
        yield "End"

    def _mps(self) -> Iterator[str]:
        """The fields stand in their fixed columns as far as they fit, and are free MPS too."""
        rows = {f"r{number}": row for number, row in enumerate(self._some_rows, 1)}
        columns = [[("value", -self.problem.sense.sign * weight)] for weight in self._weights()]
        for name, row in rows.items():
            for v in row:
                columns[v].append((name, Decimal(1)))
        yield from self._comments("*", f"The optimum is {'minus ' * self._is_max}the objective.")
        yield from ("NAME          graph", "ROWS", " N  value")
        yield from (f" {'L' if self._is_max else 'G'}  {name}" for name in rows)
        yield from ("COLUMNS", f"    {'MARKER':10}{_MARKER:25}'INTORG'")
        for v, column in enumerate(columns, 1):
            yield from (f"    x{v:<8} {name:9} {entry}" for name, entry in column)
        yield from (f"    {'MARKER':10}{_MARKER:25}'INTEND'", "RHS")
        yield from (f"    {'rhs':9} {name:9} {self._limit(row)}" for name, row in rows.items())
        yield "BOUNDS"
        yield from (f" UP {'bound':9} x{v + 1:<8} 1" for v in range(self.graph.n))
        yield "ENDATA"

    def _opb(self) -> Iterator[str]:
        (costs, unit), sign = self._whole_costs(), -self.problem.sense.sign
        yield f"* #variable= {self.graph.n} #constraint= {len(self._some_rows)}"
        yield from self._comments("*", f"The optimum is objective * {unit}.")
        yield f"min: {' '.join(f'{cost:+} x{v}' for v, cost in enumerate(costs, 1))} ;"
        for row in self._some_rows:
            yield f"{' '.join(f'{sign:+} x{v + 1}' for v in row)} >= {sign * self._limit(row)} ;"

    def _wcnf(self) -> Iterator[str]:
        """Its rows must be pairs. This form, with a header, is read by old and new solvers."""
        (costs, unit), sign = self._whole_costs(), -self.problem.sense.sign
        soft = [(abs(cost), -v if cost > 0 else v) for v, cost in enumerate(costs, 1) if cost]
        top, gains = sum(map(abs, costs)) + 1, -sum(cost for cost in costs if cost < 0)
        yield from self._comments("c", f"The optimum is (cost - {gains}) * {unit}.")
        yield f"p wcnf {self.graph.n} {len(self.rows) + len(soft)} {top}"
        yield from (f"{top} {sign * (u + 1)} {sign * (v + 1)} 0" for u, v in self.rows)
        yield from (f"{weight} {literal} 0" for weight, literal in soft)

    @property
    def _is_max(self) -> bool:
        return self.problem.sense is Sense.MAX

    @property
    def _some_rows(self) -> list[list[int]]:
        """Some readers need a row, so a graph without any gets one that says nothing."""
        return self.rows or [[0]]

    def _limit(self, row: list[int]) -> int:
        return 1 if self._is_max else len(row) - 1

    def _weights(self) -> list[Decimal]:
        return list(map(Decimal, weight_texts(self.graph) or ["1"] * self.graph.n))

    def _whole_costs(self) -> tuple[list[int], str]:
        """What to minimise, and what one unit of that is worth. Only floats are rounded."""
        weights, sign, places = self._weights(), -self.problem.sense.sign, self.graph.decimals
        if self.graph.has_floats:
            places = MAX_DIGITS - 1 - Decimal(sum(map(abs, weights))).adjusted()
        unit = f"{Decimal(sign).scaleb(-places)}" + ", but for rounding" * self.graph.has_floats
        return [sign * round(weight.scaleb(places)) for weight in weights], unit

    def _comments(self, mark: str, optimum: str) -> Iterable[str]:
        yield f"{mark} {self.problem.title}. Variable i is 1 if vertex i is in the solution."
        yield f"{mark} {optimum}"
        for v, label in enumerate(self.graph.labels, 1):
            # SCIP takes "Obj. scale" in a comment for an instruction.
            name = json.dumps(str(label)).replace("Obj.", "Obj\\u002e")
            lines = () if name == f'"{v}"' else textwrap.wrap(f"Vertex {v} is {name}")
            yield from (f"{mark} {line}" for line in lines)
