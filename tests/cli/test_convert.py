import pytest
from commands import assert_refused, in_process


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in.csv").write_text("source,target\nAnn,Bo\nBo,Cy\n")
    return tmp_path


def test_the_extension_picks_the_format(folder):
    finished = in_process("convert", "in.csv", "out/g.graph", "--complement", cwd=folder)
    assert (folder / "out" / "g.graph").read_text() == "3 1\n3\n\n1\n"
    assert "--labels" in finished.stderr


def test_labels_lead_back_to_the_names(folder):
    in_process("convert", "in.csv", "g.txt", "--to", "pace", "--labels", "names", cwd=folder)
    assert (folder / "g.txt").read_text() == "p td 3 2\n1 2\n2 3\n"
    assert (folder / "names").read_text() == "Ann\nBo\nCy\n"


def test_an_unknown_extension_asks_for_the_format(folder):
    assert_refused(in_process("convert", "in.csv", "g.txt", cwd=folder), "--to")
