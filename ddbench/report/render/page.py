"""The report as one HTML file that needs no network and no file beside it."""

from __future__ import annotations

import base64
import hashlib
import math
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import jinja2

from ddbench.report import text
from ddbench.report.content.contents import CONTENTS
from ddbench.report.content.document import QUESTION, Document
from ddbench.report.content.table import Table
from ddbench.report.render.html import figure_html, to_html

_MOST_ROWS = 1000
_SEARCHABLE = ("Graph", "Group", "Solver")  # columns by which the single runs can be filtered
_FORMATS: dict[object, str] = {
    None: "text",
    text.seconds: "seconds",
    text.count: "count",
    text.exact: "exact",
    text.number: "plain",
    str: "plain",
}


def to_page(document: Document, svgs: Mapping[str, bytes]) -> str:
    template, style, script = (
        (files("ddbench.report.render") / name).read_text("utf-8")
        for name in ("page.html.j2", "page.css", "page.js")
    )
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["printable"] = text.printable
    return environment.from_string(template).render(
        document=document,
        question=QUESTION,
        sections=_sections(document, svgs),
        runs=_packed(document.tables["runs"]),
        style=style,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _sections(document: Document, svgs: Mapping[str, bytes]) -> dict[str, dict[str, str]]:
    """A section for each table, and one for all figures at the place of the first."""
    sections: dict[str, dict[str, str]] = {}
    for entry in CONTENTS:
        if entry.name in document.plots:
            figures = sections.setdefault("figures", dict.fromkeys(["subject", "title"], "Figures"))
            html = figure_html(document.plots[entry.name], svgs[entry.name])
            figures["html"] = figures.get("html", "") + html
        elif table := document.tables.get(entry.name):
            section = sections[entry.name] = {
                "subject": document.subject(entry),
                "title": table.title,
            }
            if entry.name == "runs":  # the script fills that section, a page of rows at a time
                section["notes"] = table.notes()
            else:
                table = table.clipped(_MOST_ROWS)
                link = table.columns[0].title in _SEARCHABLE
                section |= {"html": to_html(table, link), "notes": table.notes()}
    return sections


def _packed(table: Table) -> list[dict[str, Any]]:
    """The table by columns, for the script to page through. Each distinct text is stored once."""
    packed = []
    for column, values in zip(table.columns, zip(*table.rows, strict=True), strict=True):
        entry: dict[str, Any] = {"title": column.title, "format": _FORMATS[column.format]}
        if column.format is None:
            words = sorted(set(values), key=text.natural_key)
            codes = {word: code for code, word in enumerate(words)}
            entry |= {
                "words": list(map(text.printable, words)),
                "values": [codes[v] for v in values],
            }
            filled = any(words)
        elif column.format is text.exact:  # as ranks and texts, since the script's numbers round
            ranks = {weight: rank for rank, weight in enumerate(sorted(set(values)))}
            entry |= {"texts": list(map(text.exact, ranks)), "values": [ranks[v] for v in values]}
            filled = True
        else:
            entry["values"] = [_number(value) for value in values]
            filled = any(value is not None for value in entry["values"])
        if filled:
            packed.append(entry)
    return packed


def _number(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    return float(f"{value:.9g}") if value % 1 else int(value)
