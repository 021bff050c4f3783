"""Sets of graphs: the named suites, and the recipe of each graph in one."""

from __future__ import annotations

import dataclasses
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.options import format_value, require_range, suggest
from ddbench.generators.families import DEFAULT_SETTINGS, FAMILIES, Settings, derive_seed
from ddbench.generators.groups import Group, grid
from ddbench.instances.catalogue import public_suites
from ddbench.instances.weight_rules import Rule, parse_rule

DEFAULT_COUNT = 5

# The lists whose combinations are the groups, with the type of their items.
LISTS = {"families": str, "sizes": int, "densities": float, "sides": int}

# The type of each setting, by name.
SETTINGS = {
    setting.name: int if setting.name == "second_size" else float
    for setting in dataclasses.fields(Settings)
}


@dataclass(frozen=True)
class Recipe:
    """All that decides one graph and its name. No other graph of the suite has a say."""

    group: Group
    number: int
    base_seed: int = 0
    settings: Settings = DEFAULT_SETTINGS
    weights: Rule | None = None

    @property
    def seed(self) -> int:
        return derive_seed(self.group.name, self.base_seed, self.number)

    @property
    def parameters(self) -> dict[str, float]:
        density = {} if self.group.density is None else {"density": self.group.density}
        own = {"n": self.group.n, **density, "number": self.number, "base_seed": self.base_seed}
        rule = dataclasses.asdict(self.weights) if self.weights else {}
        weights = {f"weight_{name}": value for name, value in rule.items()}
        return own | self.group.settings_used(self.settings) | weights

    @property
    def planted_optimum(self) -> int | None:
        return None if self.weights else self.group.model.optimum(self.group.shape(self.settings))

    @property
    def group_name(self) -> str:
        """Changed settings are named, so that a report never averages unlike graphs."""
        changed = [
            f"{name}{format_value(value)}"
            for name, value in self.group.settings_used(self.settings).items()
            if value != getattr(DEFAULT_SETTINGS, name)
        ]
        return "-".join([self.group.name, *changed, *([self.weights.name] if self.weights else [])])

    @property
    def name(self) -> str:
        if not self.group.model.is_random:
            return self.group_name
        seed = f"-s{self.base_seed}" if self.base_seed else ""
        return f"{self.group_name}{seed}-{self.number:02}"

    @property
    def file_name(self) -> str:
        return f"{self.name}.dimacs"

    def graph(self) -> Graph:
        graph = self.group.model.build(self.group.shape(self.settings), self.seed)
        return self.weights.weigh(graph) if self.weights else graph


@dataclass(frozen=True)
class Suite:
    """`count` graphs of each group, or one if the group is not random."""

    groups: tuple[Group, ...]
    count: int
    first_number: int = 1
    base_seed: int = 0
    settings: Settings = DEFAULT_SETTINGS
    description: str = field(default="", compare=False)
    weights: Rule | None = None

    def __post_init__(self) -> None:
        require_range("the count", self.count, 1, 1_000_000)
        require_range("the seed", self.base_seed, 0, 2**64 - 1)
        for group in self.groups:
            group.check(self.settings)

    @cached_property
    def _starts(self) -> list[int]:
        """The place of each group's first graph, and then the number of all graphs."""
        return [0, *accumulate(self.count if group.model.is_random else 1 for group in self.groups)]

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[Recipe]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, place: int) -> Recipe:
        group = bisect_right(self._starts, place) - 1
        number = self.first_number + place - self._starts[group]
        return Recipe(self.groups[group], number, self.base_seed, self.settings, self.weights)


def _groups(names: str) -> tuple[Group, ...]:
    parts = (name.split("-") for name in names.split())
    return tuple(Group(family, int(n), int(density)) for family, n, density in parts)


_TABLE_6 = (
    grid(["ER", "WS", "BA", "HK"], [250, 300], [20, 30])
    + _groups("ERWS-250-20 ERWS-300-21")
    + grid(["ERBA", "ERHK"], [250, 300], [20])
    + _groups("WSBA-250-14 WSBA-300-15 WSHK-250-14 WSHK-300-15 BAHK-250-14 BAHK-300-15")
)

SUITES = {
    # The groups above 20% density make `hybrid` branch on diagrams and call the ILP below them.
    "demo": Suite(
        _groups(
            "ER-70-30 WS-80-30 BA-60-30 HK-60-30 ERWS-100-22 ERBA-90-23 ERHK-104-24 "
            "WSBA-96-14 WSHK-96-14 BAHK-96-14"
        ),
        count=2,
        description="Two small graphs of each of the paper's families",
    ),
    "smoke": Suite(
        grid(FAMILIES, [30], [25]),
        count=1,
        description="One tiny graph of each of the paper's families",
    ),
    "paper-test": Suite(_TABLE_6, count=25, description="The 28 groups of the paper's Table 6"),
    "paper-test-2": Suite(
        _TABLE_6,
        count=25,
        settings=Settings(er_ratio=1.0, second_size=50),
        description="The same groups, with node counts closer to the paper's",
    ),
    # Numbered from 1001, so that graphs made to test a classifier are not its training graphs.
    "paper-train": Suite(
        grid(FAMILIES, [100, 125, 150, 175, 200], [10, 20, 30, 50, 70]),
        count=74,
        first_number=1001,
        description="The paper's training grid for the classifiers",
    ),
}


def named_suite(name: str) -> Suite:
    if name not in SUITES:
        if name in public_suites():
            raise InputError(f"{name} is a public suite: get it with 'ddbench fetch {name}'")
        raise InputError(f"unknown suite {name!r}; {suggest(name, SUITES)}")
    return SUITES[name]


def requested_suite(
    name: str | None,
    lists: Mapping[str, Sequence[Any]],
    count: int | None,
    seed: int,
    settings: Mapping[str, Any],
    weights: str | None = None,
) -> Suite:
    """The suite that the arguments of `generate`, or the keys of an experiment file, ask for.

    `lists` holds those of families, sizes, densities and sides that were given.
    """
    rule = None if weights is None else parse_rule(weights)
    if lists and name is not None:
        raise InputError("give either --suite or --families, --sizes and --densities, not both")
    for title, values in lists.items():
        if not values:
            raise InputError(f"--{title} is empty; give one value or more")
    if lists:
        chosen = Settings(**settings)
        families = [family.upper() for family in lists.get("families", FAMILIES)]
        sizes, densities, sides = map(lists.get, ("sizes", "densities", "sides"))
        suite = Suite(
            grid(families, sizes, densities, chosen, sides), DEFAULT_COUNT, settings=chosen
        )
    else:
        suite = named_suite("demo" if name is None else name)
    return dataclasses.replace(
        suite,
        count=suite.count if count is None else count,
        base_seed=seed,
        settings=dataclasses.replace(suite.settings, **settings),
        weights=rule,
    )
