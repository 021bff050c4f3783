import bz2
import dataclasses
import hashlib
import json
from pathlib import Path

import pytest
from commands import assert_refused
from commands import in_process as command
from oracles import optimum, random_graph
from public_graphs import serving
from sharing import warm_workers  # noqa: F401

import ddbench
from ddbench.formats.writers import write_graph_file
from ddbench.instances import catalogue, download
from ddbench.instances.manifest import MANIFEST_NAME, read_manifest

pytestmark = pytest.mark.usefixtures("warm_workers")

NAMES = [f"g{number}" for number in range(5)]


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Stands in for the origin of a made-up `dimacs`, whose odd graphs are clique instances."""
    graphs, files = [], {}
    for number, name in enumerate(NAMES):
        stored = random_graph(14, 0.3, number)
        solved = stored.complement() if number % 2 else stored
        write_graph_file(stored, tmp_path / "draft")
        data = (tmp_path / "draft").read_bytes()
        data += b"e 1 1\n" * (number == 0)  # some published files have flaws
        data, ending = (bz2.compress(data), ".gr.bz2") if number == 4 else (data, ".clq")
        graph = catalogue.PublicGraph(
            **{"suite": "dimacs", "name": name, "family": "g", "complement": bool(number % 2)},
            **{"n": 14, "m": solved.m, "hash": solved.hash, "optimum": optimum(solved)},
            **{"repository": "dynaroars/npbench", "path": f"a b/{name}{ending}"},
            sha256=hashlib.sha256(data).hexdigest(),
        )
        graphs.append(graph)
        files[download.pinned_path(graph)] = data
    monkeypatch.setattr(catalogue, "public_graphs", lambda: graphs)
    monkeypatch.setattr(download, "PAUSES", (0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.chdir(tmp_path)
    catalogue._by_hash.cache_clear()
    with serving(files) as server:
        monkeypatch.setattr(download, "ORIGIN", server.url)
        server.graphs, server.paths = graphs, list(files)
        yield server
    catalogue._by_hash.cache_clear()


def held(folder):
    return sorted(path.name[:2] for path in folder.iterdir() if path.name != MANIFEST_NAME)


def test_the_originals_are_fetched_once(server, tmp_path):
    files = ddbench.fetch("dimacs")
    assert [path.read_bytes() for path in files] == list(server.files.values())
    assert (files.written, ddbench.fetch("DIMACS").written) == (5, 0)
    assert server.requests == dict.fromkeys(server.paths, 1)
    assert held(tmp_path / "instances/dimacs") == NAMES
    assert (files.folder / MANIFEST_NAME).read_text().count("\n") == 5


def test_a_weighted_clique_instance_has_its_optimum_only_with_its_weights(server, caplog):
    data = b"p edge 3 1\nn 1 2\nn 2 3\nn 3 4\ne 1 2\n"
    solved = ddbench.Graph(3, [(0, 2), (1, 2)], weights=[2, 3, 4])
    facts = {"suite": "weighted", "name": "w", "path": "w.wclq", "n": 3, "m": 2, "optimum": 5}
    facts |= {"hash": solved.hash, "weighted": True, "sha256": hashlib.sha256(data).hexdigest()}
    server.graphs.append(dataclasses.replace(server.graphs[1], **facts))
    server.files[download.pinned_path(server.graphs[-1])] = data
    [file] = ddbench.fetch("weighted")
    verdict = ddbench.check(file, [1, 2])
    assert (verdict.weight, verdict.optimum, caplog.messages) == (5, 5, [])
    assert ddbench.check(solved, [2]).optimum == 5
    verdict = ddbench.check(file, [1, 2], weighted=False)
    assert (verdict.size, verdict.weight, verdict.optimum) == (2, None, None)


def test_names_may_be_listed_with_commas_as_on_the_command_line(server):
    assert [path.name for path in ddbench.fetch("dimacs", only="g1, g3")] == ["g1.clq", "g3.clq"]


def test_the_flaws_of_a_fetched_file_bring_no_warning(server, tmp_path, caplog):
    files = ddbench.fetch("dimacs")
    ddbench.run(files, "ilp", dry_run=True)
    assert caplog.text == ""
    ddbench.run(files[0].rename(tmp_path / "loose.clq"), "ilp", dry_run=True)
    assert "loop" in caplog.text


@pytest.mark.parametrize("fault", ["cut", "garbled", "silent", 503])
def test_a_transfer_that_breaks_is_tried_again(server, fault):
    server.faults[server.paths[1]] = [fault, fault]
    assert [path.read_bytes() for path in ddbench.fetch("dimacs")] == list(server.files.values())


@pytest.mark.parametrize(
    ("fault", "cause"), [("cut", "broke off"), ("garbled", "SHA-256"), (404, "not found")]
)
def test_a_file_that_fails_leaves_nothing_and_the_next_call_gets_it(server, tmp_path, fault, cause):
    server.faults[server.paths[1]] = [fault] * 3
    with pytest.raises(ddbench.InputError, match=f"1 of 5 graphs .*g1: .*{cause}"):
        ddbench.fetch("dimacs", out="here")
    assert held(tmp_path / "here") == ["g0", "g2", "g3", "g4"]
    server.faults.clear()
    assert ddbench.fetch("dimacs", out="here").written == 1


def test_a_server_that_never_answers_is_given_up(server):
    server.faults = {path: ["silent"] * 3 for path in server.paths}
    with pytest.raises(ddbench.InputError, match=r"5 of 5 .* does not answer.* --mirror"):
        ddbench.fetch("dimacs")
    assert list(server.requests) == server.paths[:3]


def test_an_interrupt_in_mid_transfer_leaves_only_whole_files(server, tmp_path, monkeypatch):
    import requests

    whole = requests.Response.iter_content

    def interrupted(response, **options):
        yield from whole(response, **options)
        if "g2" in response.url:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(requests.Response, "iter_content", interrupted)
        with pytest.raises(KeyboardInterrupt):
            ddbench.fetch("dimacs", out="here")
    assert held(tmp_path / "here") == ["g0", "g1"]
    assert ddbench.fetch("dimacs", out="here").written == 3


def test_an_edited_file_is_replaced_only_by_force(server):
    [path] = ddbench.fetch("dimacs", only="g1")
    path.write_text("my edit")
    with pytest.raises(ddbench.InputError, match=r"g1\.clq.*--force"):
        ddbench.fetch("dimacs")
    Path("study.toml").write_text('suite = "dimacs"')
    with pytest.raises(ddbench.InputError, match=r"g1\.clq.*write elsewhere$"):
        ddbench.run("study.toml")  # which has no --force to suggest
    assert (held(path.parent), path.read_text()) == (["g1"], "my edit")
    assert ddbench.fetch("dimacs", only="G1", force=True).written == 1
    assert path.read_bytes() == server.files[server.paths[1]]


@pytest.mark.parametrize("layout", ["dimacs/{name}", "{name}", "{pinned}", "a b/{name}"])
def test_a_mirror_is_a_folder_or_an_address_and_spares_the_origin(server, tmp_path, layout):
    copies = {
        layout.format(name=graph.file_name, pinned=path): server.files[path]
        for graph, path in zip(server.graphs, server.paths, strict=True)
    }
    for path, data in copies.items():
        (tmp_path / "copy" / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "copy" / path).write_bytes(data)
    with serving(copies) as other:
        for number, mirror in enumerate(["copy", (tmp_path / "copy").as_uri(), other.url + "/"]):
            assert ddbench.fetch("dimacs", out=f"out{number}", mirror=mirror).written == 5
    assert not server.requests


def test_a_folders_files_are_checked_too(server, tmp_path):
    (tmp_path / "g0.clq").write_text("p edge 1 0\n")
    with pytest.raises(ddbench.InputError, match=r"g0\.clq has the wrong SHA-256"):
        ddbench.fetch("dimacs", mirror=tmp_path, only="g0")
    assert held(tmp_path / "instances/dimacs") == []


def test_the_manifest_says_which_graphs_are_for_cliques_unless_the_user_says_otherwise(server):
    folder = ddbench.fetch("dimacs").folder
    problems = ddbench.run(folder, "ilp", dry_run=True).problem
    assert list(problems == "clique") == [graph.complement for graph in server.graphs]
    for complement in (True, False):
        runs = ddbench.run(folder, "ilp", complement=complement, dry_run=True)
        same = [graph.complement == complement for graph in server.graphs]
        assert list(runs.instance_hash == [graph.hash for graph in server.graphs]) == same
        assert set(runs.problem) == {"independent-set"}


def test_one_fetched_file_is_solved_as_listed_but_read_as_it_is(server):
    [path], graph = ddbench.fetch("dimacs", only="g1"), server.graphs[1]
    result = ddbench.solve(path, "ilp")
    assert (result.problem, result.objective) == ("clique", graph.optimum)
    assert ddbench.check(path, result).optimum == graph.optimum
    stored = ddbench.read_graph(path)
    assert (stored.complement().hash, stored.optimum) == (graph.hash, None)


def test_an_edited_clique_instance_gets_no_optimum(server, caplog):
    [path] = ddbench.fetch("dimacs", only="g1")
    write_graph_file(random_graph(14, 0.3, 99), path)
    assert ddbench.solve(path, "ilp").optimum is None
    assert "differs from its manifest entry" in caplog.text


def test_an_experiment_file_names_a_suite(server, tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/all.toml").write_text('suite = ["dimacs", "smoke"]\nsolvers = "ilp"\n')
    assert len(ddbench.run("study/all.toml", dry_run=True)) == 15
    assert not server.requests
    ddbench.fetch("dimacs", out="study/copy")
    text = 'solvers = "ilp"\n[fetch]\nsuite = "dimacs"\nonly = "g[01]"\nmirror = "copy"\n'
    (tmp_path / "study/two.toml").write_text(text)
    runs = ddbench.run("study/two.toml")
    assert list(runs.objective) == list(runs.optimum) == [g.optimum for g in server.graphs[:2]]
    assert (list(runs.problem), list(runs.group)) == (["independent-set", "clique"], ["g0", "g1"])
    assert held(tmp_path / "study/instances/dimacs") == ["g0", "g1"]


def test_the_command_builds_the_codes_that_are_published_nowhere(tmp_path):
    finished = command(
        "fetch", "sloane", "--only", "1tc.128,1zc.1024", "--mirror", ".", cwd=tmp_path
    )
    assert finished.stdout.startswith("Fetched 2 graphs to instances/sloane; next: ddbench run")
    assert "Sloane" in finished.stderr
    entries = read_manifest(tmp_path / "instances/sloane").values()
    assert [entry.optimum for entry in entries] == [38, None]
    for entry in entries:
        assert ddbench.read_graph(tmp_path / "instances/sloane" / entry.file).hash == entry.hash
    assert_refused(command("fetch", "dimacs", "--mirror", ".", cwd=tmp_path), "78 of 78")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"suite": "dimac"}, "did you mean 'dimacs'"),
        ({"suite": "smoke"}, "ddbench generate --suite smoke"),
        ({"only": "h*"}, "no graph named"),
        ({"mirror": "nowhere"}, "neither a folder nor"),
        ({"out": "draft"}, "is a file"),
    ],
)
def test_bad_requests_are_refused_before_anything_is_written(server, tmp_path, arguments, cause):
    with pytest.raises(ddbench.InputError, match=cause):
        ddbench.fetch(**{"suite": "dimacs"} | arguments)
    assert not (tmp_path / "instances").exists()


def test_the_suites_are_listed():
    suites = {row["name"]: row for row in json.loads(command("suites", "--json").stdout)}
    assert (suites["smoke"]["kind"], suites["bhoslib"]["kind"]) == ("generated", "public")
    for name in ("smoke", "paper-test-2", "pace2019"):
        assert len(ddbench.list_suites(name)) == suites[name]["graphs"]
    listing = " ".join(command("suites", "bhoslib").stdout.split())
    assert "frb30-15-1 independent-set 450 17,827 30 planted" in listing
    assert "Credit: BHOSLIB, by Ke Xu" in listing
    assert suites["pace2019"]["problem"] == "cover"
    cover, clique = ddbench.list_suites("pace2019")[0], ddbench.list_suites("dimacs")[1]
    assert (cover["name"], cover["optimum"]) == ("vc-exact_001", 2586)
    assert (clique["name"], clique["m"], clique["optimum"]) == ("brock200_2", 9876, 12)


@pytest.mark.parametrize(
    ("name", "problem", "earlier"),
    [("g1", "clique", {"complement": True}), ("g2", "cover", {"problem": "independent-set"})],
)
def test_a_suite_is_run_as_published_and_takes_over_runs_for_independent_sets(
    server, monkeypatch, name, problem, earlier
):
    monkeypatch.setitem(catalogue._notes()["problems"], "dimacs", "cover")
    files = ddbench.fetch("dimacs", only=name)
    [before] = ddbench.run(files, "dd", **earlier).itertuples()
    assert ddbench.run(files, "dd", dry_run=True).empty
    [after] = ddbench.run(files, "dd").itertuples()
    value = before.objective if problem == "clique" else 14 - before.objective
    assert (after.problem, after.status, after.started) == (problem, "optimal", before.started)
    assert after.objective == after.bound == after.optimum == value
    assert ddbench.check(files[0], after.solution).optimum == value
    assert ddbench.solve(files[0], "dd").trace[-1][1:] == after.trace[-1][1:]
    assert len(ddbench.run(files, "dd", redo="dd", dry_run=True)) == 1
    [redone] = ddbench.run(files, "dd", redo="dd").itertuples()
    assert (redone.problem, redone.objective) == (problem, value)
    assert redone.started > before.started
