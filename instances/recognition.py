"""Recognise catalogued graphs by their hashes, and gather what is known of each instance."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace

from ddbench.instances.catalogue import identify
from ddbench.instances.known import MANIFEST, Known, KnownValues, Review, review
from ddbench.instances.known_file import KnownRow, match_known
from ddbench.instances.sources import InstanceSource
from ddbench.problems import CLIQUE, INDEPENDENT_SET
from ddbench.records.result import Result

logger = logging.getLogger(__name__)


def recognise(
    sources: Sequence[InstanceSource], rows: list[KnownRow] | None = None
) -> tuple[list[InstanceSource], KnownValues]:
    """The sources with the catalogue's optima, and the values from their manifests and from `rows`.

    A value from `rows` is not attached to its source, where a typing error in it would mark stored
    runs wrong for good.
    """
    values, recognised = match_known(rows or [], (source.subject for source in sources)), []
    for source in sources:
        public = identify(source.problem.name, source.hash)
        optimum = public.optimum if public else None
        if source.optimum is not None and source.optimum != optimum:
            values[source.id].insert(0, Known(source.optimum, True, MANIFEST))
        recognised.append(source if optimum is None else replace(source, optimum=optimum))
    _tell_of_cliques([source for source in sources if source.problem.name == INDEPENDENT_SET])
    return recognised, values


def reviewed(results: Sequence[Result], values: KnownValues | None = None) -> Review:
    """Compare runs with what is known, and announce any new record."""
    found = review(results, values)
    for line in found.records:
        logger.warning("%s", line)
    return found


def _tell_of_cliques(sources: list[InstanceSource]) -> None:
    """Tell a user who is about to seek independent sets where the benchmark asks for cliques."""
    cliques = [(source, public) for source in sources if (public := source.listed_as(CLIQUE))]
    if cliques:
        source, public = cliques[0]
        others = f", and {len(cliques) - 1:,} more graphs are clique instances" * (len(cliques) > 1)
        logger.warning(
            "%s is the clique instance %s of the suite %s%s: published values are for cliques, "
            "and this seeks independent sets; %s",
            *(source.title, public.name, public.suite),
            *(others, "leave out --complement" if source.complement else "add --problem clique"),
        )
    elif unlisted := next(filter(_looks_like_a_clique_instance, sources), None):
        hint = "note: %s looks like a clique instance; for its cliques add --problem clique"
        logger.info(hint, unlisted.name)


def _looks_like_a_clique_instance(source: InstanceSource) -> bool:
    suffixes = map(str.lower, source.path.suffixes if source.path else ())
    if source.complement or {".clq", ".wclq"}.isdisjoint(suffixes):
        return False
    return source.listed_as(INDEPENDENT_SET) is None
