"""Tell the versions of a user's own solver apart, by the digests in its records' environment."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

# The first three hold for a solver whatever its options. An option can choose another program.
_OF_NAME = ("code", "solver_file", "weighted_command")
DIGESTS = (*_OF_NAME, "program", "scripts")


def solver_name(spec: str) -> str:
    return spec.partition(":")[0]


def is_other_version(
    spec: str, environment: Mapping[str, Any], current: Mapping[str, Mapping[str, Any]]
) -> bool:
    """Whether a stored run was made by another version of one of the `current` specs' solvers."""
    for other, digests in current.items():
        if solver_name(other) == solver_name(spec):
            keys = [key for key in (DIGESTS if other == spec else _OF_NAME) if key in digests]
            if any(environment.get(key, digests[key]) != digests[key] for key in keys):
                return True
    return False


def mixed_versions(settings: Iterable[tuple[str, str, str]]) -> list[str]:
    """The solvers that occur in several versions, given each (spec, key, value) of environments."""
    found: dict[tuple[str, str], set[str]] = defaultdict(set)
    for spec, key, value in settings:
        if key in DIGESTS:
            found[solver_name(spec) if key in _OF_NAME else spec, key].add(value)
    return sorted({solver_name(owner) for (owner, _), values in found.items() if len(values) > 1})
