"""Every family of graphs: its sizes, its settings and how it is built."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from typing import Any, NamedTuple

from numpy.random import RandomState

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.options import suggest
from ddbench.generators import codes, core, families, geometric, planted
from ddbench.generators.families import Settings


class Shape(NamedTuple):
    """What is asked of one graph. `degree` is the mean degree, for the models that take one."""

    n: int
    degree: float
    settings: Settings
    density: float = 0  # in percent


class Model(NamedTuple):
    build: Callable[[Shape, int], Graph]  # from a seed
    default_size: int
    # An estimate, to refuse a graph that is too large.
    edges: Callable[[Shape], float] = lambda shape: shape.n * shape.degree / 2
    settings: tuple[str, ...] = ()
    default_degree: float | None = None  # a density may be given in place of a degree
    default_density: float | None = None
    nearest_size: Callable[[Shape], int] = lambda shape: shape.n
    optimum: Callable[[Shape], int | None] = lambda shape: None
    highest_density: Callable[[Shape], float] = lambda shape: 100.0
    is_random: bool = True  # a family of codes has one graph of each size


def random_state(seed: int) -> RandomState:
    """NumPy promises that this generator, unlike its newer ones, keeps what a seed gives."""
    return RandomState(divmod(seed, 2**32))


def _drawn(draw: Callable[..., Graph], settings: tuple[str, ...], **fields: Any) -> Model:
    """`draw` takes n, the mean degree if the model has one, these settings, and a generator."""

    def build(shape: Shape, seed: int) -> Graph:
        degree = [shape.degree] * ("default_degree" in fields)
        values = (getattr(shape.settings, name) for name in settings)
        return draw(shape.n, *degree, *values, random_state(seed))

    return Model(build, settings=settings, **fields)


def _of_the_paper(family: str) -> Model:
    return Model(
        lambda s, seed: families.generate_graph(family, s.n, s.density, seed, s.settings),
        default_size=100,
        settings=families.settings_of(family),
        default_density=20,
        highest_density=lambda shape: families.highest_density(family, shape.n, shape.settings),
    )


def _regular(shape: Shape, seed: int) -> Graph:
    import networkx as nx

    n, degree = shape.n, round(shape.degree)
    if degree > (n - 1) / 2 > 0:  # pairing the edges' ends at random often fails in a dense graph
        return _regular(Shape(n, n - 1 - degree, shape.settings), seed).complement()
    if degree == 0:
        return Graph(n)
    draw = random.Random(random_state(seed).bytes(16))
    return Graph(n, list(nx.random_regular_graph(degree, n, draw).edges))


def _regular_size(shape: Shape) -> int:
    if (stated := shape.settings.degree) is not None and stated % 1:
        raise InputError(f"the degree of a regular graph is a whole number, not {stated:g}")
    return shape.n + shape.n * round(shape.degree) % 2  # the degrees add up to an even number


def _rb_edges(shape: Shape) -> float:
    (cliques, size), settings = planted.rb_shape(shape.n, shape.settings.alpha), shape.settings
    constraints = planted.rb_constraints(cliques, settings.alpha, settings.tightness)
    return (cliques / 2 + constraints * settings.tightness) * size * size


def _sat_edges(shape: Shape) -> float:
    variables = planted.sat_variables(shape.n // 3, shape.settings.clause_ratio)
    return shape.n + shape.n**2 / (4 * variables)


def _code(family: str) -> Model:
    errors = int(family[0])
    return Model(
        lambda shape, _: codes.code_graph(family, shape.n),
        default_size=128,
        edges=lambda shape: shape.n * (shape.n.bit_length() / 2) ** (2 * errors) / 2,
        nearest_size=lambda shape: 1 << round(math.log2(max(shape.n, 4))),
        is_random=False,
    )


MODELS = {
    **{family: _of_the_paper(family) for family in families.FAMILIES},
    "RB": _drawn(
        planted.model_rb,
        ("alpha", "tightness"),
        default_size=450,
        edges=_rb_edges,
        nearest_size=lambda shape: math.prod(planted.rb_shape(shape.n, shape.settings.alpha)),
        optimum=lambda shape: planted.rb_shape(shape.n, shape.settings.alpha)[0],
    ),
    "SAT": _drawn(
        planted.planted_sat,
        ("clause_ratio",),
        default_size=1278,
        edges=_sat_edges,
        nearest_size=lambda shape: 3 * max(1, round(shape.n / 3)),
        optimum=lambda shape: shape.n // 3,
    ),
    "REG": Model(_regular, default_size=300, default_degree=3, nearest_size=_regular_size),
    "HYP": _drawn(
        geometric.hyperbolic,
        ("exponent",),
        default_size=1000,
        default_degree=10,
        highest_density=lambda _: geometric.HIGHEST_HYPERBOLIC_DENSITY,
    ),
    "UD": _drawn(geometric.unit_disk, (), default_size=1000, default_degree=10),
    "KING": _drawn(
        geometric.diluted_kings,
        ("filling",),
        default_size=180,
        edges=lambda shape: 4 * shape.n / shape.settings.filling,  # those of the full lattice
    ),
    "CORE": _drawn(core.core_and_fringe, (), default_size=600, edges=lambda s: s.n**2 / 8),
    **{family: _code(family) for family in codes.CHANNELS},
}


def model_of(family: str) -> Model:
    if family not in MODELS:
        raise InputError(f"unknown family {family!r}; {suggest(family, MODELS)}")
    return MODELS[family]
