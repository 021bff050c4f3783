import dataclasses

import pytest
from by_keywords import as_instance

from ddbench.core.errors import InputError
from ddbench.generators.families import Settings
from ddbench.generators.folder import shipped_manifest, write_suite
from ddbench.generators.suites import SUITES, Suite, grid
from ddbench.instances.manifest import MANIFEST_NAME, read_manifest, write_manifest

SUITE = Suite(grid(["ER", "WS"], [20], [30]), count=2)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_manifest_describes_the_files(tmp_path):
    assert write_suite(SUITE, tmp_path) == 4
    entries = read_manifest(tmp_path)
    assert set(contents(tmp_path)) == {*entries, MANIFEST_NAME}
    for entry in entries.values():
        graph = as_instance(tmp_path / entry.file).data
        assert (entry.hash, entry.n, entry.m) == (graph.hash, graph.n, graph.m)
        assert entry.density == pytest.approx(100 * graph.density, abs=1e-4)


def test_generating_again_changes_nothing_and_keeps_optima(tmp_path):
    write_suite(SUITE, tmp_path)
    entries = read_manifest(tmp_path).values()
    write_manifest(tmp_path, [dataclasses.replace(entry, optimum=7) for entry in entries])
    before = contents(tmp_path)
    assert write_suite(SUITE, tmp_path) == 0
    assert contents(tmp_path) == before


def test_other_seeds_and_settings_are_added_beside_the_old_graphs(tmp_path):
    write_suite(SUITE, tmp_path)
    before = read_manifest(tmp_path)
    assert write_suite(dataclasses.replace(SUITE, base_seed=1), tmp_path) == 4
    assert write_suite(dataclasses.replace(SUITE, settings=Settings(rewiring=1)), tmp_path) == 2
    after = read_manifest(tmp_path)
    assert len({entry.hash for entry in after.values()}) == 10
    assert all(after[name] == entry for name, entry in before.items())


@pytest.mark.parametrize("text", ["p edge 2 1\ne 1 2\n", "my notes"])
def test_another_file_of_the_same_name_stops_it_before_anything_is_written(tmp_path, text):
    (tmp_path / "WS-20-30-02.dimacs").write_text(text)
    with pytest.raises(InputError, match=r"refusing to replace .*WS-20-30-02"):
        write_suite(SUITE, tmp_path)
    assert contents(tmp_path) == {"WS-20-30-02.dimacs": text.encode()}


def test_the_same_graph_with_a_comment_is_left_alone(tmp_path):
    write_suite(SUITE, tmp_path)
    path = tmp_path / "ER-20-30-01.dimacs"
    path.write_text("c mine\n" + path.read_text())
    assert write_suite(SUITE, tmp_path) == 0
    assert path.read_text().startswith("c mine")


def test_an_interrupted_suite_is_finished_by_the_next_call(tmp_path):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_suite(SUITE, tmp_path / "resumed", interrupt)
    assert write_suite(SUITE, tmp_path / "resumed") == 3
    write_suite(SUITE, tmp_path / "whole")
    assert contents(tmp_path / "resumed") == contents(tmp_path / "whole")


def test_known_optima_are_copied(tmp_path):
    write_suite(SUITES["smoke"], tmp_path)
    assert read_manifest(tmp_path) == shipped_manifest("smoke")
    assert all(entry.optimum for entry in read_manifest(tmp_path).values())
