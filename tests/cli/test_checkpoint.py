import json
import os
import pty
import shutil
import signal
import subprocess
import threading
from contextlib import suppress
from pathlib import Path

import networkx as nx
import pytest
from commands import DDBENCH, assert_refused
from commands import in_process as command
from misbehaving import wait_until
from oracles import random_graph, shuffled, union, weigh

import ddbench
from ddbench.core.errors import InputError
from ddbench.records import checkpoint as files
from ddbench.records.checkpoint import read_checkpoint
from ddbench.runner import saving

SAMPLES = Path(__file__).parents[1] / "samples/checkpoint-1"
CASES = {
    "clique": ("clique", random_graph(220, 0.2, 1)),
    "dd-tuned": ("dd-tuned", random_graph(170, 0.2, 1)),
    "pieces": ("hybrid-tuned", union([random_graph(190, 0.2, seed) for seed in (1, 1, 2)])),
    "sparse": ("hybrid-tuned", shuffled(nx.random_regular_graph(4, 190, 1))),
    "weighted": ("hybrid-tuned", weigh(random_graph(230, 0.15, 1), "spread")),
}


def open_subproblems(file):
    pieces = read_checkpoint(file).pieces if file.exists() else []
    return sum(len(each) for piece in pieces for each in piece.searches.values())


@pytest.mark.parametrize("case", CASES)
def test_short_solves_with_any_threads_add_up_to_a_proof(case, tmp_path):
    spec, graph = CASES[case]
    whole, results = ddbench.solve(graph, spec), []
    while not results or results[-1].status != "optimal":
        limit, threads = whole.wall_time / 5 + 0.02 * len(results), 1 + len(results) % 3
        results.append(
            ddbench.solve(graph, spec, limit, threads=threads, checkpoint=tmp_path / "c")
        )
        assert results[-1].objective <= whole.objective <= results[-1].bound
    bounds = [result.bound for result in results]
    assert bounds == sorted(bounds, reverse=True)
    again = ddbench.solve(graph, spec, checkpoint=tmp_path / "c")
    assert (again.status, again.objective) == ("optimal", whole.objective)
    assert set(again.stats) == {"earlier_wall_time", "earlier_cpu_time"}


@pytest.mark.parametrize("case", CASES)
def test_a_checkpoint_of_version_1_goes_on(case, tmp_path):
    (spec, graph), file = CASES[case], shutil.copy(SAMPLES / f"{case}.checkpoint", tmp_path)
    assert open_subproblems(Path(file)) > 1
    result, whole = ddbench.solve(graph, spec, checkpoint=file), ddbench.solve(graph, spec)
    assert (result.status, result.objective) == ("optimal", whole.objective)
    hashes = [
        {piece.graph for piece in read_checkpoint(path).pieces}
        for path in (Path(file), SAMPLES / f"{case}.checkpoint")
    ]
    assert hashes[0] == hashes[1]  # or presolve has changed, and the stored work went unused


def test_a_resumed_solve_searches_only_the_open_subproblems(tmp_path):
    spec, graph = CASES["clique"]
    file = Path(shutil.copy(SAMPLES / "clique.checkpoint", tmp_path))
    resumed, whole = ddbench.solve(graph, spec, checkpoint=file), ddbench.solve(graph, spec)
    assert resumed.stats["nodes"] < 0.7 * whole.stats["nodes"]


