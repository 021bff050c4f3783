"""The run record: one result, as a frozen object and as a line of JSON."""

from __future__ import annotations

import html
import json
import math
import operator
import reprlib
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, NamedTuple, get_args

from msgspec import Meta

from ddbench.core.checks import from_fields
from ddbench.core.sense import Sense, Value
from ddbench.problems import CLIQUE, COVER, INDEPENDENT_SET, instance_id, noun_of

# A record has the lowest schema that holds it, so that a release which would misread it refuses
# it, and still reads all others.
SCHEMA, WEIGHTED_SCHEMA, PARALLEL_SCHEMA, PROBLEM_SCHEMA, REQUEST_SCHEMA = 1, 2, 3, 4, 5
WEIGHTED_FIELDS = ("weighted", "total_weight", "size")
_REQUEST_FIELDS = ("include", "exclude", "target", "pool")
_VALUE_FIELDS = {"objective", "bound", "trace", "trivial", "challenge"}
# Where there is no solution or no bound, the value is infinite, and JSON has no such number.
_TO_JSON = {math.inf: "inf", -math.inf: "-inf"}
_FROM_JSON = {text: value for value, text in _TO_JSON.items()}
_LABELS_SHOWN = 20

Answered = Literal["optimal", "infeasible", "reached", "unreachable", "timeout"]
Status = Literal[Answered, "memout", "error", "wrong"]
ANSWERED = get_args(Answered)
Point = tuple[Value, Value]  # an objective and a bound
Seconds = Annotated[float, Meta(ge=0, le=sys.float_info.max)]


class RunKey(NamedTuple):
    """Two records with the same key are records of the same run."""

    instance_hash: str
    solver: str
    seed: int
    shuffled: bool
    time_limit: float | None
    memory_limit: float | None
    threads: int
    problem: str


