"""The verdict on a cut, a packing, a tour or a model's choices, from anywhere."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Set
from pathlib import Path
from typing import Any

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.problems import library_errors, located
from ddbench.formats.side_tables import side_text
from ddbench.formats.storage.locations import content, shown
from ddbench.instances.checking import Check
from ddbench.instances.known import KnownValues, reconcile
from ddbench.instances.sources import InstanceSource
from ddbench.instances.verification import Listing, _whole, listed_vertices


def verdict_on_other(
    solution: Any, source: InstanceSource, values: KnownValues, first_vertex: int | None
) -> Check:
    """The value of the solution is the verdict's `weight`."""
    problem, data, listing = source.problem, source.data(), _listing(solution, source.problem.noun)
    numbers: list[Any] = list(map(_whole, listing.items))
    if problem.name == "max-cut":
        if len(numbers) == data.n and set(numbers) == {-1, 1}:  # spins
            listing = Listing([number > 0 for number in numbers])
        side = listed_vertices(Graph(data.n, [], data.labels), listing, first_vertex)
        if isinstance(side, str):
            return Check(valid=False, message=f"not a cut of {source.title}: {side}")
        numbers = problem.start_from(data, (data.labels[vertex] for vertex in side))
    elif None in numbers:
        item = str(listing.items[numbers.index(None)])[:40]
        raise InputError(f"the solution holds {item!r}; give whole numbers, and comments after #")
    elif problem.name == "tsptw":  # other programs list the depot first, or not at all
        numbers = numbers[numbers[:1] == [0] :]
        numbers += [0] * (numbers[-1:] != [0])
    if fault := problem.fault(data, numbers):
        return Check(valid=False, message=f"not a {problem.noun} of {source.title}: {fault}")
    value = problem.worth(data, numbers)
    known, contradictions = reconcile(source.subject, values, value, "this check")
    message = f"valid: a {problem.noun} of value {value} in {source.title}"
    return Check(
        valid=True,
        message=message + (f"; in {known.source} {known}" if known else ""),
        solution=problem.describe(data, numbers)["solution"],
        weight=value,
        optimum=known.size if known and known.proven else None,
        best=known.size if known and not known.proven else None,
        contradictions=tuple(contradictions),
    )


def _listing(solution: Any, noun: str) -> Listing:
    """A file is a run record, what `ddbench solve` prints, or a list in any punctuation."""
    listed, is_ours = getattr(solution, "solution", solution), hasattr(solution, "solution")
    if isinstance(solution, str | os.PathLike):
        data = content(Path(solution))
        with located(shown(Path(solution))), library_errors("as a solution"):
            text = side_text(data)
            printed = re.search(rf"(?m)^{noun}\b(.*)", text)
            cells = re.sub(r"(?m)^\s*#.*", "", printed[1] if printed else text)
            listed = re.findall(r'(?<=")[^" ,;][^"\n]*(?=")|[^\s,;"\[\](){}]+', cells)
            if is_ours := '"solution"' in text:
                listed = json.loads(text)["solution"]
    if not isinstance(listed, Iterable):
        raise InputError(f"solution must be a list, a path or a result with a {noun}")
    return Listing(list(listed), is_set=is_ours or isinstance(listed, Set))