@pytest.fixture
def hard(tmp_path):
    ddbench.write_graph(random_graph(500, 0.1, 0), tmp_path / "hard.dimacs")
    return ["solve", "hard.dimacs", "--solver", "clique", "--checkpoint", "c", "--json"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_leaves_a_checkpoint_that_the_same_command_takes(number, hard, tmp_path):
    arguments = [*DDBENCH, *hard, "--threads", "2", "--checkpoint-interval", "0.2"]
    with subprocess.Popen(arguments, cwd=tmp_path, stdout=subprocess.PIPE) as solving:
        wait_until(lambda: open_subproblems(tmp_path / "c") > 1)
        solving.send_signal(number)
        output = solving.communicate(timeout=60)[0]
    saved = read_checkpoint(tmp_path / "c")
    if number != signal.SIGKILL:
        record = json.loads(output)
        assert (solving.returncode, record["message"]) == (128 + number, "interrupted")
        assert len(saved.solution) == record["objective"]
    resumed = command(*hard, "--time-limit", "0.1", cwd=tmp_path)
    record = json.loads(resumed.stdout)
    assert record["stats"]["earlier_wall_time"] == saved.wall_time
    assert len(saved.solution) <= record["objective"] < record["bound"] <= saved.bound
    assert "the same command goes on" in resumed.stderr
    assert sorted(file.name for file in tmp_path.iterdir()) == ["c", "hard.dimacs"]


def test_a_checkpoint_of_another_solve_or_a_damaged_one_is_refused_and_kept(tmp_path):
    spec, graph = CASES["clique"]
    good, file = (SAMPLES / "clique.checkpoint").read_bytes(), tmp_path / "c"

    def refused(content, message, graph=graph, spec=spec):
        file.write_bytes(content)
        with pytest.raises(InputError, match=message):
            ddbench.solve(graph, spec, checkpoint=file)
        assert file.read_bytes() == content

    refused(good, "another graph", graph=graph.complement())
    refused(good, "another graph.*--unweighted", graph=weigh(graph, "unit"))
    refused(good, "--solver clique", spec="dd-tuned")
    refused(good[:-9], "damaged")
    refused(good.replace(b'"bound":', b'"bound":1', 1), "damaged")
    refused(good.replace(b'"version":1', b'"version":2'), "upgrade ddbench")
    for other in (b"", b"p edge 1 0\n", b"\xff\xfe\x00", b"[]\n"):
        refused(other, "not a checkpoint")
    file.write_bytes(b"\xef\xbb\xbf" + good.replace(b"\n", b"\r\n"))
    assert ddbench.solve(graph, spec, checkpoint=file).status == "optimal"


def test_a_second_solve_on_the_same_file_is_refused_and_leaves_no_thread(tmp_path):
    (spec, graph), file = CASES["clique"], shutil.copy(SAMPLES / "clique.checkpoint", tmp_path)

    def solve_again(_):
        ddbench.solve(graph, spec, checkpoint=file)

    with pytest.raises(InputError, match="another solve is using"):
        ddbench.solve(graph, spec, checkpoint=file, threads=2, on_progress=solve_again)
    assert not [each for each in threading.enumerate() if each.name.startswith("ddbench")]
    assert ddbench.solve(graph, spec, checkpoint=file).status == "optimal"


def test_a_full_disk_keeps_the_last_checkpoint_and_the_result(tmp_path, monkeypatch, caplog):
    def full(path, checkpoint):
        if checkpoint.wall_time:
            raise OSError(28, "No space left on device")
        files.write_checkpoint(path, checkpoint)

    monkeypatch.setattr(saving, "write_checkpoint", full)
    result = ddbench.solve(nx.cycle_graph(7), checkpoint=tmp_path / "c")
    assert (result.objective, result.stats["checkpoint_failure"]) == (3, "No space left on device")
    assert "No space left" in caplog.text
    assert read_checkpoint(tmp_path / "c").bound == 7


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--checkpoint c --solver dd", "works with hybrid-tuned, clique and dd-tuned"),
        ("--checkpoint .", "must be a file"),
        ("--checkpoint hard.dimacs/c", "cannot use the checkpoint"),
        ("--checkpoint c --checkpoint-interval 0", "--checkpoint-interval must be"),
        ("--checkpoint-interval 5", "needs --checkpoint"),
        ("--checkpoint c --memory-limit 100", "cannot be combined"),
        ("--threads 0", "--threads must be"),
        ("--jobs 2", "use --threads"),
        ("--scheduler tcp://127.0.0.1:1 --threads 2", "leave --threads out"),
    ],
)
def test_bad_options_are_refused(options, words, hard, tmp_path):
    assert_refused(command(*hard[:2], *options.split(), cwd=tmp_path), words)


@pytest.mark.parametrize("options", [[], ["--checkpoint", "c"]])
def test_a_terminal_shows_the_set_the_bound_and_the_time_until_sigterm(options, hard, tmp_path):
    ours, theirs = pty.openpty()
    arguments, shown = [*DDBENCH, *hard[:4], *options], b""
    env = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        arguments, cwd=tmp_path, env=env, stdout=subprocess.PIPE, stderr=theirs
    ) as solving:
        os.close(theirs)
        while b"elapsed 0:00:0" not in shown:
            shown += os.read(ours, 1000)
        solving.terminate()
        with suppress(OSError):
            while os.read(ours, 1000):
                pass
        assert b"interrupted" in solving.stdout.read()
    os.close(ours)
    assert solving.returncode == 128 + signal.SIGTERM
    assert bool(open_subproblems(tmp_path / "c")) == bool(options)
    assert b"best " in shown
    assert b"bound " in shown
