"""Each way of printing a set, through a real program that copies a file to its output."""

import json
import os
import random
import sys
import textwrap
from pathlib import Path

import pytest
from misbehaving import best_set
from oracles import random_graph

from ddbench import InputError, solve
from ddbench.core.graph import Graph
from ddbench.plugins.specs import create_solver

PATH = Graph(7, [(v, v + 1) for v in range(6)], range(1, 8))
ALL = (1, 3, 5, 7)
NUMBERS, LINE = r"^([\d ]+)$", "^set:(.*)"


@pytest.fixture
def printing(tmp_path):
    def solver_file(output, solution, join_lines=None, then="", **patterns):
        (tmp_path / "output").write_bytes(output.replace("|", "\n").encode())
        command = ["sh", "-c", f'cat "$1/output"; {then}', "{graph}", "{folder}"]
        lines = [f"command = {json.dumps(command)}"]
        lines += [] if join_lines is None else [f"join_lines = {json.dumps(join_lines)}"]
        patterns |= {"solution": solution, "optimal": "OPTIMAL", "size": r"^size (\d+)"}
        lines += ["[patterns]", *(f"{key} = '{text}'" for key, text in patterns.items())]
        (tmp_path / "mine.toml").write_text("\n".join(lines))
        return str(tmp_path / "mine.toml")

    return solver_file


@pytest.mark.parametrize(
    ("output", "solution", "keys"),
    [
        ("1|3|5|7", NUMBERS, {"join_lines": True}),
        ("1 3 5\r|7\r", NUMBERS, {"join_lines": True}),
        ("v1 v3|v5 v7", r"v(\d+)", {"join_lines": True}),
        ("c 7 vertices|1|3 # 2 so far|5|7", r"(\d+)", {"join_lines": True, "comment": "^c|#"}),
        ("1.0|3.000e+00|5.|7", r"^(\d.*)", {"join_lines": True}),
        ("7 6|new|2|6|new|1|3|5|7", NUMBERS, {"set_start": "^new"}),
        ("2|6|end|1|3|5|7|end|2|4|end", NUMBERS, {"set_end": "^end"}),
        ("2\r|6\r|\r|1\r|3\r|5\r|7\r|\r", NUMBERS, {"set_end": "^$"}),
        ("[2,|6]|[1, 3,|5, 7]|2", r"^([][\d, ]+)$", {"set_start": r"^\[", "set_end": "]"}),
        ("set: 2| 6|set: 1 3| 5| 7|nodes| 2", LINE, {"continuation": r"^ (.*)"}),
        ("set:|1 3|c note 2|5 7", LINE, {"continuation": NUMBERS, "comment": "^c"}),
        ("set: 1 3 5 7 (size 4)", LINE, {"comment": r"\("}),
        ("set: 1 3 5 7|set: 2", LINE, {"join_lines": False}),
        # With no key for the layout, these have only one meaning.
        ("set: 2|set: 4 6|set: 1 3 6|set: 1 3 5 7", LINE, {}),
        ("set:|set: 1|set: 1 3|set: 1 3 5 7|set: 1 3 5 7", LINE, {}),
        ("set: 1|set: 4 6|set: 1 3 5 7", LINE, {}),
        ("set: 1 3 5 7|set:", LINE, {}),
        ("set: 1|3|set: 1 3 5 7|4", LINE, {}),
        ("set: 1 3 5 7|2|0.25", LINE, {}),
        ("set: 1 3 5 7|set: 2 4|size 4", LINE, {}),
        ("set: x[1] and x[3] and v5, v7.", LINE, {}),
    ],
)
def test_a_clear_answer_is_read_whole(printing, output, solution, keys):
    result = solve(PATH, printing(f"{output}|OPTIMAL", solution, **keys))
    assert (result.status, result.solution) == ("optimal", ALL), result.message


@pytest.mark.parametrize("ending", ["|OPTIMAL|", "|"])
@pytest.mark.parametrize(
    ("output", "solution", "keys", "advice"),
    [
        ("1|3|5|7", NUMBERS, {}, "join_lines = true"),
        ("1|0|1|0|1|0|1", NUMBERS, {}, "join_lines = true"),
        ("1 3 5|7", NUMBERS, {}, "join_lines = true"),
        ("1|3 5 7", NUMBERS, {}, "join_lines = true"),
        ("1|0|0|1|0|1|1", NUMBERS, {}, "vector = true"),
        ("1 3|5 7", NUMBERS, {}, "join_lines = true"),
        ("2 6|4|1 3|5 7", NUMBERS, {}, "join_lines = true"),
        ("2 4 6|1|3|5|7", NUMBERS, {}, "join_lines = true"),
        ("1|3|5|7|size 4", NUMBERS, {}, "join_lines = true"),
        ("set: 1 3|5 7", LINE, {}, "continuation"),
        ("set: 1 3|5 7", LINE, {"join_lines": True}, "continuation"),
        ("set:|1|3|5|7", LINE, {}, "continuation"),
        ("set: 1 3|c still going|more: 5 7", LINE, {}, "continuation"),
        ("v1 v3 v5 v7", r"v(\d+)", {}, "join_lines = true"),
        ("1|3|1|3|5|7", NUMBERS, {"join_lines": True}, "set_start"),
        ("c 7 vertices|1|3|5", r"(\d+)", {"join_lines": True}, "comment"),
        ("set: 1 3 5 7 (size 4)", LINE, {}, "comment"),
        ("set: 1 3 5 0.7", LINE, {}, "not every number is whole"),
    ],
)
def test_an_unclear_answer_is_an_error_that_names_the_key(
    printing, output, solution, keys, advice, ending
):
    result = solve(PATH, printing(output + ending, solution, **keys))
    assert (result.status, result.bound) == ("error", 7)
    assert advice in result.message


