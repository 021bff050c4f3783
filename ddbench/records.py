"""The run record: one result, as a frozen object and as a line of JSON."""

from __future__ import annotations

import dataclasses
import json
import operator
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ddbench.interface import TracePoint

SCHEMA = 1

Status = Literal["optimal", "timeout", "memout", "error", "wrong"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """What one solver did on one graph. docs/records.md describes each field."""

    schema: int = SCHEMA
    instance: str
    instance_hash: str
    group: str = ""
    family: str | None = None
    n: int
    m: int
    complement: bool = False
    solver: str
    seed: int = 0
    shuffled: bool = False
    time_limit: float | None = None
    memory_limit: float | None = None
    status: Status
    objective: int
    bound: int
    solution: tuple[Hashable, ...] | None
    verified: bool = True
    cpu_time: float
    wall_time: float
    peak_memory_mb: float | None = None
    stats: Mapping[str, int | float | str] = field(default_factory=dict)
    trace: tuple[TracePoint, ...] = ()
    message: str | None = None
    environment: Mapping[str, Any] = field(default_factory=dict)

    def to_json(self) -> str:
        return json.dumps(vars(self), separators=(",", ":"), allow_nan=False, default=_plain)

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Result:
        values = {key: value for key, value in fields.items() if key in _FIELDS}
        if values.get("solution") is not None:
            values["solution"] = tuple(values["solution"])
        values["trace"] = tuple(map(tuple, values.get("trace", ())))
        return cls(**values)


_FIELDS = frozenset(field.name for field in dataclasses.fields(Result))


def _plain(value: Any) -> int | str:
    """NumPy integers stay numbers; any other label that JSON lacks becomes its text."""
    try:
        return operator.index(value)
    except TypeError:
        return str(value)
