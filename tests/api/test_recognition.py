import dataclasses
import pickle

import networkx as nx
import pandas as pd
import pytest
from commands import in_process as command
from public_graphs import hamming
from sharing import warm_workers  # noqa: F401

import ddbench
from ddbench.formats.writers import write_graph_file
from ddbench.instances.known import Known, Subject, review
from ddbench.instances.known_file import match_known, read_known

pytestmark = pytest.mark.usefixtures("warm_workers")

PETERSEN = ddbench.Graph.from_networkx(nx.petersen_graph())  # its optimum is 4
LISTS_MODULES = """
import sys, ddbench

class Modules(ddbench.Solver):
    name = "modules"

    def solve(self, graph, run):
        run.stats["modules"] = " ".join(name for name in sys.modules if "ddbench" in name)
"""


class Spy(ddbench.Solver):
    name = "spy"

    def solve(self, graph, run):
        run.stats["graph"] = f"{type(graph).__name__} {sorted(vars(graph))} {graph.labels}"
        run.stats["bound"] = run.bound
        run.stats["hints"] = int(b"optimum" in pickle.dumps(graph) or "optimum" in vars(run))


class Boaster(ddbench.Solver):
    """Claims that the first maximal set it finds is optimal."""

    name = "boaster"

    def solve(self, graph, run):
        chosen = set()
        for vertex in range(graph.n):
            if chosen.isdisjoint(graph.neighbours(vertex).tolist()):
                chosen.add(vertex)
        run.report_set(chosen)
        run.report_bound(len(chosen))


def code(family, n):
    """One of Sloane's graphs, with nothing but its edges to know it by."""
    return ddbench.Graph(n, ddbench.generate(families=family, sizes=n)[0].edges)


@pytest.fixture(scope="module")
def solved():
    return ddbench.solve(PETERSEN, "ilp")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    write_graph_file(PETERSEN, folder / "petersen.dimacs")
    (folder / "results").mkdir()
    run = ddbench.solve(folder / "petersen.dimacs", "ilp", time_limit=10)
    (folder / "results/runs.jsonl").write_text(f"{run.to_json()}\n")
    return folder


def test_no_optimum_reaches_a_solver(tmp_path):
    [graph] = ddbench.generate(families="1DC", sizes=64)
    [run] = ddbench.run(graph, Spy(), known={graph.name: 10}, out=tmp_path).itertuples()
    alone = ddbench.solve(graph, Spy())
    assert run.optimum == alone.optimum == graph.optimum == 10
    for stats in (run.stats, alone.stats):
        assert (stats["bound"], stats["hints"]) == (64, 0)
        assert (
            stats["graph"]
            == "Graph ['_exponent', 'decimals', 'edges', 'labels', 'n', 'weights'] range(1, 65)"
        )


def test_a_worker_never_loads_the_catalogue(tmp_path):
    (tmp_path / "modules.py").write_text(LISTS_MODULES)
    runs = ddbench.run(code("1DC", 64), f"{tmp_path}/modules.py:Modules", out=tmp_path / "results")
    assert "ddbench.core.graph" in runs.stats[0]["modules"]
    assert "catalogue" not in runs.stats[0]["modules"]


def test_an_outside_program_gets_only_the_edges(tmp_path):
    [graph] = ddbench.generate(families="SAT", sizes=30, count=1)
    solver = (
        f'command = ["cp", "{{graph}}", "{tmp_path}/seen"]\n[patterns]\nsolution = "^set (.*)"\n'
    )
    (tmp_path / "copy.toml").write_text(solver)
    ddbench.run(graph, tmp_path / "copy.toml", out=tmp_path / "results")
    write_graph_file(ddbench.Graph(graph.n, graph.edges), tmp_path / "bare")
    assert (tmp_path / "seen").read_text() == (tmp_path / "bare").read_text()


def test_a_false_proof_on_a_catalogued_graph_is_wrong_whatever_its_name(tmp_path):
    runs = ddbench.run({"a": code("1DC", 128), "b": code("1ZC", 1024)}, Boaster(), out=tmp_path)
    assert list(runs.status) == list(ddbench.load_results(tmp_path).status) == ["wrong", "wrong"]
    assert "the known optimum is 16" in runs.message[0]
    assert "its claimed optimum is" in runs.message[1]
    assert ddbench.solve(code("1ZC", 1024), Boaster()).status == "wrong"
    assert len(ddbench.make_report(tmp_path).contradictions) == 2


