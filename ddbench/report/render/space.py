"""Draw the instance space."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colors, patheffects
from matplotlib.axes import Axes
from scipy.ndimage import gaussian_filter

from ddbench.report.content.figures.plot import LEVEL, NOT_COMPARED, UNSOLVED, Space

_MARKERS = {"generated": "o", "public": "^", "other": "s"}
_NO_WINNER: dict[str, Any] = {
    LEVEL: {"color": "#b0b0b0"},
    UNSOLVED: {"markerfacecolor": "none", "markeredgecolor": "black", "markeredgewidth": 0.8},
    NOT_COMPARED: {"markerfacecolor": "none", "markeredgecolor": "#b0b0b0"},
}
_CELLS, _BLUR = 150, 6  # of the shading's grid, and in its cells
_MOST_NAMES, _LONGEST_NAME = 30, 16
_CROWD = 100  # a name may hide one marker in this many


def draw_space(axes: Axes, plot: Space, colours: Mapping[str, str]) -> list[tuple[str, Any]]:
    """Returns the legend's entries. A colour is a winner, and a shape is an origin."""
    graphs, key = plot.graphs, []
    base: Any = {"linestyle": "none", "markeredgewidth": 0.5, "markeredgecolor": "white"}
    base |= {"marker": "o", "markersize": 5.5 if len(graphs) < 300 else 3.5}
    looks: dict[str, Any] = {spec: {"color": colour} for spec, colour in colours.items()}
    for outcome, look in (looks | _NO_WINNER).items():
        own = graphs[graphs["outcome"] == outcome]
        for origin, points in own.groupby("origin"):
            style = base | {"marker": _MARKERS[origin], "zorder": 2 + (outcome in colours)} | look
            axes.plot(points["x"], points["y"], rasterized=len(graphs) > 600, **style)
        key += [(f"{outcome} ({len(own):,})", base | look)] * (len(own) > 0)
    origins = set(graphs["origin"])
    for origin in (each for each in _MARKERS if each in origins and len(origins) > 1):
        key.append((origin, base | {"marker": _MARKERS[origin], "color": "#555555"}))
    axes.margins(0.09)
    axes.set(xlabel=plot.x, ylabel=plot.y, xticks=[], yticks=[])
    _shade(axes, graphs, colours)
    _name_families(axes, graphs)
    return key


def _shade(axes: Axes, graphs: pd.DataFrame, colours: Mapping[str, str]) -> None:
    """Tint each place for a solver that has most of the wins nearby."""
    ends, votes = (axes.get_ylim(), axes.get_xlim()), []
    for spec in colours:
        own = graphs[graphs["outcome"] == spec]
        votes.append(gaussian_filter(np.histogram2d(own["y"], own["x"], _CELLS, ends)[0], _BLUR))
    image = colors.to_rgba_array(list(colours.values()))[np.argmax(votes, axis=0)]
    lead = np.maximum(2 * np.max(votes, axis=0) - np.sum(votes, axis=0), 0)
    image[..., 3] = 0.2 * np.tanh(lead * 3 * np.pi * _BLUR**2)
    axes.imshow(image, extent=(*ends[1], *ends[0]), origin="lower", aspect="auto", zorder=0)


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