@pytest.mark.parametrize(
    "output", ["set: 1|set: 1 3 5", "set: 2 4 6|set: 2 5|set: 1 4 7", "set: 1 3 5|nodes 7"]
)
def test_a_heuristics_sets_need_no_key(printing, output):
    result = solve(PATH, printing(output, LINE))
    assert (result.status, result.objective, result.verified) == ("timeout", 3, True)


@pytest.mark.parametrize(
    ("output", "keys", "expected"),
    [
        ("11|13|1", {"join_lines": True}, (1, 11, 13)),
        ("2|13|1", {"join_lines": True}, (2, 13)),
        ("2 13 1", {}, (2, 13)),
        ("new|2|4|6|new|1|3|", {"set_start": "new"}, (2, 4, 6)),
        ("2 4|bound 2", {"bound": r"bound (\d+)"}, (2, 4)),
    ],
)
def test_output_cut_off_by_the_time_limit_keeps_what_is_certain(printing, output, keys, expected):
    graph = Graph(40, [(v, v + 1) for v in range(39)], range(1, 41))
    spec = printing(f"OPTIMAL|{output}", NUMBERS, then="exec sleep 600", **keys)
    result = solve(graph, spec, time_limit=0.3)
    assert (result.status, result.solution, result.bound) == ("timeout", expected, 40)


def test_a_joined_set_is_reported_while_the_program_still_runs(printing, tmp_path):
    wait = 'while [ ! -e "$1/seen" ]; do sleep 0.01; done'
    spec = printing("1|3|", NUMBERS, join_lines=True, then=wait)
    result = solve(PATH, spec, 60, on_progress=lambda _: (tmp_path / "seen").touch())
    assert (result.solution, result.message) == ((1, 3), "stopped early with no proof")


def test_a_starting_set_is_not_what_the_program_proved(printing):
    result = solve(PATH, printing("set: 2 5|OPTIMAL", LINE), start=[2, 4, 6])
    assert (result.status, result.objective, result.bound) == ("wrong", 3, 2)


def test_no_wrapping_of_improving_sets_is_optimal_at_a_wrong_size(printing):
    draw = random.Random(0)
    for seed in range(25):
        graph = random_graph(draw.randint(4, 14), draw.choice([0.1, 0.3, 0.6]), seed)
        best = best_set(graph)
        earlier = []
        for v in draw.sample(range(graph.n), graph.n):
            if len(earlier) < len(best) - 1 and graph.is_independent([*earlier, v]):
                earlier.append(v)
        wrapped = [
            "|".join(textwrap.wrap(" ".join(str(v + 1) for v in found), draw.randint(2, 12)))
            for found in (earlier, best)
        ]
        output = "new|{}|new|{}|OPTIMAL".format(*wrapped)
        guessed = solve(graph, printing(output, NUMBERS))
        assert guessed.status == "error" or guessed.objective == guessed.bound == len(best), output
        told = solve(graph, printing(output, NUMBERS, set_start="new"))
        assert (told.status, told.objective) == ("optimal", len(best))


def test_the_digest_changes_only_with_the_file(printing, tmp_path, monkeypatch):
    sample = Path(__file__).parents[2] / "samples" / "solver-v1.toml"
    (tmp_path / "cliquer").symlink_to(sys.executable)  # it is never run, so any program will do
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    assert create_solver(str(sample)).versions()["solver_file"] == "6d3b76e1dfb2"
    digests = {
        create_solver(printing("", LINE, join_lines)).versions()["solver_file"]
        for join_lines in (None, False, True)
    }
    assert len(digests) == 3


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"join_lines": False, "set_end": "x"}, "leave out join_lines"),
        ({"join_lines": "yes"}, "true or false"),
        ({"continuation": "x"}, "exactly one group"),
    ],
)
def test_a_contradictory_layout_is_refused(printing, keys, words):
    with pytest.raises(InputError, match=words):
        create_solver(printing("", LINE, **keys))
