"""Draw a figure with matplotlib, at the size that it has in print.

Nothing here uses pyplot, so the user's backend and open figures are never touched.
"""

from __future__ import annotations

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ddbench.report import text
from ddbench.report.content.figures.plot import Boxes, Lines, Plot, Scatter, Space, padded
from ddbench.report.render.layout import wrap
from ddbench.report.render.space import draw_space

Look = dict[str, Any]  # of a line

_COLUMN_WIDTH, _PAGE_WIDTH = 3.4, 6.3  # inches, in a journal of two columns
_MOST_VECTOR_POINTS = 600
_GREY = "#666666"
_LIMIT_LINE: Look = {"color": _GREY, "linewidth": 0.8, "linestyle": (0, (2, 2))}
_UNSOLVED: Look = {"color": _GREY, "marker": "o", "linestyle": "none", "markerfacecolor": "none"}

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
# Without a date, the same runs give the same file. Publishers ask for 300 dots an inch.
_SAVING: dict[str, dict[str, Any]] = {
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
    "png": {"dpi": 300},
}


def draw(plot: Plot) -> Figure:
    drawers: dict[type, Any] = {Lines: _lines, Boxes: _boxes, Scatter: _scatter, Space: _space}
    with _house_style():
        figure = Figure((_COLUMN_WIDTH, 2.4), layout="constrained")
        drawers[type(plot)](figure, plot)
    return figure


def to_images(plot: Plot, kinds: Sequence[str]) -> dict[str, bytes]:
    """The content of an image file of each kind, such as "svg", "pdf" or "png"."""
    figure, images = draw(plot), {}
    with _house_style():
        # While a figure has a layout engine, every save draws it twice.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        for kind in kinds:
            out = io.BytesIO()
            figure.savefig(out, format=kind, **_SAVING[kind])
            images[kind] = out.getvalue()
    if "svg" in images:  # a hundredth of a point is fine enough, and saves a third of the file
        images["svg"] = re.sub(rb'\b[dxy]="[^"]*"', _rounded, images["svg"])
    return images


def _rounded(coordinates: re.Match[bytes]) -> bytes:
    return re.sub(rb"(\.\d\d)\d+", rb"\1", coordinates[0]).replace(b" \n", b"")


@contextmanager
def _house_style() -> Iterator[None]:
    """Use ddbench's matplotlib settings in place of the user's, and restore those afterwards."""
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def _look(plot: Plot, spec: str) -> Look:
    i = plot.solvers.index(spec)
    return {"color": _COLOURS[i], "marker": _MARKERS[i], "linestyle": _DASHES[i % len(_DASHES)]}


def _label(spec: str, width: int = 19) -> str:
    """A solver's name, broken into lines between its words or options."""
    lines = wrap(spec, width)
    return "\n".join(lines[:_MOST_LINES]) + "..." * (len(lines) > _MOST_LINES)


def _lines(figure: Figure, plot: Lines) -> None:
    axes, steps = figure.add_subplot(), "default" if plot.time_axis == "y" else "steps-post"
    for spec, (x, y) in plot.curves.items():
        # Staggered markers tell apart lines that lie on each other.
        every = (0.15 * plot.solvers.index(spec) / len(plot.solvers), 0.15) if len(x) > 20 else None
        axes.plot(x, y, drawstyle=steps, markevery=every, **_look(plot, spec))
    key = [(_label(spec), _look(plot, spec)) for spec in plot.solvers]
    for name, axis, scale in (("x", axes.xaxis, plot.x), ("y", axes.yaxis, plot.y)):
        axes.set(**{f"{name}label": scale.label, f"{name}scale": "log" if scale.log else "linear"})
        if scale.ends:
            axes.set(**{f"{name}lim": scale.ends})
        if scale.log:
            _log_ticks(axis, most=9 if name == "y" else 7)
        else:  # it counts graphs, or percent
            axis.set_major_locator(ticker.MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        if name == plot.time_axis:
            limits = [limit for limit in plot.limits if limit < axis.get_view_interval()[1]]
            key += [("time limit", _LIMIT_LINE)] * bool(limits)
            for limit in limits:
                (axes.axvline if name == "x" else axes.axhline)(limit, **_LIMIT_LINE)
    _add_legend(figure, key)


def _scatter(figure: Figure, plot: Scatter) -> None:
    key, unit = [], f", {plot.clock} time (s)"
    if plot.in_panels:
        columns = 2 if len(plot.across) in (2, 4) else 3
        rows = math.ceil(len(plot.across) / columns)
        figure.set_size_inches(_PAGE_WIDTH * columns / 3, 2.0 * rows + 0.3)
        for i, spec in enumerate(plot.across, start=1):
            axes = figure.add_subplot(rows, columns, i, xlabel=_label(spec, 26))
            _points(axes, plot, [spec], most_ticks=5)
        figure.supylabel(f"{_label(plot.up, 32 * rows)} (s)", fontsize=8)
    else:
        figure.set_figheight(3.2)
        across = _label(plot.across[0], 30) if len(plot.across) == 1 else "Solver in the legend"
        axes = figure.add_subplot(xlabel=across + unit, ylabel=_label(plot.up, 30) + unit)
        _points(axes, plot, plot.across, most_ticks=7)
        key = [(_label(spec), _look(plot, spec) | {"linestyle": "none"}) for spec in plot.across]
    if not plot.solved.all(axis=None):
        key += [("hollow: unsolved", _UNSOLVED)] + [("time limit", _LIMIT_LINE)] * bool(plot.limits)
    if key:
        _add_legend(figure, key)


def _points(axes: Axes, plot: Scatter, across: Sequence[str], most_ticks: int) -> None:
    times, up = plot.times, plot.up
    points: Look = {"linestyle": "none", "markeredgewidth": 0.6, "alpha": 0.75}
    points["markersize"] = 3.5 if len(times) * len(across) < 300 else 2.5
    points["rasterized"] = len(times) * len(plot.across) > _MOST_VECTOR_POINTS
    for spec in across:
        both, look = plot.solved[spec] & plot.solved[up], _look(plot, spec) | points
        axes.plot(times[spec][both], times[up][both], **look)
        axes.plot(times[spec][~both], times[up][~both], markerfacecolor="none", **look)
    shown = times[[*across, up]].to_numpy()
    ends = padded(shown.min(), shown.max())
    axes.plot(ends, ends, color=_GREY, linewidth=0.6, zorder=1)
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends)
    for axis, draw_line in (axes.yaxis, axes.axhline), (axes.xaxis, axes.axvline):
        _log_ticks(axis, most_ticks)
        for limit in plot.limits:
            draw_line(limit, zorder=1, **_LIMIT_LINE)


