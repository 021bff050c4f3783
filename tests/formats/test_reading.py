"""What holds for every format."""

import bz2
import gzip
import lzma
import random
import re

import networkx as nx
import pytest
from graph_files import HOUSE, SAMPLES, read, refusal
from other_writers import EDGES, IN_ORDER, NAMED

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.registry import EXTENSIONS, FORMATS
from ddbench.formats.storage import packing

HOUSE_HASH = Graph(5, [(u - 1, v - 1) for u, v in HOUSE]).hash
COMPRESSORS = [gzip.compress, bz2.compress, lzma.compress]

SPELLINGS = {
    "plain": str.encode,
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-32")
    },
    **{pack.__module__: lambda text, pack=pack: pack(text.encode()) for pack in COMPRESSORS},
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "padded": lambda text: "  " + text.replace(" ", "   ").replace("\n", " \t\n  "),
    "spaced": lambda text: "\n" + text.replace("\n", "\n\n"),
    "titled": lambda text: f"Café network, exported on 3 May\n\n{text}".encode("cp1252"),
    "unfinished": str.rstrip,
    "upper": str.upper,
    "semicolons": lambda text: text.replace("," if "," in text else " ", ";"),
    "terminated": lambda text: text.replace("\n", ";\n"),
}
MEANINGLESS = {
    "upper": ("graph6", "sparse6"),
    "semicolons": ("gml", "graphml"),
    "terminated": ("graph6", "sparse6", "graphml"),
}


@pytest.mark.parametrize(
    ("format", "spelling"),
    [(f, s) for f in SAMPLES for s in SPELLINGS if f not in MEANINGLESS.get(s, ())],
)
def test_content_tells_the_format_however_the_text_is_saved(tmp_path, format, spelling):
    reading = read(tmp_path, SPELLINGS[spelling](SAMPLES[format]), "house")
    assert reading.graph.hash == HOUSE_HASH
    assert reading.format == format or spelling == "semicolons"


@pytest.mark.parametrize("format", SAMPLES)
def test_the_right_flag_or_a_wrong_extension_changes_nothing(tmp_path, format):
    assert read(tmp_path, SAMPLES[format], format=format).graph.hash == HOUSE_HASH
    for extension in EXTENSIONS:
        assert read(tmp_path, SAMPLES[format], f"house{extension}").graph.hash == HOUSE_HASH


def mutate(data, rng):
    junk = [b"0", b"9" * 25, b"9" * 5000, b"-1", b"1e99", b"\n", b" ", b"\xff", b"\0", b"\xc2\x85"]
    junk += [bytes([code]) for code in b'",;#%[]<>&:~pe{\t\r\x0c\x1c|']
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 4, 12, len(data)])
        data = data[:start] + rng.choice([b"", data[start:end] * 2, *junk]) + data[end:]
    return data


OTHER_PROGRAMS = {
    **{kind: EDGES[kind] for kind in ("pandas", "R table", "printed data", "igraph lgl")},
    **{kind: NAMED[kind] for kind in ("colon lists", "networkx adjlist", "pandas matrix")},
    **{kind: NAMED[kind] for kind in ("networkx Pajek", "networkx GEXF", "node-link")},
    **{kind: IN_ORDER[kind] for kind in ("npy", "Matrix Market array", "printed matrix")},
}


@pytest.mark.parametrize("format", [*SAMPLES, "dimacs-binary", "gzip", *OTHER_PROGRAMS])
def test_a_mutated_file_gives_a_clean_error_or_a_valid_graph(tmp_path, format):
    others = {
        "dimacs-binary": b"11\np edge 3 2\n\x00\x80\x40",
        "gzip": gzip.compress(b"1 2\n", mtime=0),
    }
    if format in OTHER_PROGRAMS:
        OTHER_PROGRAMS[format](nx.house_graph(), tmp_path / "sample")
        # The command line and the time, which networkx writes, would make the test vary.
        others[format] = re.sub(
            rb"\A#.*\n(# GMT).*", rb"\1 Mon 1", (tmp_path / "sample").read_bytes()
        )
    sample = others.get(format) or SAMPLES[format].encode()
    rng = random.Random(format)
    refused = 0
    for _ in range(150):
        name = "g" + rng.choice(["", "", *EXTENSIONS])
        try:
            graph = read(
                tmp_path, mutate(sample, rng), name, rng.choice([*FORMATS, *[None] * 30])
            ).graph
        except InputError as error:
            assert "\n" not in str(error)  # noqa: PT017
            refused += 1
        else:
            assert len(graph.labels) == graph.n
            assert isinstance(graph.labels, range) or len(set(graph.labels)) == graph.n
    assert refused > 20


@pytest.mark.parametrize("format", ["dimacs", "pace", "mtx", "nm-edgelist", "gml", "graphml"])
def test_a_file_cut_at_a_line_is_never_read(tmp_path, format):
    lines = SAMPLES[format].splitlines(keepends=True)
    for kept in range(1, len(lines)):
        refusal(tmp_path, "".join(lines[:kept]))


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_bombs_and_cut_archives_are_refused(tmp_path, monkeypatch, compress):
    monkeypatch.setattr(packing, "ANY_RATIO_BYTES", packing.MB)
    assert "unpacks to over" in refusal(tmp_path, compress(b"\n" * 100_000) * 200)
    assert "cut short" in refusal(tmp_path, compress(SAMPLES["dimacs"].encode())[:-9])


def test_a_large_archive_is_measured_and_then_read_or_refused(tmp_path, monkeypatch):
    data = gzip.compress(("c padding\n" * 100 + SAMPLES["dimacs"]).encode())
    monkeypatch.setattr(packing, "UNMEASURED_BYTES", 100)
    assert read(tmp_path, data).graph.hash == HOUSE_HASH
    monkeypatch.setattr(packing, "MAX_BYTES", 500)
    assert "the limit" in refusal(tmp_path, data)
