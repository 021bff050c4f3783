"""The numbers that González, Cire, Lodi and Rousseau published in their Table 6."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable
from importlib.resources import files

import pandas as pd

from ddbench.report.text import natural_key

GRAPHS_IN_A_GROUP = 25

_SECOND_SUITE = re.compile("(-er_ratio1)?-second_size50$")  # the settings of paper-test-2


@functools.cache
def published_table6() -> pd.DataFrame:
    """The table has a row for each group, and a column for each pair of solver and measure."""
    with (files("ddbench.report.analysis") / "published_table6.csv").open(encoding="utf-8") as file:
        table = pd.read_csv(file, comment="#", index_col="group")
    table.columns = pd.MultiIndex.from_tuples([name.split() for name in table.columns])
    return table


def published_rows(groups: Iterable[str]) -> pd.DataFrame:
    """The row for each of these groups that stands for one of the paper's, in the paper's order."""
    table = published_table6()
    names = {_SECOND_SUITE.sub("", group): group for group in sorted(groups)}
    return table[table.index.isin(names)].rename(index=names)


def in_paper_order(names: Iterable[str]) -> list[str]:
    """Sort graphs, groups or families as the paper does, with any others after them by name."""
    families = [group.partition("-")[0] for group in published_table6().index]

    def key(name: str) -> tuple[int, list[tuple[str, int]], str]:
        family = name.partition("-")[0]
        return [*families, family].index(family), natural_key(name), name

    return sorted(names, key=key)
