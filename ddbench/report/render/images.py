"""Draw a figure with matplotlib, at the size that it has in print.

Nothing here uses pyplot, so the user's backend and open figures are never touched.
"""

from __future__ import annotations

import io
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, SymmetricalLogLocator

from ddbench.report import text
from ddbench.report.analysis.curves import Distribution
from ddbench.report.content.plot import BoxChart, LineChart, Plot, ScatterChart, padded
from ddbench.report.render import image_style
from ddbench.report.render.image_style import GREY, Style, add_legend, label, log_ticks, new_axes

Styles = Mapping[str, Style]

# Without a date, the same runs give the same file. Publishers ask for 300 dots an inch.
_SAVING: dict[str, dict[str, Any]] = {
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
    "png": {"dpi": 300},
}
_MOST_VECTOR_POINTS = 600
_LIMIT_LINE: dict[str, Any] = {"color": GREY, "linewidth": 0.8, "linestyle": (0, (2, 2))}
_UNSOLVED = {"color": GREY, "marker": "o", "linestyle": "none", "markerfacecolor": "none"}


def draw(plot: Plot) -> Figure:
    chart, styles = plot.chart, image_style.styles(plot.solvers)
    with image_style.house_style():
        if isinstance(chart, LineChart):
            return _lines(chart, styles)
        if isinstance(chart, BoxChart):
            return _boxes(chart, styles)
        return (_scatter_panels if chart.in_panels else _scatter)(chart, styles)


def to_images(plot: Plot, kinds: Sequence[str]) -> dict[str, bytes]:
    """The content of an image file of each kind, such as "svg", "pdf" or "png"."""
    figure, images = draw(plot), {}
    with image_style.house_style():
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


def _lines(chart: LineChart, styles: Styles) -> Figure:
    figure, axes = new_axes()
    steps = "steps-post" if chart.stepped else "default"
    for spec, (x, y) in chart.curves.items():
        # Staggered markers tell apart lines that lie on each other.
        every = (0.15 * list(styles).index(spec) / len(styles), 0.15) if len(x) > 20 else None
        axes.plot(x, y, drawstyle=steps, markevery=every, **styles[spec].line())
    for limit in chart.limits:
        (axes.axvline if chart.limits_on == "x" else axes.axhline)(limit, **_LIMIT_LINE)
    for name, axis, scale in (("x", axes.xaxis, chart.x), ("y", axes.yaxis, chart.y)):
        axis.set_label_text(scale.label)
        if scale.log:
            axes.set(**{f"{name}scale": "log"})
        if scale.ends:
            axes.set(**{f"{name}lim": scale.ends})
        if scale.log:
            log_ticks(axis, *axis.get_view_interval(), most=scale.most_ticks)
        elif scale.whole:
            axis.get_major_locator().set_params(integer=True, nbins=6)  # type: ignore[call-arg]
    end = (axes.xaxis if chart.limits_on == "x" else axes.yaxis).get_view_interval()[1]
    key = [("time limit", _LIMIT_LINE)] * any(limit < end for limit in chart.limits)
    add_legend(figure, [(style.label, style.line()) for style in styles.values()] + key)
    return figure


def _scatter(chart: ScatterChart, styles: Styles) -> Figure:
    figure, axes = new_axes(3.2)
    _points(axes, chart, chart.across, styles, most_ticks=7)
    across = label(chart.across[0], 30) if len(chart.across) == 1 else "Solver in the legend"
    unit = f"{chart.clock} time (s)"
    axes.set(xlabel=f"{across}, {unit}", ylabel=f"{label(chart.up, 30)}, {unit}")
    entries = [(styles[spec].label, styles[spec].points()) for spec in chart.across]
    add_legend(figure, entries + _scatter_key(chart))
    return figure


def _scatter_panels(chart: ScatterChart, styles: Styles) -> Figure:
    columns = 2 if len(chart.across) in (2, 4) else 3
    rows = math.ceil(len(chart.across) / columns)
    figure = Figure((image_style.PAGE_WIDTH * columns / 3, 2.0 * rows + 0.3), layout="constrained")
    for i, spec in enumerate(chart.across, start=1):
        axes = figure.add_subplot(rows, columns, i)
        _points(axes, chart, [spec], styles, most_ticks=5)
        axes.set_xlabel(label(spec, 26))
    figure.supylabel(f"{label(chart.up, 32 * rows)} (s)", fontsize=8)
    if key := _scatter_key(chart):
        add_legend(figure, key)
    return figure


