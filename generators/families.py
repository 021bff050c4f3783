"""The paper's ten families of random graphs, each aimed at a density."""

from __future__ import annotations

import hashlib
import math
import random
from dataclasses import dataclass

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.graph import MAX_VERTICES, Graph
from ddbench.core.options import require_range

FAMILIES = ("ER", "WS", "BA", "HK", "ERWS", "ERBA", "ERHK", "WSBA", "WSHK", "BAHK")


@dataclass(frozen=True)
class Settings:
    """What the paper leaves open about its families, and the parameters of the other families."""

    rewiring: float = 0.3  # WS: the probability that a ring edge moves
    triad: float = 0.5  # HK: the probability that a new edge closes a triangle
    link_fraction: float = 0.01  # mixed: the share of pairs across the parts that are edges
    er_ratio: float = 1.85  # mixed: an ER part's density over its partner's
    second_size: int | None = None  # mixed: the vertices of the second part, if not half
    alpha: float = 0.8  # RB: k cliques have k ** alpha vertices each
    tightness: float = 0.25  # RB: the share of two cliques' pairs that a constraint joins
    clause_ratio: float = 4.26  # SAT: clauses over variables
    degree: float | None = None  # REG, HYP, UD: the mean degree, if not the family's default
    exponent: float = 2.5  # HYP: of the power law that the degrees follow
    filling: float = 0.8  # KING: the share of the lattice's sites that are vertices

    def __post_init__(self) -> None:
        require_range("the rewiring probability", self.rewiring, 0, 1)
        require_range("the triad probability", self.triad, 0, 1)
        require_range("the link fraction", self.link_fraction, 0, 1)
        require_range("the ER ratio", self.er_ratio, 0.001, 1000)
        if self.second_size is not None:
            require_range("the second part's size", self.second_size, 1, MAX_VERTICES)
        require_range("alpha", self.alpha, 0.1, 2)
        require_range("the tightness", self.tightness, 0.01, 0.99)
        require_range("the clause ratio", self.clause_ratio, 0.1, 1000)
        require_range("the degree", self.degree or 0, 0, MAX_VERTICES)
        require_range("the exponent", self.exponent, 2.05, 20)
        require_range("the filling (a share, such as 0.8)", self.filling, 0.01, 1)

    def part_sizes(self, n: int) -> tuple[int, int]:
        """The numbers of vertices in the two parts of a mixed graph."""
        if (second := self.second_size) is not None and second >= n:
            raise InputError(f"a graph of {n:,} vertices cannot have a second part of {second:,}")
        return (n // 2, n - n // 2) if second is None else (n - second, second)


DEFAULT_SETTINGS = Settings()


def generate_graph(
    family: str, n: int, density_percent: float, seed: int, settings: Settings = DEFAULT_SETTINGS
) -> Graph:
    """A graph that depends on nothing but these arguments, as near the density as it can be."""
    build = _mixed if len(_models(family)) == 2 else _pure
    return build(family, n, density_percent / 100, seed, settings)


def settings_of(family: str) -> tuple[str, ...]:
    """The names of the settings that shape a family's graphs."""
    models = _models(family)
    is_mixed = len(models) == 2
    used = {
        "rewiring": "WS" in models,
        "triad": "HK" in models,
        "link_fraction": is_mixed,
        "er_ratio": is_mixed and "ER" in models,
        "second_size": is_mixed,
    }
    return tuple(name for name, is_used in used.items() if is_used)


def highest_density(family: str, n: int, settings: Settings = DEFAULT_SETTINGS) -> float:
    """The density, in percent, past which the family's graphs get no denser."""
    models, pairs = _models(family), _pairs(n)
    sizes = settings.part_sizes(n) if len(models) == 2 else (n,)
    missing = sum(_pairs(k) - _capacity(model, k) for model, k in zip(models, sizes, strict=True))
    return 100 * (1 - missing / pairs) if pairs else 100.0


def derive_seed(*parts: object) -> int:
    """A seed that is the same in every process, and that JSON readers hold exactly."""
    digest = hashlib.sha256("/".join(map(str, parts)).encode()).digest()
    return int.from_bytes(digest[:6], "big")


def _models(family: str) -> tuple[str, ...]:
    return (family[:2], family[2:]) if family[2:] else (family,)


def _pairs(n: int) -> int:
    return n * (n - 1) // 2


def _capacity(model: str, n: int) -> int:
    """The most edges that a model can put on n vertices."""
    return n * n // 4 if model in ("BA", "HK") else _pairs(n)


def _attachments(n: int, density: float) -> int:
    """The edges m that each new vertex brings: the smaller root of m(n - m) = edges wanted."""
    discriminant = max(0.0, n * n - 4 * density * _pairs(n))
    return min(round((n - math.sqrt(discriminant)) / 2), n // 2)


def _pure(model: str, n: int, density: float, seed: int, settings: Settings) -> Graph:
    import networkx as nx

    rng = random.Random(int(seed))
    if model == "ER":
        graph = nx.fast_gnp_random_graph(n, density, rng)
    elif model == "WS":
        ring_degree = 2 * round(density * (n - 1) / 2)
        graph = nx.watts_strogatz_graph(n, ring_degree, settings.rewiring, rng)
    elif (m := _attachments(n, density)) == 0:
        return Graph(n)
    elif model == "BA":
        graph = nx.barabasi_albert_graph(n, m, rng)
    else:
        graph = nx.powerlaw_cluster_graph(n, m, settings.triad, rng)
    edges = np.fromiter(graph.edges, dtype=np.dtype((np.int64, 2)))
    graph.clear()  # it refers to itself, so its memory would wait for a rare full collection
    return Graph(n, edges)


def _mixed(family: str, n: int, density: float, seed: int, settings: Settings) -> Graph:
    """Two parts from different models, and random links between them."""
    models, sizes = _models(family), settings.part_sizes(n)
    wanted, across = density * _pairs(n), sizes[0] * sizes[1]
    links = min(settings.link_fraction * across, wanted)
    weights = [
        _pairs(size) * (settings.er_ratio if model == "ER" else 1)
        for model, size in zip(models, sizes, strict=True)
    ]
    per_weight = (wanted - links) / max(sum(weights), 1e-9)
    edges, placed = [], 0.0
    for model, size, weight, first in zip(models, sizes, weights, (0, sizes[0]), strict=True):
        held = min(per_weight * weight, _capacity(model, size))
        part = _pure(model, size, held / max(_pairs(size), 1), derive_seed(seed, model), settings)
        edges.append(part.edges + first)
        placed += held
    # What a part cannot hold goes to the links. The inner rounding drops float noise.
    count = min(round(round(wanted - placed, 6)), across)
    chosen = np.array(random.Random(derive_seed(seed, "links")).sample(range(across), count), int)
    edges.append(np.column_stack([chosen // sizes[1], sizes[0] + chosen % sizes[1]]))
    return Graph(n, np.concatenate(edges))
