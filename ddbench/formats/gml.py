"""GML: nested lists of keys and values, as in `graph [ node [ id 1 ] ]`.

It is parsed here because networkx refuses repeated edges, which published files have, and is many
times slower (see benchmarks/reading.py). igraph refuses ids that are not numbers, and reads only
the first graph of a file.
"""

from __future__ import annotations

import html
import re
from collections.abc import Hashable, Iterator, Sequence

from ddbench.core.graph import Graph
from ddbench.formats.building.declared import Declared
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import FileError, check_graph_count, quoted
from ddbench.formats.text.output import pair_lines, weight_texts

MAX_DEPTH = 100

# Other keys, such as Creator "someone", may stand before the graph on its line.
_START = re.compile(r'(?im)^(?:[^\n"#]|"[^"\n]*+"){0,200}?(?<![^\s"])(graph)\s*+\[')
_ITEM = re.compile(
    r"""\s*+(?:
        (?P<key>[A-Za-z_][\w.-]*+)\s*+(?:(?P<open>\[)|(?P<value>"[^"]*+"|[^\s\[\]"]++))
      | (?P<close>\])
      | (?:\#.*|;)
      | (?P<stray>.+)
    )""",
    re.VERBOSE,
)
_ENDS = r"\s*+edge\s*+\[\s*+source\s++\d++\s++target\s++\d++\s*+"
# Most edges have 5 words, or 7 with a weight. Matching many at once is several times faster.
_RUNS = {
    5: re.compile(rf"(?:{_ENDS}\]){{1,1000}}", re.ASCII),
    7: re.compile(rf"(?:{_ENDS}(?<=\s)(?:weight|value)\s++[-+.\deE]++\s*+\]){{1,1000}}", re.ASCII),
}


def matches(data: bytes) -> bool:
    return b"[" in data[:65536] and bool(_START.search(data[:65536].decode(errors="replace")))


def read(data: bytes) -> list[Reading]:
    text = data.decode()
    start = _START.search(text)
    if start is None:
        raise FileError("there is no 'graph [' in it; is this a GML file?")
    return _GmlParser(text).read(start.start(1))


def write(graph: Graph) -> Iterator[bytes]:
    # GML is ASCII, with character references for the rest.
    labels = (re.sub('[^ -~]|[&"]', lambda c: f"&#{ord(c[0])};", str(v)) for v in graph.labels)
    weights = [f" weight {weight}" for weight in weight_texts(graph)] or [""] * graph.n
    nodes = "".join(
        f'  node [ id {v} label "{label}"{weights[v]} ]\n' for v, label in enumerate(labels)
    )
    yield from pair_lines(f"graph [\n{nodes}", b"  edge [ source %d target %d ]\n", graph.edges)
    yield b"]\n"


class _GmlParser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.readings: list[Reading] = []
        self.graph = Declared(self.line_of)
        self.labels: list[str | None] = []
        self.tried = 0  # a run with an undeclared node is read item by item up to here

    def line_of(self, place: int) -> int:
        return self.text.count("\n", 0, place) + 1

    def read(self, place: int) -> list[Reading]:
        path: list[str] = []  # the keys of the open lists
        values: list[dict[str, str]] = [{}]
        while item := _ITEM.match(self.text, place):
            key, opening, value, closing, stray = item.groups()
            key, place = (key or "").lower(), item.end()
            if key == "edge" and path == ["graph"] and (end := self._take_run(item.start())):
                place = end
            elif opening:
                if len(path) == MAX_DEPTH:
                    raise FileError("the brackets are never closed", self.line_of(place))
                path.append(key)
                values.append({})
            elif value:
                if key in values[-1] and key in ("id", "source", "target"):
                    raise FileError(f"'{key}' is given twice", self.line_of(place))
                values[-1][key] = value.strip('"')
                if path == ["graph", "node"] and key not in ("id", "label"):
                    self.graph.attributes[key].append((len(self.labels), values[-1][key], place))
            elif closing and path:
                self._close(path, values.pop(), place)
                path.pop()
            elif stray or closing:
                found = quoted(item[0])
                raise FileError(f"expected 'key value', found {found}", self.line_of(place))
        if path:
            raise FileError(
                f"the file ends inside '{path[-1]} [': it looks truncated; get a whole copy",
                self.line_of(len(self.text) - 1),
            )
        return self.readings

    def _take_run(self, start: int) -> int | None:
        for stride, pattern in _RUNS.items():
            if start >= self.tried and (run := pattern.match(self.text, start)):
                self.tried = run.end()
                words = run[0].replace("[", " ").replace("]", " ").split()
                if self.graph.add_known_edges(words[2::stride], words[4::stride]):
                    self.graph.weights += len(words) // stride if stride > 5 else 0
                    return run.end()
        return None

    def _close(self, path: list[str], values: dict[str, str], place: int) -> None:
        if path == ["graph", "node"]:
            self.graph.add_vertex(values.get("id"), place)
            self.labels.append(values.get("label"))
        elif path == ["graph", "edge"]:
            self.graph.add_edge(values, place)
            self.graph.weights += "weight" in values or "value" in values
        elif path == ["graph"]:
            self.graph.directed = values.get("directed", "0") != "0"
            self.readings.append(self.graph.reading("gml", self._labels()))
            check_graph_count(len(self.readings))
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
