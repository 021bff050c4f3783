"""Sets of graphs: groups, the suites that are made of them, and the recipe of each graph."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

from ddbench.core.errors import InputError
from ddbench.core.graph import MAX_EDGES, MAX_VERTICES, Graph
from ddbench.core.options import format_value, require_range, suggest
from ddbench.core.sense import Value
from ddbench.generators.families import DEFAULT_SETTINGS, FAMILIES, Settings, derive_seed
from ddbench.generators.geometric import filled_sites
from ddbench.generators.models import Model, Shape, model_of, random_state
from ddbench.generators.mutations import mutated
from ddbench.instances.catalogue import public_suites
from ddbench.instances.weight_rules import Rule, parse_rule

logger = logging.getLogger(__name__)

DEFAULT_COUNT = 5

# The types of the items of the lists whose combinations are the groups, and of the settings.
LISTS = {"families": str, "sizes": int, "densities": float, "sides": int}
SETTINGS = {each.name: int if each.name == "second_size" else float for each in fields(Settings)}


class Group(NamedTuple):
    """A family with a size and, where the family takes one, a density."""

    family: str
    n: int
    density: float | None = None  # wanted, in percent

    @property
    def name(self) -> str:
        density = "" if self.density is None else f"-{format_value(self.density)}"
        return f"{self.family}-{self.n}{density}"

    @property
    def model(self) -> Model:
        return model_of(self.family)

    def settings_used(self, settings: Settings) -> dict[str, float]:
        """The settings that shape this group's graphs. A density stands in for a mean degree."""
        usual, used = self.model.default_degree, {}
        if usual is not None and self.density is None:
            used["degree"] = usual if settings.degree is None else settings.degree
        used |= {name: getattr(settings, name) for name in self.model.settings}
        return {name: value for name, value in used.items() if value is not None}

    def shape(self, settings: Settings) -> Shape:
        require_range("a size", self.n, 0, MAX_VERTICES)
        require_range("a density (in percent)", self.density or 0, 0, 100)
        by_density = (self.density or 0) / 100 * max(self.n - 1, 0)
        degree = self.settings_used(settings).get("degree", by_density)
        if self.family == "REG" and self.density is not None:  # n times the degree must be even
            step = 1 + self.n % 2
            degree = step * round(degree / step)
        return Shape(self.n, degree, settings, self.density or 0)

    def check(self, settings: Settings) -> None:
        shape = self.shape(settings)
        if "second_size" in self.model.settings:
            settings.part_sizes(self.n)
        if shape.degree > max(self.n - 1, 0):
            fault = f"a graph of {self.n:,} vertices cannot have a degree of {shape.degree:g}"
            raise InputError(f"{fault}; raise the size or lower --degree")
        if self.model.edges(shape) > MAX_EDGES:
            fault = f"{self.name} would be over the limit of {MAX_EDGES:,} edges"
            raise InputError(f"{fault}; lower the size")


