"""Draw the instance space."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import patheffects
from matplotlib.axes import Axes

from ddbench.report.content.figures.plot import LEVEL, NOT_COMPARED, UNSOLVED, Space

_MARKERS = {"generated": "o", "public": "^", "other": "s"}
_NO_WINNER: dict[str, Any] = {
    LEVEL: {"color": "#b0b0b0"},
    UNSOLVED: {"markerfacecolor": "none", "markeredgecolor": "black"},
    NOT_COMPARED: {"color": "#fff3b0", "markeredgecolor": "#555555"},
}
_MOST_NAMES, _LONGEST_NAME = 30, 16
_CROWD = 100  # markers; a name may hide one in this many


def draw_space(axes: Axes, plot: Space, colours: Mapping[str, str]) -> list[tuple[str, Any]]:
    """Returns the legend's entries. A colour is a winner, and a shape is an origin."""
    graphs, key = plot.graphs, []
    base: Any = {"linestyle": "none", "markeredgewidth": 0.5, "markeredgecolor": "white"}
    base |= {"marker": "o", "markersize": 5.5}
    looks: dict[str, Any] = {spec: {"color": colour} for spec, colour in colours.items()}
    for outcome, look in (looks | _NO_WINNER).items():
        own = graphs[graphs["outcome"] == outcome]
        for origin, points in own.groupby("origin"):
            style = base | look | {"marker": _MARKERS[origin], "zorder": 3}
            if (graphs["origin"] == origin).sum() > _CROWD:  # they must not bury the few
                style |= {"markersize": 3.2, "markeredgewidth": 0.3, "zorder": 2}
            axes.plot(points["x"], points["y"], rasterized=len(graphs) > 600, **style)
        key += [(f"{outcome} ({len(own):,})", base | look)] * (len(own) > 0)
    origins = set(graphs["origin"])
    for origin in (each for each in _MARKERS if each in origins and len(origins) > 1):
        key.append((origin, base | {"marker": _MARKERS[origin], "color": "#555555"}))
    axes.margins(0.09)
    axes.autoscale_view()  # now, as the names need to know where the markers are
    axes.set(xlabel=plot.x, ylabel=plot.y, xticks=[], yticks=[])
    _name_families(axes, graphs)
    return key


def _name_families(axes: Axes, graphs: pd.DataFrame) -> None:
    """By each family's most central graph, the outlying ones first, where there is room."""
    gaps = graphs[["x", "y"]] - graphs.groupby("family")[["x", "y"]].transform("median")
    central = graphs.loc[gaps.abs().sum(axis=1).groupby(graphs["family"]).idxmin()]
    halo, taken = [patheffects.withStroke(linewidth=1.6, foreground="white")], list[Any]()
    look: Any = {"ha": "center", "va": "center", "fontsize": 6, "path_effects": halo, "zorder": 5}
    markers = axes.transData.transform(graphs[["x", "y"]])
    for _, graph in central.iloc[np.argsort(-np.hypot(central["x"], central["y"]))].iterrows():
        name, place = graph["family"][:_LONGEST_NAME], (graph["x"], graph["y"])
        for rise in (7, -7.5):
            label = axes.annotate(name, place, (0, rise), textcoords="offset points", **look)
            box = label.get_window_extent().padded(2.5)
            hides = box.count_contains(markers) > len(graphs) // _CROWD
            if len(taken) < _MOST_NAMES and not hides and not box.count_overlaps(taken):
                taken.append(box)
                break
            label.remove()
