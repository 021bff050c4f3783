"""GML: nested lists of keys and values, as in `graph [ node [ id 1 ] ]`.

It is parsed here because networkx refuses repeated edges, which published files have, and is many
times slower (see benchmarks/reading.py). igraph refuses ids that are not numbers, and reads only
the first graph of a file.
"""

from __future__ import annotations

import html
import re
from sys import intern

import numpy as np

from ddbench.formats.building.named import Declared, add_attribute, as_labels, numbered
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import FileError, check_graph_count, quoted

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
# Most edges are plain. Matching many of those at once is several times faster.
_ID = r"(?:0|[1-9]\d{0,8}+)(?=[\s\]])"
_EDGE = rf"edge\s*+\[\s*+source\s++{_ID}\s++target\s++{_ID}(?:\s++(?:weight|value)\s++[-+.\dEe]++)?"
_RUN = re.compile(rf"(?:\s*+{_EDGE}\s*+\]){{1,100000}}", re.ASCII)
_DIGITS = bytes(code if code in b"0123456789" else ord(" ") for code in range(256))


def matches(data: bytes) -> bool:
    return b"[" in data[:65536] and bool(_START.search(data[:65536].decode(errors="replace")))


def read(data: bytes) -> list[Reading]:
    text = data.decode()
    if (start := _START.search(text)) is None:
        raise FileError("there is no 'graph [' in it; is this a GML file?")
    graph, graphs, place = Declared(), [], start.start(1)
    path: list[str] = []  # the keys of the open lists
    lists: list[dict[str, str]] = [{}]
    try:
        while item := _ITEM.match(text, place):
            key, opening, value, closing, stray = item.groups()
            key, place = intern((key or "").lower()), item.end()
            if key == "edge" and path == ["graph"] and (run := _RUN.match(text, item.start())):
                place = run.end()
                _add_run(graph, run[0])
            elif opening:
                path.append(key)
                lists.append({})
            elif value and not (key == "id" and key in lists[-1]):
                add_attribute(lists[-1], key, value.strip('"'))
            elif closing and path == ["graph"]:
                graphs.append((graph, lists.pop()))
                check_graph_count(len(graphs))
                graph, path = Declared(), []
            elif closing and path:
                _close(graph, path, lists.pop())
                path.pop()
            elif key or stray or closing:
                raise FileError(f"expected 'key value', found {quoted(item[0])}")
        if path:
            raise FileError(f"the file ends inside '{path[-1]} [': it looks truncated")
    except FileError as error:
        raise FileError(str(error), text.count("\n", 0, place) + 1) from None
    return [_reading(*each) for each in graphs]


def _add_run(graph: Declared, run: str) -> None:
    if "value" in run or "weight" in run:
        run, weights = re.subn(r"weight\s+[^\s\]]+", "", run.replace("value", "weight"))
        graph.weights += weights
    ids, places = numbered(np.fromstring(run.encode().translate(_DIGITS), np.int32, sep=" "))
    graph.ends.frombytes(np.array([graph.numbers[str(id)] for id in ids], "i")[places].tobytes())


def _close(graph: Declared, path: list[str], values: dict[str, str]) -> None:
    if path == ["graph", "node"]:
        graph.add_vertex(values.get("id"), values)
    elif path == ["graph", "edge"]:
        graph.add_edge(values.get("source"), values.get("target"))
        graph.weights += "weight" in values or "value" in values
    elif path[-1] in ("node", "edge") and path[-2:-1] in ([], ["node"], ["edge"]):
        raise FileError(f"a bracket is missing around this {path[-1]}")


def _reading(graph: Declared, values: dict[str, str]) -> Reading:
    """The vertices are known by their labels if those tell all apart, and else by their ids."""
    graph.arcs = len(graph.ends) // 2 if values.get("directed", "0") != "0" else 0
    labels = [html.unescape(node["label"]) for node in graph.nodes.values() if node.get("label")]
    are_distinct = len(set(labels)) == len(graph.nodes)
    return graph.reading("gml", labels if are_distinct else as_labels(list(graph.nodes)))
