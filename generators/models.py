"""Every family of graphs: its sizes, its settings and how it is built."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

from numpy.random import RandomState

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.options import suggest
from ddbench.generators import codes, families, geometric, planted
from ddbench.generators.families import Settings


@dataclass(frozen=True)
class Shape:
    """What is asked of one graph. `degree` is the mean degree, for the models that take one."""

    n: int
    degree: float
    settings: Settings
    density: float = 0  # in percent


@dataclass(frozen=True)
class Model:
    build: Callable[[Shape, int], Graph]  # from a seed
    default_size: int
    edges: Callable[[Shape], float]  # an estimate, to refuse a graph that is too large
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


def _edges_by_degree(shape: Shape) -> float:
    return shape.n * shape.degree / 2


def _of_the_paper(family: str) -> Model:
    return Model(
        lambda s, seed: families.generate_graph(family, s.n, s.density, seed, s.settings),
        default_size=100,
        edges=_edges_by_degree,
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


def _rb_shape(shape: Shape) -> tuple[int, int]:
    return planted.rb_shape(shape.n, shape.settings.alpha)


def _rb_edges(shape: Shape) -> float:
    (cliques, size), settings = _rb_shape(shape), shape.settings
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
    "RB": Model(
        lambda s, seed: planted.model_rb(
            s.n, s.settings.alpha, s.settings.tightness, random_state(seed)
        ),
        default_size=450,
        edges=_rb_edges,
        settings=("alpha", "tightness"),
        nearest_size=lambda shape: math.prod(_rb_shape(shape)),
        optimum=lambda shape: _rb_shape(shape)[0],
    ),
    "SAT": Model(
        lambda s, seed: planted.planted_sat(s.n, s.settings.clause_ratio, random_state(seed)),
        default_size=1278,
        edges=_sat_edges,
        settings=("clause_ratio",),
        nearest_size=lambda shape: 3 * max(1, round(shape.n / 3)),
        optimum=lambda shape: shape.n // 3,
    ),
    "REG": Model(
        _regular,
        default_size=300,
        edges=_edges_by_degree,
        default_degree=3,
        nearest_size=_regular_size,
    ),
    "HYP": Model(
        lambda s, seed: geometric.hyperbolic(
            s.n, s.degree, s.settings.exponent, random_state(seed)
        ),
        default_size=1000,
        edges=_edges_by_degree,
        settings=("exponent",),
        default_degree=10,
        highest_density=lambda _: geometric.HIGHEST_HYPERBOLIC_DENSITY,
    ),
    "UD": Model(
        lambda s, seed: geometric.unit_disk(s.n, s.degree, random_state(seed)),
        default_size=1000,
        edges=_edges_by_degree,
        default_degree=10,
    ),
    "KING": Model(
        lambda s, seed: geometric.diluted_kings(s.n, s.settings.filling, random_state(seed)),
        default_size=180,
        edges=lambda shape: 4 * shape.n / shape.settings.filling,  # those of the full lattice
        settings=("filling",),
    ),
    **{family: _code(family) for family in codes.CHANNELS},
}


def model_of(family: str) -> Model:
    if family not in MODELS:
        raise InputError(f"unknown family {family!r}; {suggest(family, MODELS)}")
    return MODELS[family]