@dataclass(frozen=True)
class Recipe:
    """All that decides one graph and its name. No other graph of the suite has a say."""

    group: Group
    number: int
    base_seed: int = 0
    settings: Settings = DEFAULT_SETTINGS
    weights: Rule | None = None
    mutations: tuple[str, ...] = ()
    shuffled: bool = False  # a search times random numberings, and a family's own may be easier
    order: Mapping[str, Any] | None = field(default=None, compare=False)  # as in its manifest

    @property
    def seed(self) -> int:
        return derive_seed(self.group.name, self.base_seed, self.number)

    @property
    def parameters(self) -> dict[str, float]:
        density = {} if self.group.density is None else {"density": self.group.density}
        own = {"n": self.group.n, **density, "number": self.number, "base_seed": self.base_seed}
        rule = asdict(self.weights) if self.weights else {}
        weights = {f"weight_{name}": value for name, value in rule.items()}
        shuffled = {"shuffled": 1} if self.shuffled else {}
        return own | self.group.settings_used(self.settings) | weights | shuffled

    @property
    def group_name(self) -> str:
        """Changed settings are named, so that a report never averages unlike graphs."""
        used, usual = self.group.settings_used(self.settings), vars(DEFAULT_SETTINGS)
        changed = [f"{name}{format_value(x)}" for name, x in used.items() if x != usual[name]]
        changed += [self.weights.name] if self.weights else []
        changed += ["mutated"] if self.mutations else ["shuffled"] * self.shuffled
        return "-".join([self.group.name, *changed])

    @property
    def name(self) -> str:
        digest = f"-{derive_seed(*self.mutations):012x}"[:9] * bool(self.mutations)
        if not (self.group.model.is_random or self.shuffled):
            return self.group_name + digest
        seed = f"-s{self.base_seed}" if self.base_seed else ""
        return f"{self.group_name}{seed}-{self.number:02}{digest}"

    @property
    def file_name(self) -> str:
        return f"{self.name}.dimacs"

    def graph(self) -> Graph:
        graph = self.group.model.build(self.group.shape(self.settings), self.seed)
        graph = reduce(mutated, self.mutations, graph)
        if self.shuffled:
            order = random_state(derive_seed(self.seed, "shuffled")).permutation(graph.n)
            graph = Graph(graph.n, order[graph.edges])
        return self.weights.weigh(graph) if self.weights else graph

    def optimum(self, digest: str, known: Mapping[str, Value]) -> Value | None:
        """The one that was planted, or else one that is known by the graph's hash."""
        planted = self.group.model.optimum(self.group.shape(self.settings))
        return planted if planted and not (self.weights or self.mutations) else known.get(digest)


@dataclass(frozen=True)
class Suite:
    """`count` graphs of each group, or one if the group is not random."""

    groups: tuple[Group, ...]
    count: int
    description: str = field(default="", compare=False)
    first_number: int = 1
    base_seed: int = 0
    settings: Settings = DEFAULT_SETTINGS
    weights: Rule | None = None

    def __post_init__(self) -> None:
        require_range("the count", self.count, 1, 1_000_000)
        require_range("the seed", self.base_seed, 0, 2**64 - 1)
        for group in self.groups:
            group.check(self.settings)

    def __len__(self) -> int:
        return sum(self.count if group.model.is_random else 1 for group in self.groups)

    def __iter__(self) -> Iterator[Recipe]:
        for group in self.groups:
            count = self.count if group.model.is_random else 1
            for number in range(self.first_number, self.first_number + count):
                yield Recipe(group, number, self.base_seed, self.settings, self.weights)

    def warn_of_unreachable_densities(self) -> None:
        tops = {x: x.model.highest_density(x.shape(self.settings)) for x in self.groups}
        if passed := {x.family: top for x, top in tops.items() if (x.density or 0) > top}:
            ends = ", ".join(f"{family} stops near {top:.0f}%" for family, top in passed.items())
            logger.warning("some densities are out of reach, so they get the nearest: %s", ends)


def grid(
    families: Sequence[str],
    sizes: Sequence[int] | None = None,
    densities: Sequence[float] | None = None,
    settings: Settings = DEFAULT_SETTINGS,
    sides: Sequence[int] | None = None,
) -> tuple[Group, ...]:
    """Every combination, once. A list that is None stands for each family's default.

    `sides` gives the sizes of king's graphs as the sides of their lattices.
    """
    if sides is not None and "KING" not in families:
        raise InputError("--sides is for king's graphs: add --families KING")
    for side in sides or ():
        require_range("a side", side, 1, MAX_VERTICES)
    groups, lattices = [], [filled_sites(side, settings.filling) for side in sides or ()]
    # A manifest writes the density 20.0 as 20, however it was given.
    percents = [int(x) if x % 1 == 0 else x for x in densities or ()]
    for family in families:
        model, own_sizes = model_of(family), lattices if family == "KING" and sides else sizes
        takes_density = model.default_density or (model.default_degree and settings.degree is None)
        own = percents if percents and takes_density else [model.default_density]
        for n, density in product(own_sizes or [model.default_size], own):
            fitted = model.nearest_size(Group(family, n, density).shape(settings))
            if fitted != n:
                logger.warning("%s has no graph of %d vertices, so it gets %d", family, n, fitted)
            groups.append(Group(family, fitted, density))
    if densities is not None and all(group.density is None for group in groups):
        logger.warning("--densities is ignored, as it does not apply to these graphs")
    return tuple(dict.fromkeys(groups))


