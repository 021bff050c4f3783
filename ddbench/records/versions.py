"""A record's environment: the machine, and what tells the versions of a solver apart."""

from __future__ import annotations

import dataclasses
import functools
import platform
import subprocess
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import ddbench
from ddbench.records.result import Result

Environment = Mapping[str, Any]
Versions = Mapping[str, Environment]  # by the spec of a solver

# These hold for a solver whatever its options. An option can choose another program or model.
_OF_NAME = ("code", "solver_file", "weighted_command")


@functools.cache
def this_machine() -> dict[str, str]:
    return {
        "cpu": _cpu_name(),
        "os": f"{platform.system()} {platform.release()} {platform.machine()}",
        "python": platform.python_version(),
        "ddbench": ddbench.__version__,
    }


def _cpu_name() -> str:
    if platform.system() == "Darwin":
        command = ["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"]
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()
    info = Path("/proc/cpuinfo")
    for line in info.read_text("utf-8", "replace").splitlines() if info.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()


def solver_name(spec: str) -> str:
    return spec.partition(":")[0]


def version_of(environment: Environment) -> dict[str, str]:
    """All that a user's solver says of itself. A built-in one varies only by its trained model."""
    is_users = "code" in environment or "solver_file" in environment
    return {
        key: str(value)
        for key, value in environment.items()
        if (key not in this_machine() if is_users else key.startswith("classifier_"))
    }


def is_other_version(spec: str, environment: Environment, current: Versions) -> bool:
    """Whether a run was made by another version of one of the `current` specs' solvers."""
    own = version_of(environment)
    if spec in current:
        return _differ(own, version_of(current[spec]), own)
    namesakes = [each for other, each in current.items() if solver_name(other) == solver_name(spec)]
    return bool(namesakes) and all(_differ(own, version_of(each), _OF_NAME) for each in namesakes)


def _differ(first: Environment, second: Environment, keys: Iterable[str]) -> bool:
    if ("code" in first) != ("code" in second):  # nothing shows that it is the same code
        return True
    return any(first[key] != second[key] for key in keys if key in first and key in second)


def named_by_version(results: Sequence[Result]) -> list[Result]:
    """Where a solver has several versions, its runs become NAME@v1, NAME@v2, oldest first."""
    # Records that were read together share one dictionary, which is then compared only once.
    first_runs: dict[tuple[str, int], Result] = {}
    for result in sorted(results, key=lambda result: result.started or ""):
        first_runs.setdefault((result.solver, id(result.environment)), result)
    versions: dict[str, list[dict[str, Environment]]] = defaultdict(list)
    numbers: dict[tuple[str, int], int] = {}
    for key, run in first_runs.items():
        known = versions[solver_name(run.solver)]
        fits = (not is_other_version(run.solver, run.environment, each) for each in known)
        place = next((place for place, fit in enumerate(fits) if fit), len(known))
        if place == len(known):
            known.append({})
        known[place][run.solver] = {**known[place].get(run.solver, {}), **run.environment}
        numbers[key] = place + 1

    def renamed(result: Result) -> Result:
        name, colon, options = result.solver.partition(":")
        if len(versions[name]) == 1:
            return result
        number = numbers[result.solver, id(result.environment)]
        return dataclasses.replace(result, solver=f"{name}@v{number}{colon}{options}")

    return list(map(renamed, results))
