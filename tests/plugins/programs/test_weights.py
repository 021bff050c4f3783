"""Outside programs on weighted graphs."""

import json

import pytest

from ddbench import Graph, InputError, solve
from ddbench.plugins.specs import create_solver

BIG = 2**60 + 1
STAR = Graph(4, [(0, 1), (0, 2), (0, 3)], "abcd", weights=[BIG, 1, 2, 3])
WIDE = f"takes_weights = true\nmax_total_weight = {2**62}"
PATTERNS = "solution = 'set(.*)'\nsize = 'worth (.*)'\nbound = 'bound (.*)'\noptimal = 'proven'"


def program(folder, script, keys=WIDE):
    command = json.dumps(["sh", "-c", script, "sh", "{graph}"])
    (folder / "mine.toml").write_text(f"command = {command}\n{keys}\n[patterns]\n{PATTERNS}\n")
    return str(folder / "mine.toml")


@pytest.mark.parametrize(
    ("output", "keys", "status", "objective", "bound"),
    [
        (r"set 2 3 4\nset 1\nproven", "", "optimal", BIG, BIG),  # the heavier set is the shorter
        (rf"set 1\nbound {BIG + 1}", "", "timeout", BIG, BIG + 1),
        (rf"set 1\nworth {BIG + 1}", "", "wrong", BIG + 1, BIG + 6),
        (r"set 1\nworth 1.153e+18\nbound 1.152e+18", "", "timeout", BIG, BIG + 6),
        (r"set 1\nset 2 3 4\nbound 6", "cover = true", "optimal", BIG, BIG),
        (r"set 0111\nset 1000\nproven", "vector = true", "optimal", BIG, BIG),
        (r"set 2 3 4\nproven", "", "wrong", 6, 6),
    ],
)
def test_answers_are_read_by_weight(output, keys, status, objective, bound, tmp_path):
    result = solve(STAR, program(tmp_path, f"printf '{output}\\n'", f"{WIDE}\n{keys}"))
    assert (result.status, result.objective, result.bound) == (status, objective, bound)


def test_a_program_gets_whole_positive_weights(tmp_path):
    graph = Graph(3, [(0, 1), (1, 2)], "abc", weights=[-1, 0.25, 2])
    solver = program(tmp_path, f"cp $1 {tmp_path}/seen; echo set 2; echo bound 200")
    result = solve(graph, solver)
    assert (tmp_path / "seen").read_text() == "p edge 2 1\nn 1 25\nn 2 200\ne 1 2\n"
    assert (result.status, result.objective, result.solution) == ("optimal", 2, ("c",))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("", "does not take vertex weights"),
        ("takes_weights = true", "at most 2,147,483,647"),
        ("takes_weights = true\nformat = 'pace'", "pace holds no weights"),
        ("max_total_weight = 5", "add takes_weights = true"),
        (f"{WIDE}\nweighted_command = ['other', '{{graph}}']", "the same program"),
    ],
)
def test_a_program_that_would_misread_the_weights_is_refused(keys, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        solve(STAR, program(tmp_path, "echo set 1", keys))


def test_taking_weights_leaves_a_solvers_earlier_runs_current(tmp_path):
    before = create_solver(program(tmp_path, "true", "")).digests
    keys = f"{WIDE}\nweighted_command = ['sh', '{{graph}}']"
    assert before.items() < create_solver(program(tmp_path, "true", keys)).digests.items()