def _groups(names: str) -> tuple[Group, ...]:
    parts = (name.split("-") for name in names.split())
    return tuple(Group(family, int(n), int(density)) for family, n, density in parts)


_TABLE_6 = (
    grid(["ER", "WS", "BA", "HK"], [250, 300], [20, 30])
    + _groups("ERWS-250-20 ERWS-300-21")
    + grid(["ERBA", "ERHK"], [250, 300], [20])
    + _groups("WSBA-250-14 WSBA-300-15 WSHK-250-14 WSHK-300-15 BAHK-250-14 BAHK-300-15")
)
# The groups above 20% density make `hybrid` branch on diagrams and call the ILP below them.
_DEMO = _groups("ER-70-30 WS-80-30 BA-60-30 HK-60-30 ERWS-100-22 ERBA-90-23 ERHK-104-24")
_DEMO += grid(["WSBA", "WSHK", "BAHK"], [96], [14])
_TRAINING = grid(FAMILIES, [100, 125, 150, 175, 200], [10, 20, 30, 50, 70])

SUITES = {
    "demo": Suite(_DEMO, 2, "Two small graphs of each of the paper's families"),
    "smoke": Suite(grid(FAMILIES, [30], [25]), 1, "One tiny graph of each of the paper's families"),
    "paper-test": Suite(_TABLE_6, 25, "The 28 groups of the paper's Table 6"),
    "paper-test-2": Suite(
        _TABLE_6,
        count=25,
        settings=Settings(er_ratio=1.0, second_size=50),
        description="The same groups, with node counts closer to the paper's",
    ),
    # Numbered from 1001, so that graphs made to test a classifier are not its training graphs.
    "paper-train": Suite(
        _TRAINING, 74, "The paper's training grid for the classifiers", first_number=1001
    ),
}


def requested_suite(given: Mapping[str, Any]) -> Suite:
    """The suite that the keywords of `generate`, or the keys of an experiment file, ask for."""
    lists, settings = ({k: given[k] for k in keys if k in given} for keys in (LISTS, SETTINGS))
    name, rule = given.get("suite"), parse_rule(given["weights"]) if "weights" in given else None
    if lists and name is not None:
        raise InputError("give either --suite or --families, --sizes and --densities, not both")
    if empty := [title for title, values in lists.items() if not values]:
        raise InputError(f"--{empty[0]} is empty; give one value or more")
    if lists:
        chosen = Settings(**settings)
        families = [family.upper() for family in lists.get("families", FAMILIES)]
        sizes, densities, sides = map(lists.get, ("sizes", "densities", "sides"))
        groups = grid(families, sizes, densities, chosen, sides)
        suite = Suite(groups, DEFAULT_COUNT, settings=chosen)
    elif (name := "demo" if name is None else name) in SUITES:
        suite = SUITES[name]
    elif name in public_suites():
        raise InputError(f"{name} is a public suite: get it with 'ddbench fetch {name}'")
    else:
        raise InputError(f"unknown suite {name!r}; {suggest(name, SUITES)}")
    count, chosen = given.get("count", suite.count), replace(suite.settings, **settings)
    return replace(
        suite, count=count, base_seed=given.get("seed", 0), settings=chosen, weights=rule
    )
