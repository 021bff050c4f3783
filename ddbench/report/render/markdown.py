"""Tables and reports as Markdown, in GitHub's dialect."""

from __future__ import annotations

import re

from tabulate import tabulate

from ddbench.report import text
from ddbench.report.content.document import QUESTION, Document
from ddbench.report.content.table import MARK, Cell, Column, Table
from ddbench.report.render import layout

_PAGE_WIDTH = 125  # characters that a git host shows without scrolling
_WIDEST_GROUP = 14


def markdown_report(document: Document) -> str:
    """The report, which links to its figures as figures/NAME.svg."""
    (parts, omitted), (headline, *evidence) = document.for_print(), document.verdict
    blocks = [f"# {escape(document.title)}", escape(document.scope)]
    blocks += ["## Warnings", _bullets(document.caveats)] * bool(document.caveats)
    blocks += [f"## {QUESTION}", f"**{escape(headline)}**", _bullets(evidence)]
    for part in parts:
        if isinstance(part, Table):
            blocks.append(to_markdown(part).rstrip())
        else:
            title = escape(part.title)
            blocks += [f"## {title}", f"![{title}](figures/{part.name}.svg)", escape(part.caption)]
    commands = "\n".join(f"    {text.printable(line)}" for line in document.commands)
    blocks += ["## Commands", commands] * bool(commands)
    blocks += ["## Not in this report", _bullets(omitted)] * bool(omitted)
    return "\n\n".join(filter(None, blocks)) + "\n"


def to_markdown(table: Table) -> str:
    """A table with its title as a heading, and its notes."""
    panels = map(_panel, layout.panels(table.in_blocks(), _PAGE_WIDTH))
    parts = [f"## {escape(table.title)}", *panels, escape(table.notes())]
    return "\n\n".join(filter(None, parts)) + "\n"


def escape(words: str) -> str:
    """Keep text from being read as markup. tabulate does not escape Markdown."""
    return re.sub(r"([\\`*_\[\]<>|&~$#])", r"\\\1", text.printable(words))


def _panel(table: Table) -> str:
    rows = [list(map(_cell, row)) for row in table.body + table.foot]
    headings = list(map(_heading, table.columns))
    sides = layout.alignments(table)
    return tabulate(rows, headings, "pipe", colalign=sides, disable_numparse=True)


def _cell(cell: Cell) -> str:
    stars = "**" * cell.bold
    return f"{stars}{escape(cell.text or '')}{stars}" + f" {MARK}" * cell.marked


def _heading(column: Column) -> str:
    # Markdown has no heading that spans columns, so each column repeats its group.
    longest = max(_WIDEST_GROUP, *(len(part) + 1 for part in column.group.split(":")))
    lines = filter(None, [*layout.wrap(column.group, longest), column.title])
    return "<br>".join(map(escape, lines))


def _bullets(lines: list[str]) -> str:
    return "\n".join(f"- {escape(line)}" for line in lines)
