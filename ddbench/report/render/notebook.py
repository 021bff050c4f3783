"""Tables, figures and reports as objects that display themselves in a notebook."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import pandas as pd

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.outputs import Output
from ddbench.report.analysis.values import plain
from ddbench.report.content.document import QUESTION, Document
from ddbench.report.content.plot import Plot
from ddbench.report.content.table import Cell, Table
from ddbench.report.frames import exact_frame
from ddbench.report.render.earlier import is_figure
from ddbench.report.render.html import escape, figure_html, to_html
from ddbench.report.render.latex import to_latex
from ddbench.report.render.markdown import to_markdown
from ddbench.report.render.terminal import to_terminal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 300
_IMAGE_KINDS = ("pdf", "svg", "png")


class TableView:
    """One table of a report or a training. It displays itself in a notebook, and prints as text."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def to_frame(self) -> pd.DataFrame:
        """The table as a DataFrame with the rows, columns and unrounded values of its CSV file."""
        headings, rows = self._table.as_data()
        values = [[item.value if isinstance(item, Cell) else item for item in row] for row in rows]
        numbers = [[plain(x) if isinstance(x, Decimal) else x for x in row] for row in values]
        return exact_frame(numbers, headings)

    def to_markdown(self) -> str:
        """The table as Markdown, with its title and notes."""
        return to_markdown(self._table)

    def to_latex(self) -> str:
        """The table as LaTeX. It needs the packages booktabs, graphicx and longtable."""
        return to_latex(self._table)

    def __repr__(self) -> str:
        return to_terminal(self._table.clipped(_MOST_ROWS, "to_frame()"))

    def _repr_html_(self) -> str:
        return _output(_table_html(self._table.clipped(_MOST_ROWS, "to_frame()")))


class FigureView:
    """One figure of a report. It displays itself in a notebook."""

    def __init__(self, plot: Plot) -> None:
        self._plot = plot

    def to_matplotlib(self) -> Figure:
        """A new matplotlib Figure, to change as you like. pyplot does not know of it."""
        from ddbench.report.render.images import draw

        return draw(self._plot)

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the figure to a file whose name ends in .pdf, .svg or .png.

        With `force`, it replaces even a file that is not a figure as ddbench saved it.
        """
        file = checked("path", path, Path)
        if (kind := file.suffix.lower().removeprefix(".")) not in _IMAGE_KINDS:
            raise InputError(f"cannot save a figure as {file}: end the name in .pdf, .svg or .png")
        output = Output("a figure", file.parent, is_figure, checked("force", force, bool))
        output.write({file.name: self._image(kind)})

    def __repr__(self) -> str:
        return f"<figure {self._plot.name}: {self._plot.title}>"

    def _repr_html_(self) -> str:
        return _output(figure_html(self._plot, self._svg))

    def _repr_svg_(self) -> str:
        return self._svg.decode()

    @cached_property
    def _svg(self) -> bytes:
        return self._image("svg")

    def _image(self, kind: str) -> bytes:
        from ddbench.report.render.images import to_images

        return to_images(self._plot, [kind])[kind]


View = TypeVar("View", bound=TableView | FigureView)


class Views(dict[str, View]):
    """Tables or figures by name. Asking for one that is absent says why, or which there are."""

    def __init__(self, views: Mapping[str, View], omitted: Mapping[str, str]) -> None:
        super().__init__(views)
        self._omitted = omitted

    def __missing__(self, name: str) -> View:
        raise KeyError(self._omitted.get(name, f"{name!r} is not one of {', '.join(self)}"))

    def _repr_html_(self) -> str:
        named = (f"<p><code>{name}</code></p>{view._repr_html_()}" for name, view in self.items())
        return "".join(named)


def notebook_report(document: Document, figures: Mapping[str, FigureView]) -> str:
    """The printed report as a fragment of HTML."""
    parts, omitted = document.for_print()
    pictures = "".join(figure._repr_html_() for figure in figures.values())
    return _output(
        f"<h2>{escape(document.title)}</h2><p>{escape(document.scope)}</p>",
        _list("Warnings", document.caveats),
        _list(QUESTION, document.verdict),
        *(_table_html(part) for part in parts if isinstance(part, Table)),
        f'<div style="display:flex;flex-wrap:wrap;gap:1.5em;margin-top:1.5em">{pictures}</div>',
        _list("Not in this report", omitted),
    )


def _output(*fragments: str) -> str:
    # These classes keep Jupyter from setting the text between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(fragments)}</div>'


def _table_html(table: Table) -> str:
    return (
        f"<h4>{escape(table.title)}</h4>"
        f'<div style="overflow:auto;max-height:40em">{to_html(table)}</div>'
        f"<p><small>{escape(table.notes())}</small></p>"
    )


def _list(title: str, lines: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return f"<h4>{title}</h4><ul>{items}</ul>" if items else ""