def _points(
    axes: Axes, chart: ScatterChart, across: Sequence[str], styles: Styles, most_ticks: int
) -> None:
    times, up = chart.times, chart.up
    look = {
        "markersize": 3.5 if len(times) * len(across) < 300 else 2.5,
        "markeredgewidth": 0.6,
        "alpha": 0.75,
        "rasterized": len(times) * len(chart.across) > _MOST_VECTOR_POINTS,
    }
    for spec in across:
        both = chart.solved[spec] & chart.solved[up]
        style: dict[str, Any] = styles[spec].points() | look
        axes.plot(times[spec][both], times[up][both], **style)
        axes.plot(times[spec][~both], times[up][~both], markerfacecolor="none", **style)
    shown = times[[*across, up]].to_numpy()
    ends = padded(shown.min(), shown.max())
    axes.plot(ends, ends, color=GREY, linewidth=0.6, zorder=1)
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends)
    for axis in (axes.xaxis, axes.yaxis):
        log_ticks(axis, *ends, most=most_ticks)
    for limit in chart.limits:
        axes.axhline(limit, zorder=1, **_LIMIT_LINE)
        axes.axvline(limit, zorder=1, **_LIMIT_LINE)


def _scatter_key(chart: ScatterChart) -> list[tuple[str, dict[str, Any]]]:
    if chart.solved.all(axis=None):
        return []
    return [("hollow: unsolved", _UNSOLVED)] + [("time limit", _LIMIT_LINE)] * bool(chart.limits)


def _boxes(chart: BoxChart, styles: Styles) -> Figure:
    labels, boxes = [styles[spec].label for spec in chart.boxes], list(chart.boxes.values())
    lines = max(words.count("\n") + 1 for words in labels)
    figure, axes = new_axes(0.75 + len(boxes) * (0.1 * lines + 0.1))
    for row, (spec, box) in enumerate(chart.boxes.items()):
        _box(axes, row, box, styles[spec].colour)
    axes.set_yticks(range(len(labels)), labels, fontsize=7)
    axes.set(xlabel=chart.label, ylim=(len(labels) - 0.4, -0.6))
    axes.grid(visible=False, axis="y")
    if any(box.unsolved for box in boxes):
        right = axes.secondary_yaxis("right", ylabel="Unsolved")
        right.set_yticks(range(len(boxes)), [text.count(box.unsolved) for box in boxes], fontsize=7)
    _box_axis(axes, boxes)
    return figure


def _box(axes: Axes, row: int, box: Distribution, colour: str) -> None:
    low, first, median, third, high = box.quartiles
    axes.plot([low, high], [row, row], color=colour, marker="|", markersize=6, zorder=2)
    bar = {"left": first, "height": 0.55, "zorder": 3}
    axes.barh(row, third - first, color="white", **bar)
    axes.barh(row, third - first, facecolor=(colour, 0.45), edgecolor=colour, **bar)
    axes.plot(
        [median, median], [row - 0.275, row + 0.275], color="black", zorder=4, solid_capstyle="butt"
    )


def _box_axis(axes: Axes, boxes: Sequence[Distribution]) -> None:
    """A logarithmic x axis, which turns linear near zero if there are zeros to show."""
    least, most = min(box.least_positive for box in boxes), max(box.quartiles[-1] for box in boxes)
    if all(box.quartiles[0] > 0 for box in boxes):
        low, high = padded(least, most)
        axes.set(xscale="log", xlim=(low, high))
        log_ticks(axes.xaxis, low, high, most=5)
        return
    linear = 1.0 if least >= 0.1 else 10.0 ** math.floor(math.log10(max(least, most / 1e6)))
    axes.set_xscale("symlog", linthresh=linear)
    axes.set_xlim(-0.2 * linear, max(most, linear) * 1.5)
    locator = SymmetricalLogLocator(base=10, linthresh=linear)
    locator.set_params(numticks=6)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(FuncFormatter(image_style.tick_text))
    axes.minorticks_off()