def test_a_clique_instance_that_is_not_complemented_is_named(caplog):
    assert ddbench.solve(hamming(6, 4), Spy()).optimum is None
    assert "is the clique instance hamming6-4" in caplog.text
    assert "add --problem clique" in caplog.text
    ddbench.run(hamming(6, 4).complement(), Spy(), complement=True, dry_run=True)
    assert "leave out --complement" in caplog.text
    caplog.clear()
    assert ddbench.solve(hamming(6, 4), Spy(), complement=True).optimum == 4
    assert not caplog.text


def test_the_solve_command_shows_the_known_optimum(tmp_path):
    write_graph_file(hamming(6, 2), tmp_path / "x.txt")
    finished = command("solve", "x.txt", "--complement", "--solver", "ilp", cwd=tmp_path)
    assert "known  in the catalogue the known optimum is 32" in finished.stdout


@pytest.mark.parametrize(
    ("values", "status", "line"),
    [
        ([(4, True), (3, False)], "optimal", None),
        ([(5, True)], "wrong", "CONTRADICTION: ilp on graph: its bound is 4"),
        ([(5, False)], "wrong", "CONTRADICTION: ilp on graph: its bound is 4"),
        ([(3, True)], "optimal", "WRONG OPTIMUM: file0 gives 3 for graph"),
        ([(4, True), (5, False)], "optimal", "CONTRADICTION: file1 gives 5 for graph"),
        ([(3, False)], "optimal", "NEW RECORD: ilp found a verified set of 4"),
    ],
)
def test_a_proof_is_compared_with_each_value(solved, values, status, line):
    known = [Known(*value, f"file{number}") for number, value in enumerate(values)]
    found = review([solved], {PETERSEN.hash: known})
    lines = found.problems() + found.records
    assert found.results[0].status == status
    assert [text[: len(line)] for text in lines] == ([line] if line else [])


def test_a_size_with_no_set_is_no_record(solved):
    claim = dataclasses.replace(solved, verified=False, solution=None)
    assert not review([claim], {PETERSEN.hash: [Known(3, False, "f")]}).records
    assert review([claim], {PETERSEN.hash: [Known(3, True, "f")]}).results[0].status == "wrong"


@pytest.mark.parametrize("verb", ["run petersen.dimacs --solvers ilp", "report --format csv"])
@pytest.mark.parametrize(
    ("row", "code", "words"),
    [("5,", 1, "in k.csv the known optimum is 5"), (",3", 0, "NEW RECORD")],
)
def test_the_commands_take_a_file_and_leave_the_records_alone(study, verb, row, code, words):
    before = (study / "results/runs.jsonl").read_bytes()
    (study / "k.csv").write_text(f"instance,optimum,best\npetersen,{row}\n")
    finished = command(*verb.split(), "--known", "k.csv", cwd=study)
    assert (finished.returncode, finished.stderr.count(words) > 0) == (code, True)
    assert (study / "results/runs.jsonl").read_bytes() == before


def test_an_experiment_file_names_known_values(study, caplog):
    (study / "low.csv").write_text("instance,optimum\npetersen,3\n")
    text = 'graphs = "petersen.dimacs"\nsolvers = "ilp"\nknown = "low.csv"\nout = "results"\n'
    (study / "study.toml").write_text(text)
    assert list(ddbench.run(study / "study.toml").status) == ["optimal"]
    assert "low.csv gives 3 for petersen, but ilp found a verified set of 4" in caplog.text


