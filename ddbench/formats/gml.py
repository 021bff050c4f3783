"""GML. Unlike the usual libraries, this takes nodes without labels and repeated edges."""

from __future__ import annotations

import html
import re
from collections.abc import Hashable, Sequence

from ddbench.formats.declared import Declared
from ddbench.formats.listing import Reading
from ddbench.formats.problems import FileError, quoted

_START = re.compile(r'(?im)^(?:[^\n"#]{0,200}\s)?(graph)\s*+\[')
_ITEM = re.compile(
    r"""\s*+(?:
        # The usual edge is taken whole, which makes large files several times faster.
        edge\s*+\[\s*+source\s++(?P<source>\d++)\s++target\s++(?P<target>\d++)\s*+
            (?P<weight>(?:weight|value)\s++[-+.\de]++\s*+)?\]
      | (?P<key>[a-z_][\w.-]*+)\s*+(?:(?P<open>\[)|(?P<value>"[^"]*+"|[^\s\[\]"]++))
      | (?P<close>\])
      | (?:\#.*|;|\Z)
      | (?P<stray>.+)
    )""",
    re.VERBOSE | re.IGNORECASE,
)


def is_gml(data: bytes) -> bool:
    return b"[" in data[:65536] and bool(_START.search(data[:65536].decode(errors="replace")))


def read_gml(data: bytes) -> list[Reading]:
    text = data.decode()
    start = _START.search(text)
    if start is None:
        raise FileError("there is no 'graph [' in it; is this a GML file?")
    return _Document(text).read(start.start(1))


class _Document:
    def __init__(self, text: str) -> None:
        self.text = text
        self.readings: list[Reading] = []
        self.graph = Declared(self.line_of)
        self.labels: list[str | None] = []

    def line_of(self, place: int) -> int:
        return self.text.count("\n", 0, place) + 1

    def read(self, start: int) -> list[Reading]:
        path: list[str] = []  # the keys of the open lists
        values: list[dict[str, str]] = [{}]
        for item in _ITEM.finditer(self.text, start):
            source, target, weight, key, opening, value, closing, stray = item.groups()
            if source and path == ["graph"]:
                self.graph.ends += source, target
                self.graph.places.append(item.end())
                self.graph.weights += weight is not None
            elif opening:
                path.append(key.lower())
                values.append({})
            elif value:
                if key.lower() in ("id", "source", "target") and key.lower() in values[-1]:
                    raise FileError(f"'{key}' is given twice", self.line_of(item.end()))
                values[-1][key.lower()] = value.strip('"')
            elif closing and path:
                self._close(path, values.pop(), item.end())
                path.pop()
            elif stray or closing or (source and not path):
                found = quoted(item[0])
                raise FileError(f"expected 'key value', found {found}", self.line_of(item.end()))
        if path:
            raise FileError(
                f"the file ends inside '{path[-1]} [': it looks truncated; get a whole copy",
                self.line_of(len(self.text) - 1),
            )
        return self.readings

    def _close(self, path: list[str], values: dict[str, str], place: int) -> None:
        if path == ["graph", "node"]:
            self.graph.add_vertex(values.get("id"), place)
            self.graph.weights += "weight" in values
            self.labels.append(values.get("label"))
        elif path == ["graph", "edge"]:
            self.graph.ends += values.get("source"), values.get("target")
            self.graph.places.append(place)
            self.graph.weights += "weight" in values or "value" in values
        elif path == ["graph"]:
            if values.get("directed", "0") != "0":
                self.graph.directed_edges = len(self.graph.places)
            self.readings.append(self.graph.reading("gml", self._labels()))
            self.graph, self.labels = Declared(self.line_of), []
        elif path[-1] in ("node", "edge") and path[-2:-1] in ([], ["node"], ["edge"]):
            raise FileError(f"a bracket is missing around this {path[-1]}", self.line_of(place))

    def _labels(self) -> Sequence[Hashable]:
        """The labels if they tell all nodes apart, else the ids."""
        labels = [html.unescape(label) for label in self.labels if label]
        if len(set(labels)) == len(self.labels):
            return labels
        if all(re.fullmatch("0|-?[1-9][0-9]{0,17}", name) for name in self.graph.ids):
            return [int(name) for name in self.graph.ids]
        return list(self.graph.ids)
