"""Reports as HTML: one page that needs no network and no file beside it, and notebooks' output.

A table or figure has no style sheet, script or id, so it cannot affect the page that holds it.
"""

from __future__ import annotations

import base64
import hashlib
import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from html import escape as escape_html
from importlib.resources import files
from typing import Any

import jinja2

from ddbench.report import text
from ddbench.report.content.document import CONTENTS, QUESTION, Document
from ddbench.report.content.figures.plot import Plot
from ddbench.report.content.table import MARK, Cell, Column, Table

_PIXELS_PER_POINT = 130 / 72
_MOST_ROWS = 1000
_RULE = '<div style="text-align:center;border-bottom:1px solid">{}</div>'
_FORMATS: dict[object, str] = {None: "text", text.seconds: "seconds", text.count: "count"}


def to_page(document: Document, images: Mapping[str, bytes]) -> str:
    own = files("ddbench.report.render")
    page, style, script = ((own / f"page.{x}").read_text("utf-8") for x in ("html.j2", "css", "js"))
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["printable"] = text.printable
    return environment.from_string(page).render(
        document=document,
        question=QUESTION,
        sections=_sections(document, images),
        runs=_packed(document.tables["runs"]),
        style=style,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def notebook_report(document: Document, figures: Iterable[str]) -> str:
    """The printed report, given the HTML of its figures."""
    parts, omitted = document.for_print()
    gallery = '<div style="display:flex;flex-wrap:wrap;gap:1.5em;margin-top:1.5em">'
    return notebook_output(
        f"<h2>{_escape(document.title)}</h2><p>{_escape(document.scope)}</p>",
        _list("Warnings", document.caveats),
        _list(QUESTION, document.verdict),
        *(notebook_table(part) for part in parts if isinstance(part, Table)),
        f"{gallery}{''.join(figures)}</div>",
        _list("Not in this report", omitted),
    )


def notebook_output(*fragments: str) -> str:
    # These classes keep Jupyter from setting the text between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(fragments)}</div>'


def notebook_table(table: Table) -> str:
    title, notes = _escape(table.title), _escape(table.notes())
    scrolled = f'<div style="overflow:auto;max-height:40em">{_table(table)}</div>'
    return f"<h4>{title}</h4>{scrolled}<p><small>{notes}</small></p>"


def figure_html(plot: Plot, svg: bytes) -> str:
    """A figure element with the caption and the picture itself."""
    points = float(re.findall(rb'width="([\d.]+)pt"', svg)[0])
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return (
        f'<figure style="width:{points * _PIXELS_PER_POINT:.0f}px;max-width:100%;margin:0">'
        f"<figcaption><b>{_escape(plot.title)}.</b> {_escape(plot.caption)}</figcaption>"
        f'<img style="width:100%" alt="{_escape(plot.title)}" src="{source}"></figure>'
    )


def _escape(words: str) -> str:
    return escape_html(text.printable(words))


def _list(title: str, lines: Iterable[str]) -> str:
    items = "".join(f"<li>{_escape(line)}</li>" for line in lines)
    return f"<h4>{title}</h4><ul>{items}</ul>" if items else ""


def _table(table: Table, *, is_linked: bool = False) -> str:
    """If it `is_linked`, the first cell of each row leads to the runs behind it."""
    columns = table.columns
    spans = "".join(
        f'<th colspan="{len(positions)}">{name and _RULE.format(_escape(name))}</th>'
        for name, positions in table.groups()
    )
    titles = "".join(f"<th>{_aligned(_escape(column.title), column)}</th>" for column in columns)
    inside = f'<tr class="groups">{spans}</tr>\n' * any(column.group for column in columns)
    inside = f"<thead>\n{inside}<tr>{titles}</tr>\n</thead>"
    for tag, rows in ("tbody", table.body), ("tfoot", table.foot):
        links = [is_linked and tag == "tbody"] + [False] * (len(columns) - 1)
        lines = "".join(f"<tr>{''.join(map(_cell, row, columns, links))}</tr>\n" for row in rows)
        inside += lines and f"<{tag}>\n{lines}</{tag}>"
    return f'<table cellpadding="4" style="text-align:right;white-space:nowrap">{inside}</table>'


def _aligned(markup: str, column: Column) -> str:
    return markup if column.format else f'<div class="text" style="text-align:left">{markup}</div>'


def _cell(cell: Cell, column: Column, is_linked: bool) -> str:
    words = _escape(cell.text or "")
    if is_linked:
        words = f'<a href="#runs" data-column="{_escape(column.title)}">{words}</a>'
    words = (f"<b>{words}</b>" if cell.bold else words) + f"<sup>{MARK}</sup>" * cell.marked
    if column.format and isinstance(cell.value, int | float | Decimal):  # the page sorts by this
        value = cell.value if isinstance(cell.value, Decimal) else f"{cell.value:.9g}"
        words = f'<data value="{value}">{words}</data>'
    return f"<td>{_aligned(words, column)}</td>"


def _sections(document: Document, images: Mapping[str, bytes]) -> dict[str, dict[str, str]]:
    """A section for each table, and one for all figures at the place of the first."""
    sections: dict[str, dict[str, str]] = {}
    svgs = (images[f"figures/{name}.svg"] for name in document.plots)
    pictures = "".join(map(figure_html, document.plots.values(), svgs))
    searchable = document.tables["runs"].columns[:3]  # the instance, its group and the solver
    for name in CONTENTS:
        if name in document.plots:
            sections["figures"] = {"subject": "Figures", "title": "Figures", "html": pictures}
        elif table := document.tables.get(name):
            sections[name] = {"subject": document.subject(name), "title": table.title}
            if name != "runs":  # the script fills that section, a page of rows at a time
                table = table.clipped(_MOST_ROWS)
                sections[name]["html"] = _table(table, is_linked=table.columns[0] in searchable)
            sections[name]["notes"] = table.notes()
    return sections


def _packed(table: Table) -> list[dict[str, Any]]:
    """The columns that hold anything, for the script to page through.

    Each distinct text is stored once. So is each exact number, as the script's numbers round.
    """
    packed: list[dict[str, Any]] = []
    for column, values in zip(table.columns, zip(*table.rows, strict=True), strict=True):
        entry = {"title": column.title, "format": _FORMATS.get(column.format, "plain")}
        if column.format in (None, text.exact):
            ranked = sorted(set(values), key=None if column.format else text.natural_key)
            texts = list(map(column.format or text.printable, ranked))
            ranks = {value: rank for rank, value in enumerate(ranked)}
            packed += [{**entry, "texts": texts, "values": [ranks[x] for x in values]}] * any(texts)
        elif any(map(math.isfinite, values)):
            packed.append({**entry, "values": list(map(_number, values))})
    return packed


def _number(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    return float(f"{value:.9g}") if value % 1 else int(value)