def test_a_heuristic_is_measured_against_the_best_known_size(solved):
    found = dataclasses.replace(solved, solver="mine", status="timeout", bound=10)
    known = pd.DataFrame({"instance": ["graph", "other"], "best": [5, None]})
    sizes = ddbench.make_report(found, known=known).tables["sizes"].to_frame()
    assert 0.8 in sizes.to_numpy().ravel().tolist()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "instance,optimum,best\né,1200,\nb,,7\nc,,\n",
        "My table\r\n\r\nBest known;Name; Optimum\r\n;é;1 200\r\n7,0;b;NA\r\n;;\r\n",
        '"instance" "optimum" "best"\n"1" "é" 1.2E+03 NA\n"2" "b" NA 7.000000000000000000e+00\n',
        'instance,optimum,best,note\né,1200,,"in two\nlines"\nb,,7\n',
        'instance\toptimum\tbest\n# a note\n"é"\t"1,200"\nb\t-\t7.0\n',
    ],
)
def test_a_file_is_read_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "k.csv").write_bytes(text.encode(encoding))
    rows = [(row.instance, *row.value[:2]) for row in read_known(tmp_path / "k.csv")]
    assert rows == [("é", 1200, True), ("b", 7, False)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,4\n", "needs a header"),
        ("instance,optimum\na,>=57\n", "line 2: .* under best"),
        ("instance;optimum\na;1.000\n", "must be a whole number of vertices, not '1.000'"),
        ("instance,optimum\na,-3\n", "must be a whole number of vertices, not '-3'"),
        ("instance,optimum\na,1e999\n", "must be a finite number"),
        ("instance,optimum\na,1,200\n", "more cells than the header"),
        ("instance,optimum\n,4\n", "names no graph"),
    ],
)
def test_a_file_that_is_unclear_is_refused(tmp_path, text, cause):
    (tmp_path / "k.csv").write_text(text)
    with pytest.raises(ddbench.InputError, match=cause):
        match_known(read_known(tmp_path / "k.csv"), [Subject("a", "independent-set", "h1", False)])


def test_a_comma_that_may_be_a_decimal_one_is_refused_only_in_a_weight(tmp_path):
    (tmp_path / "k.csv").write_text("instance;optimum\na;1,420\n")
    rows, plain = read_known(tmp_path / "k.csv"), Subject("a", "independent-set", "h1", False)
    assert match_known(rows, [plain])["h1"][0].size == 1420
    with pytest.raises(ddbench.InputError, match="thousands or decimals"):
        match_known(rows, [plain._replace(weighted=True)])


def test_a_row_finds_its_graph_by_name_file_or_hash(caplog):
    named = [("C125.9", "h1"), ("b", "h2"), ("b", "h3")]
    graphs = [Subject(name, "independent-set", digest, False) for name, digest in named]
    assert list(match_known(read_known({"C:\\graphs\\C125.9.clq": 1}), graphs)) == ["h1"]
    by_hash = pd.DataFrame({"instance": ["b"], "hash": ["h3"], "optimum": [1]})
    assert list(match_known(read_known(by_hash), graphs)) == ["h3"]
    with pytest.raises(ddbench.InputError, match="2 different graphs are named 'b'"):
        match_known(read_known({"b": 1}), graphs)
    assert not match_known(read_known({"typo": 1}), graphs)
    assert "match no graph here, such as that of 'typo'" in caplog.text


def test_run_hints_at_the_cliques_of_a_file_that_is_not_catalogued(tmp_path, caplog):
    caplog.set_level("INFO", "ddbench")
    (tmp_path / "mine.clq").write_text("p edge 3 1\ne 1 2\n")
    ddbench.run(tmp_path, "dd", complement=True, dry_run=True)
    assert "clique instance" not in caplog.text
    ddbench.run(tmp_path, "dd", dry_run=True)
    assert "mine looks like a clique instance" in caplog.text


@pytest.mark.parametrize("weight", [-3, -(2**60) - 1, -0.25, -1e30 / 3, 1e300 / 3, 2**61 + 1])
def test_a_known_weight_may_be_negative_or_huge(weight):
    graph = ddbench.Graph(1, weights=[weight])
    problem = "cover" if weight < 0 else "independent-set"
    verdict = ddbench.check(graph, {0}, problem=problem, known={"graph": weight})
    assert "that is the known optimum" in verdict.message


def test_a_known_cut_may_be_a_fraction():
    graph = nx.Graph([(0, 1, {"weight": 1.5})])
    assert ddbench.check(graph, {0}, problem="max-cut", known={"graph": 1.5}).optimum == 1.5