@dataclass(frozen=True, kw_only=True)
class Result:
    """What one solver did on one instance.

    `status` is "optimal", "timeout", "memout", "error" or "wrong". `solution` is the best one
    found, in the graph's own labels, `objective` is its size, and `bound` is a bound on the
    optimum: an upper one if `sense` is "max", and a lower one if it is "min". If the run is
    `weighted`, these two are weights, and the number of vertices is in `size`. With a `target`,
    "reached" or "unreachable" stands for "optimal". docs/records.md describes every field.
    """

    # Stored records are checked against these annotations as they are read.
    schema: int = SCHEMA
    problem: str = INDEPENDENT_SET
    sense: Sense = Sense.MAX
    instance: str
    instance_hash: str
    group: str = ""
    family: str | None = None
    n: int
    m: int
    complement: bool = False
    weighted: bool = False
    total_weight: Value | None = None  # of the vertices that weigh more than 0
    solver: str
    seed: int = 0
    shuffled: bool = False
    time_limit: float | None = None
    memory_limit: float | None = None
    threads: Annotated[int, Meta(ge=1)] = 1
    status: Status
    objective: Value
    bound: Value
    size: int | None = None  # None if a weighted run has no verified set
    solution: tuple[Any, ...] | None
    positions: tuple[int, ...] | None = None  # the set numbered from 1, if its labels differ
    verified: bool = True
    cpu_time: Seconds
    wall_time: Seconds
    peak_memory_mb: float | None = None
    stats: Mapping[str, Any] = field(default_factory=dict)
    trace: tuple[tuple[float, Value, Value], ...] = ()
    message: str | None = None
    log: str | None = None
    started: str | None = None
    command: str | None = None
    environment: Mapping[str, Any] = field(default_factory=dict)
    optimum: Value | None = None  # if it was known before the run, as from the graph's manifest
    challenge: Point | None = None  # what a brief run of our own solver found
    trivial: Point | None = None  # what holds with no solver; `start` gives it for every record
    include: tuple[Any, ...] | None = None
    exclude: tuple[Any, ...] | None = None
    target: Value | None = None
    pool: tuple[tuple[Any, ...], ...] | None = None

    def __post_init__(self) -> None:
        if (self.include, self.target, self.pool) != (None, None, None):
            object.__setattr__(self, "schema", max(self.schema, REQUEST_SCHEMA))
        if self.threads > 1:
            object.__setattr__(self, "schema", max(self.schema, PARALLEL_SCHEMA))
        if self.problem != INDEPENDENT_SET:
            object.__setattr__(self, "schema", max(self.schema, PROBLEM_SCHEMA))
        elif self.weighted:
            object.__setattr__(self, "schema", max(self.schema, WEIGHTED_SCHEMA))
        elif isinstance(self.objective, float):
            raise ValueError("it has no valid 'objective'")
        elif isinstance(self.bound, float):
            raise ValueError("it has no valid 'bound'")
        if not self.weighted and self.problem in (INDEPENDENT_SET, CLIQUE, COVER):
            object.__setattr__(self, "size", self.objective)

    @property
    def key(self) -> RunKey:
        limits = self.time_limit, self.memory_limit, self.threads, self.problem
        solver = " ".join((self.solver, *self._aim))
        return RunKey(self.instance_hash, solver, self.seed, self.shuffled, *limits)

    @property
    def instance_id(self) -> str:
        """Runs can be compared only if they have the same."""
        return instance_id(self.problem, self.instance_hash)

    @property
    def start(self) -> Point:
        """The objective and the bound before the solver has reported anything."""
        return self.trivial or (0, self.n if self.total_weight is None else self.total_weight)

    @property
    def title(self) -> str:
        """The name of the graph that was solved, for a sentence."""
        return f"the complement of {self.instance}" if self.complement else self.instance

    @property
    def contender(self) -> str:
        """The solver's spec, with what else sets its runs apart. Reports go by it."""
        notes = self._aim if self.threads == 1 else (f"{self.threads} threads", *self._aim)
        return f"{self.solver} ({', '.join(notes)})" if notes else self.solver

    @property
    def _aim(self) -> tuple[str, ...]:
        target = () if self.target is None else (f"target {self.target}",)
        return target if self.pool is None else (*target, "with a pool")

    def to_json(self) -> str:
        """The record as one line of JSON, as it is stored in `runs.jsonl`."""
        fields = dict(vars(self))
        optional = "challenge", "trivial", *_REQUEST_FIELDS
        unused = [name for name in optional if getattr(self, name) is None]
        if self.problem == INDEPENDENT_SET:
            unused += ["sense", *WEIGHTED_FIELDS * (not self.weighted)]
        else:
            fields |= {name: _translated(getattr(self, name), _TO_JSON) for name in _VALUE_FIELDS}
        fields = {name: value for name, value in fields.items() if name not in unused}
        if self.positions is not None and self.solution is not None:
            fields = fields | {"solution": [_plain(label) for label in self.solution]}
        for name in {"include", "exclude"} & fields.keys():
            fields[name] = list(map(_plain, fields[name]))
        if self.pool:
            fields["pool"] = [list(map(_plain, solution)) for solution in self.pool]
        return json.dumps(fields, separators=(",", ":"), allow_nan=False, default=_plain)

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Result:
        """Rebuild a result from the parsed JSON of `to_json`, or raise ValueError.

        Unknown fields are ignored, so records of later releases open too.
        """
        if fields.get("problem", INDEPENDENT_SET) != INDEPENDENT_SET:
            values = _VALUE_FIELDS & fields.keys()
            fields = {**fields, **{name: _translated(fields[name], _FROM_JSON) for name in values}}
        return from_fields(cls, {"solution": None, **fields})

    def __repr__(self) -> str:
        names: tuple[str, ...] = ("instance", "solver", "status", "objective", "bound")
        names += (*["size"] * self.weighted, "cpu_time", "message")
        shown = [
            f"{name}={value!r}" for name in names if (value := getattr(self, name)) is not None
        ]
        members = "None" if self.solution is None else f"({_first_labels(self.solution)})"
        return f"Result({', '.join(shown)}, solution={members})"

    def __str__(self) -> str:
        return "\n".join(f"{title:10}{text}" for title, text in self._summary())

    def _repr_html_(self) -> str:
        """The table that Jupyter shows."""
        left = 'style="text-align: left"'
        rows = [
            f"<tr><th {left}>{title}</th><td {left}>{html.escape(text)}</td></tr>"
            for title, text in self._summary()
        ]
        # The classes keep MathJax from typesetting whatever stands between two dollar signs.
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'

    def _summary(self) -> list[tuple[str, str]]:
        members = "none shown" if self.solution is None else _first_labels(self.solution)
        value = f"{self.objective:,}{'' if self.verified else ' (unverified)'}"
        size = "unknown" if self.size is None else f"{self.size:,}"
        rows = {
            **({} if self.problem == INDEPENDENT_SET else {"Problem": self.problem}),
            "Graph": f"{self.title} (n = {self.n:,}, m = {self.m:,})",
            "Solver": self.contender,
            "Status": f"{self.status}: {self.message}" if self.message else self.status,
            "Weight" if self.weighted else "Size": value,
            "Bound": f"{self.bound:,}",
            **({"Size": size} if self.weighted else {}),
            "Time": f"{self.cpu_time:,.3f} s CPU, {self.wall_time:,.3f} s wall",
            noun_of(self.problem).capitalize(): members or "empty",
            **({} if self.pool is None else {"Pool": f"{len(self.pool):,} solutions"}),
        }
        return [(title, text if text.isprintable() else repr(text)) for title, text in rows.items()]


def _translated(value: Any, spelling: Mapping[Any, Any]) -> Any:
    if isinstance(value, tuple | list):
        return [_translated(item, spelling) for item in value]
    return spelling.get(value, value)


def _first_labels(solution: tuple[Any, ...]) -> str:
    shown = [reprlib.repr(label) for label in solution[:_LABELS_SHOWN]]
    hidden = len(solution) - len(shown)
    return ", ".join([*shown, f"... {hidden:,} more"] if hidden else shown)


def _plain(label: Any) -> Any:
    """NumPy integers stay numbers; any other label that JSON lacks becomes its text."""
    if isinstance(label, float) and abs(label) < float("inf"):
        return label
    try:
        return operator.index(label)
    except TypeError:
        return str(label)
