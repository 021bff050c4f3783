import gzip
import io
import sys
import tarfile
import zipfile

import pytest
from by_keywords import as_instance, as_sources
from graph_files import SAMPLES

import ddbench
from ddbench.formats.storage import packing

HOUSE, EDGE = SAMPLES["dimacs"].encode(), b"p edge 2 1\ne 1 2\n"


def pack(path, files):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)
        return path
    with tarfile.open(path, f"w:{path.suffix[1:].removeprefix('t').replace('ar', '')}") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return path


@pytest.fixture(params=["a.zip", "a.tar", "a.tar.gz", "a.tgz", "a.tar.bz2", "a.tar.xz"])
def archive(request, tmp_path):
    return tmp_path / request.param


def test_an_archive_with_one_graph_stands_for_that_file(archive):
    others = {"readme.html": b"<html>", "__MACOSX/._g.clq": b"\0\5", "notes.txt": b"Hello world\n"}
    pack(archive, {"./d/g.clq.gz": gzip.compress(HOUSE), **others})
    graph = ddbench.read_graph(archive)
    assert (graph.name, graph.n, graph.m) == ("g", 5, 7)


def test_an_archive_is_a_folder(archive):
    pack(archive, {"b/g10.clq": HOUSE, "b/g2.clq": EDGE, "many.g6": b"A_\nBw\n"})
    sources = as_sources([archive])
    found = [(source.name, source.group, source.load().data.m) for source in sources]
    assert found == [("g2", "b", 1), ("g10", "b", 7), ("many#1", "many", 1), ("many#2", "many", 3)]
    assert [source.name for source in as_sources([archive / "b"])] == ["g2", "g10"]
    assert as_instance(archive / "many.g6#2").data.m == 3
    with pytest.raises(ddbench.InputError, match=r"name one, as in .*b/g2\.clq"):
        as_instance(archive)
    with pytest.raises(ddbench.InputError, match="no such file"):
        as_instance(archive / "missing.clq")


def test_archives_in_a_folder_are_searched_but_do_not_repeat_their_unpacked_files(tmp_path):
    pack(tmp_path / "a.zip", {"house.clq": HOUSE, "edge.clq": EDGE})
    pack(tmp_path / "book.zip", {"[Content_Types].xml": b"", "sheet.txt": EDGE})
    (tmp_path / "house.clq").write_bytes(HOUSE)
    assert [source.name for source in as_sources([tmp_path])] == ["house", "edge"]


def test_a_manifest_in_an_archive_gives_the_optima(tmp_path):
    graphs = ddbench.generate("smoke", out=tmp_path / "smoke")
    pack(
        tmp_path / "a.zip", {f"s/{p.name}": p.read_bytes() for p in (tmp_path / "smoke").iterdir()}
    )
    optima = {source.name: source.optimum for source in as_sources([tmp_path / "a.zip"])}
    assert optima == {graph.name: graph.optimum for graph in graphs}
    assert all(optima.values())


def test_paths_that_lead_outside_write_nothing_and_links_are_not_followed(tmp_path):
    (tmp_path / "secret.clq").write_bytes(EDGE)
    path = pack(tmp_path / "a.tar", {"../up.clq": HOUSE})
    with tarfile.open(path, "a") as archive:
        link = tarfile.TarInfo("link.clq")
        link.type, link.linkname = tarfile.SYMTYPE, str(tmp_path / "secret.clq")
        archive.addfile(link)
    assert [source.load().data.m for source in as_sources([path])] == [7]
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a.tar", "secret.clq"]
    assert not (tmp_path.parent / "up.clq").exists()


@pytest.mark.parametrize("name", ["a.zip", "a.tar.gz"])
def test_a_bomb_is_refused_although_each_of_its_files_is_small(tmp_path, monkeypatch, name):
    monkeypatch.setattr(packing, "ANY_RATIO_BYTES", packing.MB)
    pack(tmp_path / name, {f"{k}.clq": b"\n" * 900_000 for k in range(8)})
    with pytest.raises(ddbench.InputError, match="unpacks to over"):
        as_instance(tmp_path / name)


def test_an_archive_within_an_archive_is_not_opened(tmp_path):
    inner = pack(tmp_path / "inner.zip", {"g.clq": HOUSE}).read_bytes()
    with pytest.raises(ddbench.InputError, match="no graph files"):
        as_instance(pack(tmp_path / "a.zip", {"inner.zip": inner}))


@pytest.mark.parametrize(("name", "kept"), [("a.zip", 100), ("a.tar", 1024), ("a.tar", 1540)])
def test_an_archive_that_is_cut_short_is_refused(tmp_path, name, kept):
    path = pack(tmp_path / name, {"g.clq": HOUSE, "h.clq": EDGE})
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(ddbench.InputError, match="cut short"):
        as_sources([path])


@pytest.mark.parametrize("packing", ["plain", "gzip", "zip"])
def test_standard_input_is_read_once_and_kept(tmp_path, monkeypatch, packing):
    archive = pack(tmp_path / "a.zip", {"stdin.clq": HOUSE}).read_bytes()
    data = {"plain": HOUSE, "gzip": gzip.compress(HOUSE), "zip": archive}[packing]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    (source,) = as_sources(["-"], complement=True)
    assert (source.name, source.path, source.load().data.m) == ("stdin", None, 3)
    assert ddbench.read_graph("-").m == 7
