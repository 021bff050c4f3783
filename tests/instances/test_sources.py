import logging

import numpy as np
import pytest
from by_keywords import as_instance, as_sources
from graph_files import SAMPLES

from ddbench.core.errors import InputError
from ddbench.instances.manifest import ManifestEntry, write_manifest


@pytest.fixture
def log(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("ddbench"), "propagate", True)
    caplog.set_level(logging.INFO, "ddbench")
    return caplog


def fill(folder, *names, text=SAMPLES["dimacs"]):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


def test_names_groups_and_families(tmp_path):
    fill(tmp_path, "C125.9.clq", "WSBA-250-20-3.clq", "a/g.clq", "a/g.col", "b/g.clq", "b/h.txt")
    found = as_sources([tmp_path, tmp_path / "b" / "h.txt"])
    assert [(source.name, source.group, source.family) for source in found] == [
        ("C125.9", "C125.9", None),
        ("WSBA-250-20-3", "WSBA-250-20", "WSBA"),
        ("a/g.clq", "a", None),
        ("g.col", "a", None),
        ("b/g.clq", "b", None),
        ("h", "b", None),
    ]


def test_a_manifest_counts_only_for_the_very_graph(tmp_path, log):
    fill(tmp_path, "g.clq")
    digest = as_instance(tmp_path / "g.clq").data.hash
    facts = {"parameters": {}, "seed": 0, "n": 5, "m": 7, "density": 70, "optimum": 2}
    entry = ManifestEntry(file="g.clq", family="ER", group="ER-5-70", hash=digest, **facts)
    write_manifest(tmp_path, [entry])
    (source,) = as_sources([tmp_path])
    assert (source.group, source.family, source.load().optimum) == ("ER-5-70", "ER", 2)
    assert log.messages == []
    (other,) = as_sources([tmp_path], complement=True)
    assert (other.group, other.optimum, other.load().data.m) == ("ER-5-70-complement", None, 3)

    fill(tmp_path, "g.clq", text="p edge 5 0\n")
    assert as_instance(tmp_path / "g.clq").optimum is None
    assert "differs from its manifest" in log.text
    with pytest.raises(InputError, match="has changed"):
        source.load()


def test_each_graph_of_a_graph6_file_is_an_instance(tmp_path, log):
    fill(tmp_path, "many.g6", text="A_\nBw\nC~\n")
    found = as_sources([tmp_path])
    assert [source.name for source in found] == ["many#1", "many#2", "many#3"]
    assert [source.load().data.m for source in found] == [1, 3, 6]
    assert (as_instance(tmp_path / "many.g6#3").data.n, log.messages) == (4, [])
    with pytest.raises(InputError, match="from 1 to 3"):
        as_instance(tmp_path / "many.g6#4")


def test_a_file_of_too_many_graphs_is_refused(tmp_path):
    fill(tmp_path, "many.g6", text="A_\n" * 1_000_001)
    with pytest.raises(InputError, match="split the file"):
        as_sources([tmp_path])


def test_other_files_are_skipped_with_a_note_and_warnings_come_once(tmp_path, log):
    fill(tmp_path, "loop.clq", text="p edge 2 1\ne 1 1\n")
    fill(tmp_path, "README.md", ".hidden")
    fill(tmp_path, "index.csv", text="file,n,m\nloop.clq,2,0\nother.clq,3,1\n")
    (tmp_path / "again").symlink_to(tmp_path)
    (source,) = as_sources([tmp_path])
    source.load()
    assert [record.levelname for record in log.records] == ["INFO", "INFO", "WARNING"]


@pytest.mark.parametrize(("name", "text"), [("bad.txt", "p edge 2 1\ne 1 3\n"), ("bad.clq", "")])
def test_one_bad_graph_stops_the_whole_folder(tmp_path, name, text):
    fill(tmp_path, "a.clq", "z.clq")
    fill(tmp_path, name, text=text)
    with pytest.raises(InputError, match=name):
        as_sources([tmp_path])


def test_nothing_to_read_is_an_error(tmp_path):
    with pytest.raises(InputError, match="no graph files"):
        as_sources([tmp_path])
    with pytest.raises(InputError, match="no such file"):
        as_sources([tmp_path / "missing"])


def test_a_source_remembers_the_format_it_was_given(tmp_path):
    fill(tmp_path, "g.txt", text=SAMPLES["nm-edgelist"])
    (source,) = as_sources([tmp_path], format="snap")
    assert source.load().data.m == 8


@pytest.mark.parametrize("format", [None, "edgelist"])
def test_results_beside_the_graphs_do_not_stop_a_folder(tmp_path, format):
    fill(tmp_path, "g.edges", text=SAMPLES["edgelist"])
    fill(tmp_path, "settings.json", text='{\n"solver": "dd",\n"note": "to do ... (soon"\n}\n')
    fill(tmp_path, "times.json", text='{"nodes": [1], "edges": [[5, 7]]}')
    np.save(tmp_path / "gaps.npy", np.full((3, 5), np.nan))
    assert [source.name for source in as_sources([tmp_path], format=format)] == ["g"]


@pytest.mark.parametrize(
    "weights", ["1 5\n2 2\n3 40\n", "5\n2\n40\n", "node,weight\n1,5\n2,6\n3,4\n"]
)
def test_a_file_of_weights_is_no_graph(tmp_path, weights):
    (tmp_path / "g.dimacs").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    (side := tmp_path / "w.txt").write_text(weights)
    assert [source.name for source in as_sources(tmp_path)] == ["g"]
    for given in (tmp_path, [tmp_path / "g.dimacs", side]):
        assert [(s.name, s.weighted) for s in as_sources(given, weights=side)] == [("g", True)]


def test_among_edge_lists_only_its_name_shows_a_file_of_weights(tmp_path):
    for name in ("p4.txt", "weights.txt"):
        (tmp_path / name).write_text("1 2\n2 3\n3 4\n")
    (tmp_path / "p3.txt").write_text("1 2\n2 3\n")
    assert [source.name for source in as_sources(tmp_path)] == ["p3", "p4"]


def test_a_graph_in_doubt_stops_a_folder_whatever_its_container(tmp_path):
    fill(tmp_path, "g.edges", text=SAMPLES["edgelist"])
    np.save(tmp_path / "distances.npy", np.where(np.eye(9, k=1) + np.eye(9, k=-1), 5, -1))
    with pytest.raises(InputError, match="--no-edge -1"):
        as_sources([tmp_path])
