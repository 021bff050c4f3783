"""The colours, fonts, legends and ticks that all figures share."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, NullLocator

from ddbench.report.render.layout import wrap

COLUMN_WIDTH = 3.4  # inches: one column of a two-column journal
PAGE_WIDTH = 6.3
GREY = "#666666"

# Okabe and Ito's colours, then Paul Tol's. Markers and dashes differ too, for print in grey.
_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#000000", "#E69F00", "#CC79A7"),
    *("#56B4E9", "#882255", "#999933", "#332288", "#888888", "#44AA99"),
)
_MOST_LINES = 4  # of a label
_MARKERS = "os^DvP<X>p*h"
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)), (0, (2.5, 1)))

_SETTINGS = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handlelength": 2.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "ddbench",  # the same runs give the same file
    "savefig.dpi": 200,
}


@dataclass(frozen=True)
class Style:
    label: str
    colour: str
    marker: str
    dashes: Any

    def line(self) -> dict[str, Any]:
        return {"color": self.colour, "marker": self.marker, "linestyle": self.dashes}

    def points(self) -> dict[str, Any]:
        return self.line() | {"linestyle": "none"}


def styles(solvers: Sequence[str]) -> dict[str, Style]:
    """A colour, a marker and a dash pattern for each solver."""
    return {
        spec: Style(label(spec), _COLOURS[i], _MARKERS[i], _DASHES[i % len(_DASHES)])
        for i, spec in enumerate(solvers)
    }


def label(spec: str, width: int = 19) -> str:
    """A solver's name, broken into lines between its words or options."""
    lines = wrap(spec, width)
    return "\n".join(lines[:_MOST_LINES]) + "..." * (len(lines) > _MOST_LINES)


@contextmanager
def house_style() -> Iterator[None]:
    """Use ddbench's matplotlib settings in place of the user's, and restore those afterwards."""
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_axes(height: float = 2.4) -> tuple[Figure, Axes]:
    figure = Figure((COLUMN_WIDTH, height), layout="constrained")
    return figure, figure.add_subplot()


def add_legend(figure: Figure, entries: Sequence[tuple[str, dict[str, Any]]]) -> None:
    """A legend under the axes. The figure grows to hold it, so it covers no data."""
    labels = [words for words, _ in entries]
    longest = max(len(line) for words in labels for line in words.split("\n"))
    columns = max(1, min(len(labels), int(figure.get_figwidth() / (0.45 + 0.06 * longest))))
    handles = [Line2D([], [], **look) for _, look in entries]
    legend = figure.legend(handles, labels, loc="outside lower center", ncols=columns)
    figure.set_figheight(figure.get_figheight() + legend.get_window_extent().height / figure.dpi)


def log_ticks(axis: Axis, low: float, high: float, most: int = 7) -> None:
    """Plain numbers on a logarithmic axis that runs from `low` to `high`."""
    decades = math.log10(high / low)
    if decades > most / 3:
        axis.set_major_locator(LogLocator(numticks=most))
    elif decades > 0.7:
        axis.set_major_locator(LogLocator(subs=(1.0, 2.0, 5.0), numticks=20))
    else:
        ticks = LogLocator(subs=range(1, 10), numticks=20).tick_values(low, high)
        shown = [tick for tick in ticks if low <= tick <= high]
        axis.set_major_locator(FixedLocator(_apart(shown, decades / most)))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(tick_text))


def _apart(ticks: list[float], decades: float) -> list[float]:
    """Leave out the ticks whose numbers would run into the one before."""
    kept = ticks[:1]
    for tick in ticks[1:]:
        if math.log10(tick / kept[-1]) >= decades:
            kept.append(tick)
    return kept


def tick_text(value: float, _position: object = None) -> str:
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e4, "k")):
        if value >= size:
            return f"{value / (1e3 if suffix == 'k' else size):g}{suffix}"
    return f"{value:g}".replace("e-0", "e-")
