import csv

from commands import assert_refused, in_process

HEADER = (
    "instance,n,m,density,assortativity,vertex_connectivity,edge_connectivity,transitivity,"
    "avg_clustering,avg_triangles,max_triangles,degree_mean,degree_median,degree_sd,degree_min,"
    "degree_max,degree_iqr,degree_cv"
)
PAW = "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n"


def test_a_row_for_each_graph_goes_to_standard_output(tmp_path):
    (tmp_path / "paw.clq").write_text(PAW)
    (tmp_path / "=empty.clq").write_text("p edge 3 0\n")
    lines = in_process("features", tmp_path).stdout.splitlines()
    assert lines[0] == HEADER
    rows = {row["instance"]: row for row in csv.DictReader(lines)}
    assert (rows["paw"]["transitivity"], rows["paw"]["avg_triangles"]) == ("0.6", "0.75")
    assert rows["'=empty"]["degree_cv"] == "0"


def test_the_complement_can_be_written_to_a_file(tmp_path):
    (tmp_path / "paw.clq").write_text(PAW)
    finished = in_process("features", "paw.clq", "--complement", "--out", "a/f.csv", cwd=tmp_path)
    assert (finished.returncode, finished.stdout) == (0, "")
    [row] = csv.DictReader((tmp_path / "a/f.csv").read_text().splitlines())
    assert row["m"] == "2"


def test_a_graph_is_never_overwritten(tmp_path):
    (tmp_path / "paw.clq").write_text(PAW)
    assert_refused(
        in_process("features", ".", "--out", "paw.clq", cwd=tmp_path), "one of the graphs"
    )
    assert (tmp_path / "paw.clq").read_text() == PAW