def _space(figure: Figure, plot: Space) -> None:
    figure.set_size_inches(_PAGE_WIDTH * 0.8, 4.0)
    colours = {spec: _look(plot, spec)["color"] for spec in plot.solvers}
    key = draw_space(figure.add_subplot(), plot, colours)
    _add_legend(figure, [(_label(words, 26), look) for words, look in key])


def _boxes(figure: Figure, plot: Boxes) -> None:
    axes, labels = figure.add_subplot(), list(map(_label, plot.values))
    lines = max(words.count("\n") + 1 for words in labels)
    figure.set_figheight(0.75 + len(labels) * (0.1 * lines + 0.1))
    for row, (spec, values) in enumerate(plot.values.items()):
        low, first, median, third, high = values.quantile([0, 0.25, 0.5, 0.75, 1])
        colour, across = _look(plot, spec)["color"], [row - 0.275, row + 0.275]
        axes.plot([low, high], [row, row], color=colour, marker="|", markersize=6, zorder=2)
        bar = {"left": first, "height": 0.55, "zorder": 3}
        axes.barh(row, third - first, color="white", **bar)
        axes.barh(row, third - first, facecolor=(colour, 0.45), edgecolor=colour, **bar)
        axes.plot([median, median], across, color="black", zorder=4, solid_capstyle="butt")
    axes.set_yticks(range(len(labels)), labels, fontsize=7)
    axes.set(xlabel=plot.label, ylim=(len(labels) - 0.4, -0.6))
    axes.grid(visible=False, axis="y")
    if plot.unsolved.any():
        right = axes.secondary_yaxis("right", ylabel="Unsolved")
        right.set_yticks(range(len(labels)), list(map(text.count, plot.unsolved)), fontsize=7)
    _box_axis(axes, plot.values.melt()["value"].dropna().to_numpy())


def _box_axis(axes: Axes, values: Any) -> None:
    """A logarithmic x axis, which turns linear near zero if there are zeros to show."""
    least, most = min(values[values > 0], default=math.inf), values.max()
    if values.min() > 0:
        axes.set(xscale="log", xlim=padded(least, most))
        _log_ticks(axes.xaxis, most=5)
        return
    linear = 1.0 if least >= 0.1 else 10.0 ** math.floor(math.log10(max(least, most / 1e6)))
    axes.set_xscale("symlog", linthresh=linear)
    axes.set_xlim(-0.2 * linear, max(most, linear) * 1.5)
    axes.xaxis.get_major_locator().set_params(numticks=4)  # type: ignore[call-arg]
    axes.xaxis.set_major_formatter(_tick_text)
    axes.minorticks_off()


def _add_legend(figure: Figure, entries: Sequence[tuple[str, Look]]) -> None:
    """A legend under the axes. The figure grows to hold it, so it covers no data."""
    labels = [words for words, _ in entries]
    longest = max(len(line) for words in labels for line in words.split("\n"))
    columns = max(1, min(len(labels), int(figure.get_figwidth() / (0.45 + 0.06 * longest))))
    handles = [Line2D([], [], **look) for _, look in entries]
    legend = figure.legend(handles, labels, loc="outside lower center", ncols=columns)
    figure.set_figheight(figure.get_figheight() + legend.get_window_extent().height / figure.dpi)


def _log_ticks(axis: Axis, most: int) -> None:
    """Plain numbers on a logarithmic axis, with none so close that they run into each other."""
    low, high = axis.get_view_interval()
    decades = math.log10(high / low)
    if decades > max(most / 3, 2):  # a shorter range may hold only one power of ten
        axis.set_major_locator(ticker.LogLocator(numticks=most))
    elif decades > 0.7:
        multiples = (1.0, 3.0) if decades > most / 3 else (1.0, 2.0, 5.0)
        axis.set_major_locator(ticker.LogLocator(subs=multiples, numticks=20))
    else:  # so short a range is almost linear
        axis.set_major_locator(ticker.MaxNLocator(most - 2, steps=[1, 2, 5, 10]))
    axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(_tick_text)


def _tick_text(value: float, _position: object) -> str:
    if value >= 1e4:
        return ticker.EngFormatter(sep="")(value)
    return f"{value:g}".replace("e-0", "e-")
