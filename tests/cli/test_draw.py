import shutil
from xml.etree import ElementTree

import pytest
from commands import assert_refused, in_process
from oracles import random_graph

from ddbench.formats.writers import write_graph_file

GRAPH = random_graph(14, 0.3, seed=1)
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")


@needs_graphviz
def test_names_stay_text_in_the_picture(tmp_path):
    (tmp_path / "g.csv").write_text('source,target\n<b>,a&amp;b\n"x""\\N",<b>\n')
    finished = in_process("draw", "g.csv", "--kind", "exact", cwd=tmp_path)
    assert finished.stdout.split() == ["g-exact.dot", "g-exact.svg"], finished.stderr
    text = "".join(ElementTree.parse(tmp_path / "g-exact.svg").getroot().itertext())
    assert all(f"vertex {name}" in text for name in ("<b>", "a&amp;b", 'x"\\N'))


def test_without_graphviz_it_writes_dot_and_says_so(tmp_path, monkeypatch):
    write_graph_file(GRAPH, tmp_path / "g.dimacs")
    monkeypatch.setenv("PATH", str(tmp_path))
    finished = in_process("draw", "g.dimacs", "--kind", "restricted", cwd=tmp_path)
    assert finished.returncode == 0
    assert "install Graphviz" in finished.stderr
    assert "Grey: dropped" in (tmp_path / "g-restricted.dot").read_text()


def test_weights_are_drawn_unless_they_are_declined(tmp_path):
    (tmp_path / "g.dimacs").write_text("p edge 3 2\nn 1 2\nn 2 7\nn 3 4\ne 1 2\ne 2 3\n")
    for flags, length in ((["--unweighted"], 2), ([], 7)):
        assert in_process("draw", "g.dimacs", *flags, cwd=tmp_path).returncode == 0
        assert f"of length {length}." in (tmp_path / "g-relaxed.dot").read_text()


def test_a_large_graph_is_refused(tmp_path):
    write_graph_file(random_graph(65, 0.5, seed=0), tmp_path / "g.dimacs")
    assert_refused(in_process("draw", tmp_path / "g.dimacs"), "65 vertices", "64")
