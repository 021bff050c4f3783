"""A group of graphs: a family with a size and, where the family takes one, a density."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from ddbench.core.errors import InputError
from ddbench.core.graph import MAX_EDGES, MAX_VERTICES
from ddbench.core.options import format_value, require_range
from ddbench.generators.families import DEFAULT_SETTINGS, Settings
from ddbench.generators.geometric import filled_sites
from ddbench.generators.models import Model, Shape, model_of

logger = logging.getLogger(__name__)


class Group(NamedTuple):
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
        """The settings that shape this group's graphs."""
        used = {"degree": self._stated_degree(settings)}
        used |= {name: getattr(settings, name) for name in self.model.settings}
        return {name: value for name, value in used.items() if value is not None}

    def check(self, settings: Settings) -> None:
        shape = self.shape(settings)
        if "second_size" in self.model.settings:
            settings.part_sizes(self.n)
        if shape.degree > max(self.n - 1, 0):
            raise InputError(
                f"a graph of {self.n:,} vertices cannot have a degree of {shape.degree:g}; "
                "raise the size or lower --degree"
            )
        if self.model.edges(shape) > MAX_EDGES:
            raise InputError(
                f"{self.name} would be over the limit of {MAX_EDGES:,} edges; lower the size"
            )

    def _stated_degree(self, settings: Settings) -> float | None:
        """The mean degree, if the family takes one and no density stands in for it."""
        default = self.model.default_degree
        if default is None or self.density is not None:
            return None
        return default if settings.degree is None else settings.degree

    def shape(self, settings: Settings) -> Shape:
        require_range("a size", self.n, 0, MAX_VERTICES)
        require_range("a density (in percent)", self.density or 0, 0, 100)
        by_density = (self.density or 0) / 100 * max(self.n - 1, 0)
        degree = self._stated_degree(settings) or by_density
        if self.family == "REG" and self.density is not None:  # n times the degree must be even
            step = 1 + self.n % 2
            degree = step * round(degree / step)
        return Shape(self.n, degree, settings, self.density or 0)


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
    groups = []
    for family in families:
        model, own_sizes = model_of(family), sizes
        if family == "KING" and sides is not None:
            own_sizes = [filled_sites(side, settings.filling) for side in sides]
        own_densities = _densities(model, densities, settings)
        for n, density in product(own_sizes or [model.default_size], own_densities):
            groups.append(_fitted(Group(family, n, density), settings))
    if densities is not None and all(group.density is None for group in groups):
        logger.warning("--densities is ignored, as it does not apply to these graphs")
    return tuple(dict.fromkeys(groups))


def _densities(
    model: Model, densities: Sequence[float] | None, settings: Settings
) -> Sequence[float | None]:
    is_for_a_degree = model.default_degree is not None and settings.degree is None
    if densities is None or not (model.default_density or is_for_a_degree):
        return [model.default_density]
    # A manifest writes the density 20.0 as 20, however it was given.
    return [int(density) if density % 1 == 0 else density for density in densities]


def _fitted(group: Group, settings: Settings) -> Group:
    if (n := group.model.nearest_size(group.shape(settings))) != group.n:
        logger.warning("%s has no graph of %d vertices, so it gets %d", group.family, group.n, n)
    return group._replace(n=n)
