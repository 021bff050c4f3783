"""Random knapsacks, after Pisinger, and random time windows, after Dumas and others."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Mapping
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import RandomState  # NumPy promises never to change what it draws from a seed

from ddbench.core.errors import InputError
from ddbench.core.options import require_range, suggest
from ddbench.core.outputs import Output
from ddbench.formats.number_files import text_of
from ddbench.problems import problem_named
from ddbench.problems.knapsack import Items
from ddbench.problems.problem import Instance
from ddbench.problems.tsptw import Stops

_RANGE = 1000  # of an item's weight
_SIDE = 50  # of the square that the stops lie in


def _items(family: str, n: int, chance: RandomState) -> Items:
    """The knapsack holds half of the weight."""
    weight, free = chance.randint(1, _RANGE + 1, (2, n), np.int64)
    near = np.maximum(weight + chance.randint(-_RANGE // 10, _RANGE // 10 + 1, n, np.int64), 1)
    profit = {"uncorrelated": free, "weak": near, "strong": weight + _RANGE // 10}[family]
    return Items(profit, weight, int(weight.sum()) // 2)


def _stops(width: int, n: int, chance: RandomState) -> Stops:
    """Each window lies around the time at which a random tour comes, so that one is feasible."""
    points = chance.randint(0, _SIDE + 1, (n, 2), np.int64)
    travel = np.ceil(np.sqrt(((points[:, None] - points) ** 2).sum(axis=2))).astype(np.int64)
    tour, times = np.append(chance.permutation(n - 1) + 1, 0), np.zeros(n, np.int64)
    times[tour] = np.cumsum(travel[np.roll(tour, 1), tour])
    before, after = chance.randint(0, width + 1, (2, n), np.int64)
    opens = np.maximum(times - before, 0) * (np.arange(n) > 0)
    return Stops(travel, opens, times + after)


FAMILIES: dict[str, dict[str, Callable[[int, RandomState], Items | Stops]]] = {
    "knapsack": {name: partial(_items, name) for name in ("uncorrelated", "weak", "strong")},
    "tsptw": {
        "narrow": partial(_stops, 50),
        "medium": partial(_stops, 150),
        "wide": partial(_stops, 300),
    },
}
_SIZES = {"knapsack": (200, 10**6), "tsptw": (40, 2000)}  # the default, and the largest


class GeneratedInstances(list[Instance]):
    written = 0  # the files that `generate` added to its `out` folder


def generate_instances(
    problem: str, given: Mapping[str, Any], folder: Path | None
) -> GeneratedInstances:
    """Every combination of family and size. `given` has the keywords of `generate` that are set."""
    for key in given.keys() - {"problem", "families", "sizes", "count", "seed", "force"}:
        raise InputError(f"--{key.replace('_', '-')} does not apply to the problem {problem}")
    known, (size, largest), made = FAMILIES[problem], _SIZES[problem], GeneratedInstances()
    require_range("--count", count := given.get("count", 5), 1)
    require_range("--seed", seed := given["seed"], 0, 2**32 - 1)
    families, sizes = given.get("families", known), given.get("sizes", [size])
    for family, n, number in product(map(str.lower, families), sizes, range(1, count + 1)):
        if family not in known:
            raise InputError(f"{problem} has no family {family!r}; {suggest(family, known)}")
        require_range("--sizes", n, 1, largest)
        group = f"{family}-{n}"
        data = known[family](n, RandomState([zlib.crc32(group.encode()), seed, number]))
        made.append(
            Instance(f"{group}-s{seed}-{number}", problem_named(problem), data, group, family)
        )
    if folder is not None:
        files = {f"{each.name}.txt": text_of(each.data) for each in made}
        made.written = sum(not (folder / name).exists() for name in files)
        Output("an instance", folder, lambda *_: False, given["force"]).write(files)
    return made
