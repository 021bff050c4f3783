"""On a path of 9 the set 2 5 8 is maximal but not maximum, so only the output can expose it."""

import networkx as nx
import pytest

from ddbench import solve


@pytest.fixture
def answer(tmp_path):
    def solve_with(output, keys="", optimal="optimal"):
        (tmp_path / "output").write_text(output.replace("|", "\n") + "\n")
        (tmp_path / "mine.toml").write_text(
            f"""command = ["sh", "-c", "cat $0/output", "{{folder}}", "{{graph}}"]\n{keys}
            [patterns]
            solution = '^set:([^a-z]*)'
            bound = '^bound (\\d+)'
            optimal = '{optimal}'"""
        )
        return solve(nx.path_graph(9), tmp_path / "mine.toml")

    return solve_with


@pytest.mark.parametrize(
    ("output", "keys"),
    [
        ("set: 2 5 8|final: 1 3 5 7 9|optimal", ""),
        ("best = [1, 3, 5, 7, 9]|set: 2 5 8|bound 3", ""),
        ("set: 2 5 8 set: 1 3 5 7 9|optimal", ""),
        ("set: 1 3 4 6 7 9|final: 2 4 6 8|optimal", "cover = true"),
        ("set: 0 1 0 0 1 0 0 1 0|final: 1 0 1 0 1 0 1 0 1|optimal", "vector = true"),
    ],
)
def test_a_larger_set_that_the_patterns_missed_spoils_the_proof(answer, output, keys):
    result = answer(output, keys)
    # A bound that the program states is its own claim, and that is refuted as well.
    assert (result.status, result.objective) == ("wrong" if "bound" in output else "error", 3)
    assert ("cover of 4" if "cover" in keys else "set of 5") in result.message


@pytest.mark.parametrize(
    "words",
    ["not optimal", "suboptimal", "non-optimal", '"optimal": false', "optimality not proven"],
)
def test_a_denial_is_no_proof(answer, words):
    result = answer(f"set: 2 5 8|{words}")
    assert (result.status, result.objective, result.bound) == ("timeout", 3, 9)


def test_a_pattern_may_spell_out_a_denial(answer):
    assert answer("set: 1 3 5 7 9|suboptimal: no", optimal="suboptimal: no").status == "optimal"


def test_an_abridged_set_is_an_error(answer):
    assert "abridged" in answer("set: 2 5 8|set: [1 3 ... 9]|optimal").message


@pytest.mark.parametrize(
    "output",
    [
        "\x1b[32mset:\x1b[0m 1 3 5 7 9|\x1b[1moptimal\x1b[0m",
        "set: 1-3-5-7-9|optimal",
        "order: 1 2 3 4 5 6 7 8 9|not optimal yet|set: 1 3 5 7 9|optimal: true",
    ],
)
def test_colours_dashes_and_other_lists_leave_a_proof_standing(answer, output):
    result = answer(output)
    assert (result.status, result.solution) == ("optimal", (0, 2, 4, 6, 8))
